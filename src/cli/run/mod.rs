//! `ciaobuild run`.

mod child;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use self::child::Child;
use super::exit::{CommandError, Exit};
use super::flags::{MachineFlags, ProjectFlags};
use super::rounds::{self, rounds};
use super::terminal;
use crate::base::{Mode, address_space};
use crate::driver::pipeline::{Start, Want, Workspace, link, run_linked};
use crate::driver::project::describe_io_error;
use crate::runtime::{Console, Debugger, Outcome, ProgramState, SessionSettings};
use crate::tools::repl::StandardConsole;
use crate::tools::report::{counted, program_text};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild run main.pl -- input.txt                   main/1 gets ['input.txt']
  ciaobuild run tree.pl -g 'new(T), print(T), nl'      Any goal over the module's exports
  ciaobuild run main.pl --mode safe-rt --stats         Every check, and what they cost
  ciaobuild run main.pl --violations report            List the assertions that do not hold")]
pub struct Args {
    /// The module to run
    file: PathBuf,
    /// Run this goal instead of main/0 or main/1
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// Run again whenever a file changes
    #[arg(long)]
    watch: bool,
    /// Run the plain deep check beside every shallow, remembered or proved one
    #[arg(long)]
    audit: bool,
    /// End the standard error with a line of counts, in JSON
    #[arg(long)]
    stats: bool,
    /// End the standard error with the conditions and predicates that took most of the run
    #[arg(long)]
    profile: bool,
    /// Print each call, exit, redo, failure and exception on the standard error
    #[arg(long)]
    trace: bool,
    /// What a violated assertion does
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    violations: Violations,
    /// For the program
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
    #[command(flatten)]
    machine: MachineFlags,
    #[command(flatten)]
    project: ProjectFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Violations {
    /// Throw an error
    #[default]
    Throw,
    /// Check as safe-rt does, go on, and list the broken conditions at the end
    Report,
}

impl Args {
    fn want(&self) -> Want {
        if self.goal.is_some() { Want::ObjectsAndClassic } else { Want::Objects }
    }
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    let mut request = args.project.request(vec![args.file.clone()]);
    request.checks.audit = args.audit;
    request.checks.skips_analysis = !args.audit;
    request.checks.profile = args.profile;
    if args.violations == Violations::Report {
        request.mode = Some(Mode::SafeRt);
        (request.checks.reports_violations, request.checks.shallow) = (true, false);
    }
    if !args.watch {
        return rounds(request, false, |workspace| execute(args, workspace));
    }
    let mut running: Option<Child> = None;
    rounds(request, true, |workspace| {
        running = None;
        rounds::named_file(workspace, &args.file)?;
        terminal::clear_screen();
        rounds::build_program(workspace, args.want())?;
        running = Some(Child::start()?);
        Ok(Exit::SUCCESS)
    })
}

fn execute(args: &Args, workspace: &mut Workspace) -> Result<Exit, CommandError> {
    let file = rounds::named_file(workspace, &args.file)?;
    let build = ManuallyDrop::new(rounds::build_program(workspace, args.want())?);
    let program = args.file.display().to_string();
    let settings = SessionSettings {
        stack_limit: args.machine.stack_limit,
        stats: args.stats,
        state: ProgramState::new(Console::default(), [&[program], &args.arguments[..]].concat()),
        text: program_text(workspace, &build),
        debugger: args.trace.then(|| Debugger::logging(Box::new(StandardConsole))),
        ..SessionSettings::default()
    };
    let start = args.goal.as_deref().map_or(Start::Main(&args.arguments), Start::Goal);
    let mut session = link(&build, file, settings)?;
    if args.profile {
        let started = session.start_profile();
        started
            .map_err(|error| format!("cannot start the profile: {}", describe_io_error(&error)))?;
    }
    let outcome = run_linked(&mut session, &build, file, &start);
    session.take_warnings().iter().for_each(terminal::warning);
    let outcome = outcome?;
    let (stats, profile) = (session.stats(), session.finish_profile());
    let failed = |exit: Exit, message: &str| {
        terminal::error(message);
        exit
    };
    let is_space_limited = || address_space::available().is_some();
    let is_our_bug = matches!(outcome, Outcome::Disagreement(_));
    let exit = match outcome {
        Outcome::Success => Exit::SUCCESS,
        // Only the low byte of the code is kept, as the operating system does.
        Outcome::Halt(code) => Exit(code as u8),
        Outcome::Failure => {
            let goal = args.goal.as_deref().unwrap_or("main");
            failed(
                Exit::FINDINGS,
                &format!("the goal `{goal}` failed{}", session.describe_failure()),
            )
        }
        Outcome::Error(message) if message.contains("stack_limit(") && is_space_limited() => {
            let note = "under `ulimit -v` or `ulimit -d`, the limit is lowered to what fits";
            failed(Exit::FINDINGS, &format!("{message}\n  {note}"))
        }
        Outcome::Error(message) => failed(Exit::FINDINGS, &message),
        Outcome::Violation(message) if args.violations == Violations::Throw => {
            let hint =
                "`--violations report` goes on past each violation, and lists them at the end";
            failed(Exit::VIOLATION, &format!("{message}\n  {hint}"))
        }
        Outcome::Violation(message) => failed(Exit::VIOLATION, &message),
        Outcome::Disagreement(message) => failed(Exit::BUG, &message),
        Outcome::Interrupted => failed(Exit::FINDINGS, "the goal was interrupted"),
    };
    let broken = session.take_broken_conditions();
    broken.iter().for_each(terminal::error);
    if !broken.is_empty() {
        terminal::info(format!("The run broke {}.", counted(broken.len(), "condition")));
    }
    profile.into_iter().for_each(terminal::info);
    if args.stats {
        terminal::info(serde_json::to_string(&stats).expect("counts are valid JSON"));
    }
    Ok(if broken.is_empty() || is_our_bug { exit } else { Exit::VIOLATION })
}
