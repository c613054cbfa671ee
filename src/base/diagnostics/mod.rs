//! Findings as values. Each stage declares its own rules; `report` renders them.

mod lookup;

pub use lookup::find_rule;
use serde::{Deserialize, Serialize};

use crate::base::{Name, Span};

/// A kind of finding. Its code is stable.
#[derive(Debug)]
pub struct Rule {
    pub code: &'static str,
    pub severity: Severity,
    /// One line.
    pub summary: &'static str,
    /// What it means and how to mend it.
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

/// Its spans lie in the files of the module that it was found in.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Diagnostic {
    pub code: Name,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    pub related: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Rule {
    pub fn at(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code: Name::new(self.code),
            severity: self.severity,
            message: message.into(),
            span,
            related: Vec::new(),
            help: None,
        }
    }
}

impl Diagnostic {
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }
}
