//! `ciaobuild test`.

use std::path::PathBuf;
use std::time::Duration;

use super::exit::{CommandError, Exit};
use super::flags::{MachineFlags, ProjectFlags};
use super::rounds::{self, rounds};
use super::{terminal, warnings};
use crate::base::Mode;
use crate::driver::pipeline::{Want, Workspace};
use crate::tools::report::DisplayOptions;
use crate::tools::testing::{self, Generation, NameFilter, TestSettings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild test                                  Run every `:- test` assertion
  ciaobuild test --strict --filter insert/3       Run one predicate's tests, and allow no surprise
  ciaobuild test tree.pl --generate 200 --seed 7  Also try 200 generated calls of each predicate")]
pub struct Args {
    /// Files or trees [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Test again whenever a file changes
    #[arg(long)]
    watch: bool,
    /// Fail a test whose goal fails or throws, unless the test says that it should
    #[arg(long, overrides_with = "no_strict")]
    strict: bool,
    /// Only warn of such a test, whatever ciaobuild.toml says
    #[arg(long)]
    no_strict: bool,
    /// Run only the tests with TEXT in their module:name/arity or their comment; may be repeated
    #[arg(long, value_name = "TEXT", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    filter: Vec<String>,
    /// Also test each predicate on N inputs made from its precondition
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    generate: Option<u32>,
    /// Make the same inputs as the run that printed this seed
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// The time limit of a test that sets none; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u64,
    /// How to write the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    machine: MachineFlags,
    #[command(flatten)]
    project: ProjectFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Junit,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    let request = args.project.request(args.paths.clone());
    if matches!(request.mode, Some(Mode::Unsafe | Mode::ClientSafe)) {
        terminal::warning("tests check every assertion, whatever --mode says");
    }
    if args.seed.is_some() && args.generate.is_none() {
        terminal::warning("--seed has no effect without --generate");
    }
    // A random seed is kept short enough to type, and to be exact in any reader of JSON.
    let seed = args.seed.unwrap_or_else(|| fastrand::u64(..1_000_000));
    rounds(testing::checking_everything(request), args.watch, |workspace| {
        let settings = TestSettings {
            filter: NameFilter(args.filter.clone()),
            is_strict: args.strict || (!args.no_strict && workspace.project().test.strict),
            stack_limit: args.machine.stack_limit,
            time_limit: (args.timeout > 0).then(|| Duration::from_secs(args.timeout)),
            generation: args.generate.map(|calls| Generation { calls, seed }),
        };
        round(args, &settings, workspace)
    })
}

fn round(
    args: &Args,
    settings: &TestSettings,
    workspace: &mut Workspace,
) -> Result<Exit, CommandError> {
    let build = rounds::build(workspace, Want::Objects)?;
    let display = DisplayOptions::new(&workspace.project().root, terminal::stdout_has_color());
    if args.watch && args.format == Format::Text {
        terminal::clear_screen();
    }
    let mut printed = Ok(());
    let results = testing::run(workspace, &build, settings, |tests| {
        if args.format == Format::Text && printed.is_ok() {
            printed = terminal::print(|out| testing::write_table(out, tests, &display));
        }
    })?;
    printed?;
    terminal::print(|out| match args.format {
        Format::Text => testing::write_problems(out, &results, &display),
        Format::Json => testing::write_json(out, &results),
        Format::Junit => testing::write_junit(out, &results),
    })?;
    warnings::print(workspace, &build);
    let unmatched = settings.filter.unmatched(&results.tests);
    for text in &unmatched {
        terminal::error(format!("no test that could be run matches the filter {text:?}"));
    }
    let is_clean = results.is_clean() && unmatched.is_empty();
    if results.tests.is_empty() && is_clean && warnings::has_own_module(&build) {
        terminal::warning(match args.generate {
            Some(_) => "nothing was tested: no module has an assertion to test",
            None => "nothing was tested: no module has a `:- test` assertion; try --generate 100",
        });
    }
    Ok(match (build.has_panicked, is_clean) {
        (true, _) => Exit::BUG,
        (false, true) => Exit::SUCCESS,
        (false, false) => Exit::FINDINGS,
    })
}
