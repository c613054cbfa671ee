//! What the tests found.

use serde::Serialize;

use crate::base::ir::PredKey;
use crate::base::{Name, Span};
use crate::front::resolve::Program;
use crate::tools::report::Finding;

pub struct Results {
    pub tests: Vec<TestResult>,
    /// The errors that kept modules from being tested.
    pub errors: Vec<Finding>,
    /// The seed of the generated calls, if there were any.
    pub seed: Option<u64>,
    /// Whether a goal's unexpected failure or exception failed its test.
    pub is_strict: bool,
}

pub struct TestResult {
    pub module: Name,
    pub predicate: PredKey,
    pub file: Name,
    pub line: u32,
    pub origin: TestOrigin,
    pub verdict: TestVerdict,
}

/// Whether a test is a `:- test` assertion, or was generated from other assertions.
pub enum TestOrigin {
    Written { comment: Option<Box<str>> },
    Generated { calls: u32 },
}

/// How a test went, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TestStatus {
    #[default]
    Passed,
    /// Nothing could be run.
    Skipped,
    /// Something went wrong that no assertion rules out.
    Warning,
    Failed,
}

#[derive(Clone, Debug, Default)]
pub struct TestVerdict {
    pub status: TestStatus,
    /// Why the test did not pass. The first line stands alone, and the others are indented.
    pub message: String,
    /// The goal that shows the problem.
    pub goal: Option<String>,
    /// What the test wrote to the standard streams.
    pub output: String,
}

impl Results {
    pub fn count(&self, status: TestStatus) -> usize {
        self.tests.iter().filter(|test| test.verdict.status == status).count()
    }

    pub fn is_clean(&self) -> bool {
        self.errors.is_empty() && self.count(TestStatus::Failed) == 0
    }
}

impl TestResult {
    pub fn new(
        program: &Program,
        predicate: PredKey,
        span: Span,
        origin: TestOrigin,
        verdict: TestVerdict,
    ) -> TestResult {
        let (module, sources) = (program.linkage.module.name(), &program.linkage.sources);
        let file = sources[span.source.0 as usize];
        TestResult { module, predicate, file, line: span.line, origin, verdict }
    }
}

impl TestStatus {
    pub fn as_str(self) -> &'static str {
        match self {
            TestStatus::Passed => "passed",
            TestStatus::Skipped => "skipped",
            TestStatus::Warning => "warning",
            TestStatus::Failed => "failed",
        }
    }
}

impl TestVerdict {
    pub fn new(status: TestStatus, message: impl Into<String>) -> TestVerdict {
        TestVerdict { status, message: message.into(), ..TestVerdict::default() }
    }

    pub fn failed(message: impl Into<String>) -> TestVerdict {
        TestVerdict::new(TestStatus::Failed, message)
    }

    /// The verdict with the worse status, or `self` if the statuses are equal.
    pub fn or_worse(self, other: TestVerdict) -> TestVerdict {
        if other.status > self.status { other } else { self }
    }

    pub fn headline(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }
}
