//! The top level. Its goals are those of a client: they reach exports only, and their text holds
//! no hidden functor.

mod command;
mod completion;
mod input;
mod keyboard;
mod program;

use std::io::{self, Write};

pub use command::import_of_file;
pub use program::TopLevelProgram;

use self::command::Command;
use self::input::Input;
use crate::runtime::{Outcome, Query};
use crate::tools::report::printable;

const HELP: &str = "\
Goal.                Run a goal. After an answer, ; asks for the next, and Enter stops
use_module(File).    Load a further module; also [File] and use_module(library(Name))
make.                Load again what has changed
halt.                Leave; also Ctrl-D
Ctrl-C interrupts a goal, and Tab completes the name of a predicate.";

/// Why the top level ended.
pub enum ReplExit {
    /// A goal called `halt/1` with this status, or the input ended, which counts as status 0.
    Halt(i32),
    /// The file does not compile and the input is no terminal. Goals from a script are not run
    /// without the file that they are meant for.
    DoesNotCompile,
}

/// Reads and runs goals until the input ends or one halts. `print_error` shows the errors of goals.
/// An error that is returned has not been printed.
pub fn run(mut program: TopLevelProgram, print_error: &dyn Fn(&str)) -> Result<ReplExit, String> {
    let mut input = Input::open(program.interrupt())?;
    if input.is_terminal() {
        print(&format!("ciaobuild {}. For help, type help.\n", env!("CARGO_PKG_VERSION")))?;
    }
    let mut outcome = program.start();
    if !program.is_loaded() {
        if let Outcome::Error(message) = std::mem::replace(&mut outcome, Outcome::Failure) {
            print_error(&message);
        }
        if !input.is_terminal() {
            return Ok(ReplExit::DoesNotCompile);
        }
        program.start_empty();
    }
    loop {
        match outcome {
            Outcome::Success | Outcome::Failure => {}
            Outcome::Halt(status) => return Ok(ReplExit::Halt(status)),
            Outcome::Interrupted => {
                // The terminal has shown `^C`.
                print("\n")?;
                print_error("interrupted");
            }
            Outcome::Error(text) | Outcome::Violation(text) | Outcome::Disagreement(text) => {
                print_error(&text);
            }
        }
        input.set_completions(program.names());
        let Some(text) = input.next_goal()? else { return Ok(ReplExit::Halt(0)) };
        outcome = match Command::of(&text) {
            Some(Command::Help) if !program.defines("help") => {
                print(&format!("{HELP}\n")).map(|()| Outcome::Success)?
            }
            Some(Command::Make) => print_truth(program.make())?,
            Some(Command::Load(imports)) => print_truth(program.load(imports))?,
            _ => match program.query(&text) {
                Ok(query) => answer(query, &mut input)?,
                Err(message) => Outcome::Error(message),
            },
        };
    }
}

/// Prints `true.` after a success and `false.` after a failure, and returns the outcome.
fn print_truth(outcome: Outcome) -> Result<Outcome, String> {
    match outcome {
        Outcome::Success => print("true.\n")?,
        Outcome::Failure => print("false.\n")?,
        _ => {}
    }
    Ok(outcome)
}

/// Shows answers for as long as they are asked for.
fn answer(mut query: Query, input: &mut Input) -> Result<Outcome, String> {
    loop {
        let outcome = query.next_answer();
        query.state().start_line();
        if outcome != Outcome::Success {
            return print_truth(if input.was_interrupted() {
                Outcome::Interrupted
            } else {
                outcome
            });
        }
        let bindings = query.bindings().into_iter().filter(|(name, _)| !name.starts_with('_'));
        let lines: Vec<String> =
            bindings.map(|(name, value)| format!("{name} = {value}")).collect();
        let text = if lines.is_empty() { "true".into() } else { lines.join(",\n") };
        if !query.may_have_more() {
            return print(&format!("{text}.\n")).map(|()| outcome);
        }
        if !input.wants_more(|| print(&format!("{text} ")))? {
            return print(".\n").map(|()| outcome);
        }
        print(";\n")?;
    }
}

fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    let written = out.write_all(printable(text).as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| format!("cannot write the output: {error}"))
}
