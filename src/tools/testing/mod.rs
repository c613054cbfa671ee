//! The test runner: `:- test` assertions, and calls generated from the other assertions.
//!
//! Tests run inside their module, where they may call private predicates and write hidden
//! functors. The analysis has seen none of that, so the objects must rest on no proof and hold no
//! shallow check: see [`checking_everything`].

mod filter;
mod generated;
mod harness;
mod output;
mod results;
mod watchdog;
mod written;

use std::time::Duration;

pub use filter::NameFilter;
pub use output::{write_json, write_junit, write_problems, write_table};
pub use results::{Results, TestResult};

use self::harness::Harness;
use self::results::TestStatus;
use self::watchdog::Watchdog;
use crate::base::Mode;
use crate::driver::pipeline::{Build, BuiltModule, Interrupted, Workspace};
use crate::driver::project::Request;
use crate::tools::report;

/// Which tests run, under what limits, and how they are judged.
pub struct TestSettings {
    pub filter: NameFilter,
    /// Whether a test fails if its goal fails or throws, and nothing says that it may.
    pub is_strict: bool,
    pub stack_limit: usize,
    /// The time limit for one generated call, or for one written test that sets none.
    pub time_limit: Option<Duration>,
    pub generation: Option<Generation>,
}

impl TestSettings {
    /// The status of a test whose goal fails or throws, where nothing says that it may.
    fn status_of_surprise(&self) -> TestStatus {
        if self.is_strict { TestStatus::Failed } else { TestStatus::Warning }
    }
}

/// How calls are generated from assertions.
#[derive(Clone, Copy)]
pub struct Generation {
    /// How many calls to make of each predicate.
    pub calls: u32,
    pub seed: u64,
}

/// Changes a request so that every assertion is checked deeply, as tests need.
pub fn checking_everything(mut request: Request) -> Request {
    request.mode = Some(Mode::SafeRt);
    request.checks.shallow = false;
    request
}

/// Tests the modules that were asked for, in the order of their paths, and calls `tested` with the
/// results of each. A module is left out if it does not compile, or imports one that does not.
pub fn run(
    workspace: &mut Workspace,
    build: &Build,
    settings: &TestSettings,
    mut tested: impl FnMut(&[TestResult]),
) -> Result<Results, Interrupted> {
    let options = workspace.project().options;
    assert!(options.mode == Mode::SafeRt && !options.shallow, "tests would run against proofs");
    let watchdog = Watchdog::start(workspace.interrupt().clone());
    let mut results = Results {
        tests: Vec::new(),
        errors: report::fatal_findings(workspace, build),
        seed: settings.generation.map(|generation| generation.seed),
        is_strict: settings.is_strict,
    };
    let discovery = workspace.discovery();
    let is_asked_for = |module: &&BuiltModule| {
        discovery.named.contains(&module.id.path()) || discovery.found.contains(&module.id.path())
    };
    let mut modules: Vec<_> = build.modules.iter().filter(is_asked_for).map(|it| it.id).collect();
    modules.sort_by_key(|module| module.path());

    let index = harness::ModuleIndex::of(build);
    let text = report::program_text(workspace, build);
    for module in modules {
        let Some(objects) = index.program_of(module) else { continue };
        let harness = Harness { module, objects, settings, watchdog: &watchdog, text: &text };
        let mut tests = written::run(workspace, &harness, &mut results.errors)?;
        if let Some(generation) = settings.generation {
            tests.extend(generated::run(workspace, harness, generation));
        }
        if watchdog.is_cancelled() {
            return Err(Interrupted);
        }
        tested(&tests);
        results.tests.extend(tests);
    }
    Ok(results)
}
