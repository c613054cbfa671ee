//! What a build found, in the order and the formats in which users see it.

mod baseline;
mod catalog;
mod conditions;
mod github;
mod json;
pub mod junit;
mod mends;
mod program_text;
mod sarif;
mod text;

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

pub use baseline::Baseline;
pub use catalog::describe_rule;
pub use json::JsonFinding;
pub use mends::{PlacedEdit, PlacedMend, compatible_mends};
pub use program_text::program_text;
pub use text::{Detail, DisplayOptions, printable, write_findings};

use crate::base::diagnostics::{Diagnostic, Severity};
use crate::base::ir::ViolationKind;
use crate::base::{ModuleId, Name, Span};
use crate::checker::instrument::{Proof, RuntimeCost, Verdict};
use crate::driver::pipeline::{
    BROKEN_LIBRARY, Build, BuiltModule, NESTED_CONFIGURATION, UNPROVED_CONDITION, Workspace,
};
use crate::front::parse::SourceText;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Github,
    Junit,
}

/// What a build found, ready to be shown. Every field but `rebuilt` is the same from run to run.
#[derive(Clone, Debug, Default)]
pub struct Report<'b> {
    /// The project's own modules, sorted by path.
    pub modules: Vec<ModuleId>,
    pub rebuilt: Vec<Name>,
    pub conditions: Vec<Condition<'b>>,
    pub findings: Vec<Finding>,
    pub has_internal_error: bool,
}

/// The verdict on a condition, with the module and the file that state it.
#[derive(Clone, Copy, Debug)]
pub struct Condition<'b> {
    pub module: ModuleId,
    /// The file of the assertion: the module's own, or one that it includes.
    pub file: Name,
    pub verdict: &'b Verdict,
}

/// A diagnostic with its places looked up and its level configured.
#[derive(Clone, Debug)]
pub struct Finding {
    pub code: Name,
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    pub related: Vec<(Place, String)>,
    pub help: Option<String>,
    pub mends: Vec<PlacedMend>,
}

/// A range in a source file, with the file's text.
#[derive(Clone)]
pub struct Place {
    pub file: Name,
    pub text: SourceText,
    /// The range in `text`. Both ends lie on character boundaries.
    pub bytes: Range<usize>,
    pub start: Position,
    pub end: Position,
}

/// A line and a column. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl<'b> Report<'b> {
    pub fn new(workspace: &Workspace, build: &'b Build) -> Report<'b> {
        let mut report = Report { has_internal_error: build.has_panicked, ..Report::default() };
        let mut modules: Vec<_> = build.modules.iter().filter(|it| !it.id.is_standard()).collect();
        modules.sort_by_key(|module| module.id.path());
        for module in modules {
            if module.is_foreign {
                report.add_foreign(workspace, module);
            } else {
                report.add_own(workspace, module);
            }
        }
        for (file, diagnostic) in &build.failures {
            report.findings.push(Finding::new(workspace, &[*file], diagnostic));
        }
        for &config in &workspace.discovery().nested_configs {
            let diagnostic = NESTED_CONFIGURATION
                .at(Span::default(), "this configuration is not read, since it lies below the root")
                .with_help("give its folder alone as the path, and `exclude` it from this project");
            report.findings.push(Finding::new(workspace, &[config], &diagnostic));
        }
        let levels = &workspace.project().levels;
        report.findings.retain_mut(|finding| {
            let Some(level) = levels.get(&finding.code) else { return true };
            level.severity().map(|severity| finding.severity = severity).is_some()
        });
        report.rebuilt.sort();
        sort(&mut report.findings);
        report
    }

    fn add_own(&mut self, workspace: &Workspace, module: &'b BuiltModule) {
        let result = &module.result;
        self.modules.push(module.id);
        if module.was_rebuilt {
            self.rebuilt.push(module.id.name());
        }
        let findings = result.diagnostics.iter();
        self.findings.extend(findings.map(|found| Finding::new(workspace, &result.sources, found)));
        self.conditions.extend(result.verdicts.iter().map(|verdict| Condition {
            module: module.id,
            file: result.sources[verdict.span.source.0 as usize],
            verdict,
        }));
    }

    /// Reports on a module that is not the project's own. It gets at most one finding, and only if
    /// it would keep a program from running.
    fn add_foreign(&mut self, workspace: &Workspace, module: &BuiltModule) {
        if let Some(first) = module.result.fatal_diagnostics.first() {
            let name = module.id.name();
            let message = format!("the library `{name}` does not compile: {}", first.message);
            let diagnostic = BROKEN_LIBRARY.at(first.span, message);
            self.findings.push(Finding::new(workspace, &module.result.sources, &diagnostic));
        }
    }

    /// Adds an error for each condition that is left to run time and could have been proved.
    pub fn deny_unproved(&mut self, workspace: &Workspace) {
        let unproved = self.conditions.iter().filter(|condition| is_unproved(condition.verdict));
        let findings = unproved.map(|condition| {
            let Verdict { predicate, span, .. } = *condition.verdict;
            let help = format!("`ciaobuild explain {} {predicate}` says why", condition.file);
            let diagnostic = UNPROVED_CONDITION.at(span, format!("{condition} is not proved"));
            condition.finding(workspace, diagnostic.with_help(help))
        });
        self.findings.extend(findings);
        sort(&mut self.findings);
    }

    /// Adds, as errors, the findings that keep the program from running, whatever their configured
    /// level. Tells whether the program can run.
    pub fn add_fatal_findings(&mut self, workspace: &Workspace, build: &Build) -> bool {
        let fatal_findings = fatal_findings(workspace, build);
        let compiles = fatal_findings.is_empty();
        // Of two equal findings, sorting keeps the first.
        self.findings.splice(..0, fatal_findings);
        sort(&mut self.findings);
        compiles
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }

    pub fn is_clean(&self) -> bool {
        let is_false = |condition: &Condition| condition.verdict.proof == Proof::False;
        !self.has_errors() && !self.conditions.iter().any(is_false)
    }

    pub fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        display: &DisplayOptions,
    ) -> io::Result<()> {
        match format {
            Format::Text => text::write(out, self, display),
            Format::Json => json::write(out, self),
            Format::Sarif => sarif::write(out, self, display),
            Format::Github => github::write(out, self, display),
            Format::Junit => junit::write(out, &junit::suites(self)),
        }
    }
}

