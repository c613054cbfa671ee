//! Findings as values. Each stage declares its own rules; `report` renders them.

mod lookup;
mod mend;

pub use lookup::find_rule;
pub use mend::{Applicability, Edit, Mend, edited};
use serde::{Deserialize, Serialize};

use crate::base::ir::PredKey;
use crate::base::{Name, Span};

/// A kind of finding. Its code is stable.
#[derive(Debug)]
pub struct Rule {
    pub code: &'static str,
    pub severity: Severity,
    /// What the rule finds, in one line.
    pub summary: &'static str,
    /// What the finding means, and how to mend it.
    pub explanation: &'static str,
    /// A whole file `example.pl` that draws this finding.
    pub example: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// One finding in a module. Its spans lie in that module's files.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Diagnostic {
    pub code: Name,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    pub related: Box<[(Span, String)]>,
    pub help: Option<String>,
    /// The ways to remove the finding, the likeliest first.
    pub mends: Vec<Mend>,
    /// What was not found, for the later stages that act on it. None of them reads the message.
    pub missing: Option<Missing>,
}

/// The thing whose absence a diagnostic reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Missing {
    /// A predicate that is called, and is left to be looked up at run time.
    Predicate(PredKey),
    /// A file that is part of the program itself: an include, or an import by a relative path.
    OwnFile,
    /// A library, a package or a package's translation. The program may well run without it.
    Dependency,
}

impl Rule {
    pub fn at(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code: Name::new(self.code),
            severity: self.severity,
            message: message.into(),
            span,
            related: Box::default(),
            help: None,
            mends: Vec::new(),
            missing: None,
        }
    }
}

impl Diagnostic {
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn with_mend(mut self, mend: Mend) -> Diagnostic {
        self.mends.push(mend);
        self
    }

    /// Adds a suggested mend, unless it has no edits.
    pub fn with_suggestion(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Diagnostic {
        let edits = Vec::from_iter(edits);
        if edits.is_empty() { self } else { self.with_mend(Mend::suggested(title, edits)) }
    }

    pub fn with_missing(self, missing: Missing) -> Diagnostic {
        Diagnostic { missing: Some(missing), ..self }
    }

    pub fn with_related(self, span: Span, label: impl Into<String>) -> Diagnostic {
        let related = self.related.into_iter().chain([(span, label.into())]).collect();
        Diagnostic { related, ..self }
    }
}
