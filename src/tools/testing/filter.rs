//! Picks tests by name.

use super::results::{TestOrigin, TestResult};
use crate::base::Name;
use crate::base::ir::PredKey;

/// Admits a test if one of its texts is part of `module:name/arity` or of the test's comment. With
/// no text, it admits all.
#[derive(Clone, Default)]
pub struct NameFilter(pub Vec<String>);

impl NameFilter {
    pub(super) fn admits(&self, module: Name, predicate: PredKey, comment: Option<&str>) -> bool {
        self.0.is_empty() || self.0.iter().any(|text| matches(text, module, predicate, comment))
    }

    /// The texts that match none of these tests.
    pub fn unmatched(&self, tests: &[TestResult]) -> Vec<&str> {
        let is_matched = |text: &str| {
            tests.iter().any(|test| {
                let comment = match &test.origin {
                    TestOrigin::Written { comment } => comment.as_deref(),
                    TestOrigin::Generated { .. } => None,
                };
                matches(text, test.module, test.predicate, comment)
            })
        };
        self.0.iter().map(String::as_str).filter(|text| !is_matched(text)).collect()
    }
}

fn matches(text: &str, module: Name, predicate: PredKey, comment: Option<&str>) -> bool {
    format!("{module}:{predicate}").contains(text) || comment.is_some_and(|it| it.contains(text))
}