/// The findings that keep a build's program from running. Neither configured levels nor comments
/// can silence them.
pub fn fatal_findings(workspace: &Workspace, build: &Build) -> Vec<Finding> {
    let in_modules = build.modules.iter().flat_map(|BuiltModule { result, .. }| {
        result.fatal_diagnostics.iter().map(|found| Finding::new(workspace, &result.sources, found))
    });
    let failures = build.failures.iter().map(|(file, it)| Finding::new(workspace, &[*file], it));
    let mut findings = in_modules.chain(failures).collect();
    sort(&mut findings);
    findings
}

/// Sorts findings by place and removes duplicates, which arise when two modules include one file.
fn sort(findings: &mut Vec<Finding>) {
    fn key(finding: &Finding) -> (Name, Position, Name, &str) {
        (finding.place.file, finding.place.start, finding.code, &finding.message)
    }
    findings.sort_by(|a, b| key(a).cmp(&key(b)));
    findings.dedup_by(|a, b| key(a) == key(b));
}

impl Condition<'_> {
    fn finding(&self, workspace: &Workspace, mut diagnostic: Diagnostic) -> Finding {
        diagnostic.span.source = Default::default();
        Finding::new(workspace, &[self.file], &diagnostic)
    }

    pub fn status(&self) -> &'static str {
        status_name(self.verdict.proof)
    }

    pub fn runtime(&self) -> &'static str {
        match self.verdict.runtime {
            RuntimeCost::None => "none",
            RuntimeCost::Shallow => "shallow",
            RuntimeCost::Deep => "deep",
        }
    }
}

impl fmt::Display for Condition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Verdict { kind, predicate, .. } = self.verdict;
        write!(f, "the {} condition of {}:{predicate}", kind.as_str(), self.module.name())
    }
}

impl Finding {
    /// Looks up the places of a diagnostic. `sources` are the files that its spans index.
    pub fn new(workspace: &Workspace, sources: &[Name], diagnostic: &Diagnostic) -> Finding {
        let place = |span: Span| {
            let file = sources[span.source.0 as usize];
            Place::new(file, workspace.text(file), span)
        };
        let related = diagnostic.related.iter().filter(|(span, _)| span.line > 0);
        Finding {
            code: diagnostic.code,
            severity: diagnostic.severity,
            message: diagnostic.message.clone(),
            place: place(diagnostic.span),
            related: related.map(|(span, label)| (place(*span), label.clone())).collect(),
            help: diagnostic.help.clone(),
            mends: diagnostic.mends.iter().map(|mend| PlacedMend::new(mend, place)).collect(),
        }
    }

    /// The message followed by the help, for the formats that have a single field for both.
    pub fn message_with_help(&self) -> String {
        match &self.help {
            Some(help) => format!("{}\nhelp: {help}", self.message),
            None => self.message.clone(),
        }
    }

    pub fn severity_name(&self) -> &'static str {
        catalog::severity_name(self.severity)
    }
}

impl Place {
    pub fn new(file: Name, text: SourceText, span: Span) -> Place {
        let source = text.as_str();
        let first = source.floor_char_boundary(span.start as usize);
        let last = source.floor_char_boundary(span.end as usize).max(first);
        let position = |line: u32, offset: usize| {
            let column = source[line_start(source, offset)..offset].chars().count() as u32 + 1;
            Position { line, column }
        };
        let start = position(span.line.max(1), first);
        let end = position(start.line + source[first..last].matches('\n').count() as u32, last);
        Place { file, bytes: first..last, start, end, text }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.start.line, self.start.column)
    }
}

pub fn status_name(proof: Proof) -> &'static str {
    match proof {
        Proof::Checked => "checked",
        Proof::False => "false",
        Proof::Check => "check",
        Proof::Trust => "trust",
    }
}

/// Whether a condition is left to run time though it could have been proved. An export's calls
/// condition does not count, since its clients are unknown.
pub fn is_unproved(verdict: &Verdict) -> bool {
    verdict.proof == Proof::Check && !(verdict.exported && verdict.kind == ViolationKind::Calls)
}

pub fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

/// A count with its noun: `1 module`, `2 modules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A path as it stands in a URI.
pub fn percent_encoded(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
