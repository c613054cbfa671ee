//! The top level. Its goals are those of a client: they reach exports only, and their text holds
//! no hidden functor.

mod command;
mod completion;
mod input;
mod keyboard;
mod program;
mod tracer;

use std::io::{self, Write};

pub use command::import_of_file;
pub use program::TopLevelProgram;
pub use tracer::StandardConsole;

use self::command::Command;
use self::input::{Input, Wish};
use crate::runtime::{AnswerLength, Bindings, Outcome, Query, Session};
use crate::tools::report::printable;

const HELP: &str = "\
Goal.                Run a goal. After an answer, ; asks for the next, and Enter stops
use_module(File).    Load a further module; also [File] and use_module(library(Name))
make.                Load again what has changed
whole.               Show the last answer whole; also w after an answer
why.                 Say how far the last goal got, if it failed
trace.  notrace.     Step through goals, or stop doing so. At a port, h lists the keys
spy(Name/Arity).     Stop at a predicate; also nospy(Name/Arity) and nospyall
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

/// Reads and runs goals until the input ends or one halts. `print_error` shows the errors of goals,
/// and `print_warning` those that end nothing. An error that is returned has not been printed.
pub fn run(
    mut program: TopLevelProgram,
    print_error: &dyn Fn(&str),
    print_warning: &dyn Fn(&str),
) -> Result<ReplExit, String> {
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
    let (mut has_failed, mut has_debugged) = (false, false);
    loop {
        let warnings = program.session().map(Session::take_warnings);
        warnings.iter().flatten().for_each(|warning| print_warning(warning));
        match outcome {
            Outcome::Success | Outcome::Failure => {}
            Outcome::Halt(status) => return Ok(ReplExit::Halt(status)),
            Outcome::Interrupted => {
                if input.is_terminal() {
                    // The terminal has shown `^C`.
                    print("\n")?;
                }
                print_error("interrupted");
            }
            Outcome::Error(text) | Outcome::Violation(text) | Outcome::Disagreement(text) => {
                print_error(&text);
            }
        }
        if input.is_terminal() {
            input.set_completions(program.names());
        }
        has_debugged |= program.is_debugging();
        let Some(text) = input.next_goal(has_debugged)? else { return Ok(ReplExit::Halt(0)) };
        let is_explainable = std::mem::take(&mut has_failed);
        outcome = match Command::of(&text) {
            Some(Command::Whole) if !program.defines("whole") => show_whole(&mut program)?,
            Some(Command::Why) if !program.defines("why") => {
                explain_failure(program.session().filter(|_| is_explainable))?
            }
            Some(Command::Help) if !program.defines("help") => {
                print(&format!("{HELP}\n")).map(|()| Outcome::Success)?
            }
            Some(Command::Make) => print_truth(program.make())?,
            Some(Command::Load(imports)) => print_truth(program.load(imports))?,
            _ => match program.query(&text) {
                Ok(query) => {
                    let outcome = answer(query, &mut input)?;
                    has_failed = outcome == Outcome::Failure;
                    outcome
                }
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

fn show_whole(program: &mut TopLevelProgram) -> Result<Outcome, String> {
    let Some(bindings) = program.session().and_then(|it| it.last_answer(AnswerLength::Whole))
    else {
        return Ok(Outcome::Error("the last goal did not end at an answer".into()));
    };
    print_end(&text_of(&bindings), &bindings).map(|()| Outcome::Success)
}

/// `session` is `None` unless its last goal has failed.
fn explain_failure(session: Option<&mut Session>) -> Result<Outcome, String> {
    let Some(session) = session else {
        return Ok(Outcome::Error("the last goal did not fail".into()));
    };
    print(&format!("the goal failed{}\n", session.describe_failure())).map(|()| Outcome::Success)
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
        if !show_answer(&query, input)? {
            query.commit();
            return Ok(query.outcome());
        }
    }
}

/// Shows the current answer, and tells whether the user wants the next one.
fn show_answer(query: &Query, input: &mut Input) -> Result<bool, String> {
    let mut bindings = query.bindings(AnswerLength::Short);
    if !query.may_have_more() {
        return print_end(&text_of(&bindings), &bindings).map(|()| false);
    }
    loop {
        match input.after_answer(|| print(&format!("{} ", text_of(&bindings))))? {
            Wish::Next => return print(";\n").map(|()| true),
            Wish::Stop => return print_end("", &bindings).map(|()| false),
            Wish::Whole => {
                bindings = query.bindings(AnswerLength::Whole);
                print("\n")?;
            }
        }
    }
}

fn text_of(bindings: &Bindings) -> String {
    let lines = bindings.values.iter().map(|(name, value)| format!("{name} = {value}"));
    if bindings.values.is_empty() { "true".into() } else { Vec::from_iter(lines).join(",\n") }
}

/// Prints the rest of the last answer, and its full stop.
fn print_end(rest: &str, bindings: &Bindings) -> Result<(), String> {
    let note = if bindings.is_cut { "% Shortened. To see all of it, type whole.\n" } else { "" };
    print(&format!("{rest}.\n{note}"))
}

fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    let written = out.write_all(printable(text).as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| format!("cannot write the output: {error}"))
}
