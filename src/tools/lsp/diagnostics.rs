//! Findings as the protocol has them.

use std::collections::BTreeMap;

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::positions::LineIndex;
use super::project::OpenProject;
use crate::base::Name;
use crate::base::diagnostics::Severity;
use crate::tools::report::{Finding, Report};

pub fn by_file(project: &OpenProject, report: &Report) -> BTreeMap<Name, Vec<Diagnostic>> {
    let files = report.findings.chunk_by(|a, b| a.place.file == b.place.file).map(|findings| {
        let (file, lines) =
            (findings[0].place.file, LineIndex::new(findings[0].place.text.clone()));
        (file, findings.iter().map(|finding| convert(project, &lines, finding)).collect())
    });
    files.collect()
}

fn convert(project: &OpenProject, lines: &LineIndex, finding: &Finding) -> Diagnostic {
    let related = finding.related.iter().filter_map(|(place, label)| {
        let location = project.location(place.file, place.bytes.clone())?;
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
