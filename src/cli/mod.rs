//! The command line. Each command has a file with its arguments and its work.

mod build;
mod check;
mod clean;
mod emit;
mod exit;
mod explain;
mod fix;
mod flags;
mod init;
mod progress;
mod repl;
mod replacement;
mod rounds;
mod run;
mod signals;
mod terminal;
mod test;
mod warnings;

use std::panic;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::exit::{CommandError, Exit};
use crate::driver::pipeline::{on_large_stack, panic_message};

/// Checks, compiles and runs modular Prolog with Ciao-style assertions
#[derive(Parser)]
#[command(name = "ciaobuild", bin_name = "ciaobuild", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  ciaobuild init demo && cd demo     Start a project
  ciaobuild check                    Prove what can be proved, and report the rest
  ciaobuild run main.pl              Run main/0 or main/1, with checks on
  ciaobuild explain stack.pl         See why a check is shallow, deep or unproved
  ciaobuild help check               Flags and examples for one command";

#[derive(Subcommand)]
enum Command {
    /// Report errors, and how far the assertions are proved
    Check(check::Args),
    /// Compile into the cache, or into Prolog for another system
    Build(build::Args),
    /// Run a program
    Run(run::Args),
    /// Run test assertions, and tests generated from the other assertions
    Test(test::Args),
    /// Show what the analysis found in a module, or describe a diagnostic
    Explain(explain::Args),
    /// Start the top level
    Repl(repl::Args),
    /// Serve an editor over standard input and output
    Lsp(LspArgs),
    /// Write a small working project
    Init(init::Args),
    /// Remove the cache
    Clean(clean::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(ciaobuild completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
struct LspArgs {
    /// Some editors pass this. There is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    project: flags::ProjectFlags,
}

pub fn main() -> ExitCode {
    signals::end_quietly_on_closed_pipe();
    let command = Arguments::parse().command;
    let exit = match panic::catch_unwind(|| on_large_stack(|| dispatch(command))) {
        Ok(Ok(exit)) => exit,
        Ok(Err(failure)) => failure.report(),
        Err(payload) => {
            terminal::error(format!("this is a bug in ciaobuild: {}", panic_message(&*payload)));
            Exit::BUG
        }
    };
    exit.into()
}

fn dispatch(command: Command) -> Result<Exit, CommandError> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Build(args) => build::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Repl(args) => repl::run(&args),
        Command::Lsp(args) => match crate::tools::lsp::serve(args.project.request(Vec::new())) {
            Ok(crate::tools::lsp::ServerExit::Orderly) => Ok(Exit::SUCCESS),
            Ok(crate::tools::lsp::ServerExit::Abrupt) => Ok(Exit::FINDINGS),
            Err(message) => Err(CommandError::Message(message)),
        },
        Command::Init(args) => init::run(&args),
        Command::Clean(args) => clean::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ciaobuild", &mut script);
            terminal::print(|out| out.write_all(&script))?;
            Ok(Exit::SUCCESS)
        }
    }
}

#[test]
fn the_arguments_are_consistent() {
    Arguments::command().debug_assert();
}
