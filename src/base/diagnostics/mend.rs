//! Changes to a module's text that would remove a finding.

use serde::{Deserialize, Serialize};

use crate::base::Span;

/// One way to remove a finding. Its edits are made together, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Mend {
    /// What it does, as an editor's menu shows it: "Replace `cricle` with `circle`".
    pub title: String,
    pub edits: Vec<Edit>,
    pub applicability: Applicability,
}

/// Replaces the text of a span. An empty span inserts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Applicability {
    /// The program does the same afterwards, so the mend may be made without asking.
    Safe,
    /// The program may behave differently afterwards, so only its author can choose the mend.
    Suggested,
}

impl Mend {
    pub fn safe(title: impl Into<String>, edits: Vec<Edit>) -> Mend {
        Mend { title: title.into(), edits, applicability: Applicability::Safe }
    }

    pub fn suggested(title: impl Into<String>, edits: Vec<Edit>) -> Mend {
        Mend { title: title.into(), edits, applicability: Applicability::Suggested }
    }
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }
}

/// A text after edits to it, which are sorted and do not overlap.
pub fn edited(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[done..edit.span.start as usize], &edit.text]);
        done = edit.span.end as usize;
    }
    result + &text[done..]
}
