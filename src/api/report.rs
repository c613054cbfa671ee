//! The public form of a check's result. It mirrors `check --format json`.

use std::path::PathBuf;

use crate::base::diagnostics;
use crate::base::ir::ViolationKind;
use crate::checker::instrument;
use crate::tools::report;

/// What [`Project::check`](super::Project::check) found. Paths are relative to the project's root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The conditions of each module, in the order of its text.
    pub conditions: Vec<Condition>,
    /// The errors, warnings and notes, sorted by file and position.
    pub diagnostics: Vec<Diagnostic>,
    is_clean: bool,
}

/// One part of an assertion, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The module's name.
    pub module: String,
    /// The predicate, as `name/arity`.
    pub predicate: String,
    /// Which part of the assertion the condition comes from.
    pub kind: ConditionKind,
    /// Whether the module exports the predicate.
    pub exported: bool,
    /// What the analysis concluded about the condition.
    pub status: Status,
    /// The check that remains at run time.
    pub runtime: Runtime,
    /// Whether that check is deep, and looks only at what has changed since it last passed.
    pub remembered: bool,
    /// The file of the assertion.
    pub file: PathBuf,
    /// The line of the assertion, from 1.
    pub line: u32,
}

/// The parts of an assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConditionKind {
    /// The precondition, after `:`.
    Calls,
    /// The postcondition, after `=>`.
    Success,
    /// What the arguments must be compatible with, after `::`.
    Compat,
    /// A property of the computation, after `+`.
    Comp,
    /// A check at a program point.
    Check,
}

/// What the analysis made of a condition, in Ciao's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The condition is proved.
    Checked,
    /// The condition is violated whenever it is reached.
    False,
    /// The condition is left to run time.
    Check,
    /// The condition is believed on the author's word.
    Trust,
}

/// What is left to run of a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Runtime {
    /// No check remains.
    None,
    /// A check that takes constant time on hidden terms.
    Shallow,
    /// A check that may walk whole terms.
    Deep,
}

/// An error, a warning or a note.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The severity, after the levels in `ciaobuild.toml` are applied.
    pub severity: Severity,
    /// The name of the rule. It is stable, unlike the message, and `ciaobuild explain CODE`
    /// describes it.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// The file that the diagnostic is about.
    pub file: PathBuf,
    /// The line on which the diagnostic starts, from 1.
    pub line: u32,
    /// The column at which the diagnostic starts, from 1, in characters.
    pub column: u32,
    /// The line on which the diagnostic ends.
    pub end_line: u32,
    /// The column just past the diagnostic's end.
    pub end_column: u32,
    /// Advice on how to fix the problem.
    pub help: Option<String>,
    /// The ways to remove the diagnostic, the likeliest first.
    pub mends: Vec<Mend>,
}

/// A change to the source that removes a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mend {
    /// What the mend does, in a few words.
    pub title: String,
    /// Whether the program does the same afterwards.
    pub is_safe: bool,
    /// The edits, which are made together. They are sorted by position, and do not overlap.
    pub edits: Vec<Edit>,
}

/// A range of a file, and the text that replaces it. Positions are those before any edit is made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The file to change.
    pub file: PathBuf,
    /// The line on which the range starts, from 1.
    pub line: u32,
    /// The column at which the range starts, from 1, in characters.
    pub column: u32,
    /// The line on which the range ends.
    pub end_line: u32,
    /// The column just past the range's end.
    pub end_column: u32,
    /// The new text, whose lines end in `\n`.
    pub text: String,
}

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Likely a mistake.
    Warning,
    /// Fails the check.
    Error,
}

impl Report {
    /// Whether there is no error and no false condition: `ciaobuild check` would exit with 0.
    pub fn is_clean(&self) -> bool {
        self.is_clean
    }

    pub(super) fn new(report: &report::Report) -> Report {
        Report {
            conditions: report.conditions.iter().map(condition).collect(),
            diagnostics: report.findings.iter().map(diagnostic).collect(),
            is_clean: report.is_clean(),
        }
    }
}

fn condition(report::Condition { module, file, verdict }: &report::Condition) -> Condition {
    Condition {
        module: module.name().to_string(),
        predicate: verdict.predicate.to_string(),
        kind: match verdict.kind {
            ViolationKind::Calls => ConditionKind::Calls,
            ViolationKind::Success => ConditionKind::Success,
            ViolationKind::Compat => ConditionKind::Compat,
            ViolationKind::Comp => ConditionKind::Comp,
            ViolationKind::Check => ConditionKind::Check,
        },
        exported: verdict.exported,
        status: match verdict.proof {
            instrument::Proof::Checked => Status::Checked,
            instrument::Proof::False => Status::False,
            instrument::Proof::Check => Status::Check,
            instrument::Proof::Trust => Status::Trust,
        },
        runtime: match verdict.runtime {
            instrument::RuntimeCost::None => Runtime::None,
            instrument::RuntimeCost::Shallow => Runtime::Shallow,
            instrument::RuntimeCost::Deep => Runtime::Deep,
        },
        remembered: verdict.is_remembered(),
        file: file.as_str().into(),
        line: verdict.span.line,
    }
}

fn diagnostic(finding: &report::Finding) -> Diagnostic {
    Diagnostic {
        severity: match finding.severity {
            diagnostics::Severity::Note => Severity::Note,
            diagnostics::Severity::Warning => Severity::Warning,
            diagnostics::Severity::Error => Severity::Error,
        },
        code: finding.code.to_string(),
        message: finding.message.clone(),
        file: finding.place.file.as_str().into(),
        line: finding.place.start.line,
        column: finding.place.start.column,
        end_line: finding.place.end.line,
        end_column: finding.place.end.column,
        help: finding.help.clone(),
        mends: finding.mends.iter().map(mend).collect(),
    }
}

fn mend(mend: &report::PlacedMend) -> Mend {
    let edit = |report::PlacedEdit { place, text }: &report::PlacedEdit| Edit {
        file: place.file.as_str().into(),
        line: place.start.line,
        column: place.start.column,
        end_line: place.end.line,
        end_column: place.end.column,
        text: text.clone(),
    };
    Mend {
        title: mend.title.clone(),
        is_safe: mend.applicability == diagnostics::Applicability::Safe,
        edits: mend.edits.iter().map(edit).collect(),
    }
}
