//! Findings as the protocol has them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::documents::{EditorState, ProjectRoot};
use super::positions::LineIndex;
use super::replica::Replica;
use crate::base::Name;
use crate::base::diagnostics::Severity;
use crate::driver::pipeline::{Build, real_path};
use crate::tools::report::{Finding, Report};

/// What a project has found, by the real path of each file that it has built.
pub type ProjectDiagnostics = BTreeMap<PathBuf, FileDiagnostics>;

#[derive(Default)]
pub struct FileDiagnostics {
    pub list: Arc<[Diagnostic]>,
    /// The edit whose text was checked, or `None` for the text on disk.
    pub edit: Option<u64>,
    /// The file's URI, if the list is not empty.
    pub uri: Option<Arc<str>>,
}

/// An empty list for each open document of a project.
pub fn none(state: &EditorState, root: &ProjectRoot) -> ProjectDiagnostics {
    let empty = |edit| FileDiagnostics { edit: Some(edit), ..FileDiagnostics::default() };
    state.documents_in(root).map(|it| (it.location.real.clone(), empty(it.edit))).collect()
}

/// The diagnostics of one file, unless the build does not hold it.
pub fn of_file(replica: &Replica, build: &Build, file: Name) -> ProjectDiagnostics {
    by_file(replica, build, |it| it == file)
}

/// The diagnostics of a whole project. A subfolder with a configuration is another project, and is
/// left out.
pub fn of_project(replica: &Replica, build: &Build) -> ProjectDiagnostics {
    let configs = &replica.workspace.discovery().nested_configs;
    let is_own = |file: Name| {
        let mut nested = configs.iter().filter_map(|config| Path::new(config.as_str()).parent());
        !nested.any(|folder| Path::new(file.as_str()).starts_with(folder))
            || replica.state.documents_in(&replica.root).any(|it| it.location.name == file)
    };
    let mut all = none(&replica.state, &replica.root);
    all.extend(by_file(replica, build, is_own));
    all
}

fn by_file(replica: &Replica, build: &Build, keep: impl Fn(Name) -> bool) -> ProjectDiagnostics {
    let report = Report::new(&replica.workspace, build);
    let sources = build.modules.iter().flat_map(|module| &module.result.sources);
    let without_findings = sources.map(|&file| (file, &[][..]));
    let chunks = report.findings.chunk_by(|a, b| a.place.file == b.place.file);
    let files = without_findings.chain(chunks.map(|findings| (findings[0].place.file, findings)));
    let mut all = ProjectDiagnostics::new();
    for (file, findings) in files.filter(|&(file, _)| keep(file)) {
        let Some(real) = replica.absolute(file).map(|it| real_path(&it)) else { continue };
        let edit = replica.state.documents.get(&real).map(|document| document.edit);
        let found = all.entry(real).or_insert(FileDiagnostics { edit, ..Default::default() });
        if let Some(first) = findings.first() {
            // Links that leave the project can give one file several names, each with findings.
            let lines = LineIndex::new(first.place.text.clone());
            let new = findings.iter().map(|finding| convert(replica, &lines, finding));
            let new = new.filter(|diagnostic| !found.list.contains(diagnostic));
            found.list = found.list.iter().cloned().chain(new).collect();
            found.uri = replica.uri(file).map(|uri| uri.as_str().into());
        }
    }
    all
}

pub fn convert(replica: &Replica, lines: &LineIndex, finding: &Finding) -> Diagnostic {
    let related = finding.related.iter().filter_map(|(place, label)| {
        let location = replica.location(place.file, place.bytes.clone())?;
        Some(DiagnosticRelatedInformation { location, message: label.clone() })
    });
    Diagnostic {
        range: lines.range(finding.place.bytes.clone()),
        severity: Some(match finding.severity {
            Severity::Note => DiagnosticSeverity::INFORMATION,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Error => DiagnosticSeverity::ERROR,
        }),
        code: Some(NumberOrString::String(finding.code.to_string())),
        source: Some("ciaobuild".into()),
        message: finding.message_with_help(),
        related_information: Some(related.collect()).filter(|all: &Vec<_>| !all.is_empty()),
        ..Diagnostic::default()
    }
}
