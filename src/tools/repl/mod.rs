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
            Some(Command::Whole) if !program.defines("whole") => {
                match program.session().and_then(|it| it.last_answer(AnswerLength::Whole)) {
                    Some(bindings) => {
                        print(&format!("{}.\n", text_of(&bindings))).map(|()| Outcome::Success)?
                    }
                    None => Outcome::Error("the last goal did not end at an answer".into()),
                }
            }
            Some(Command::Why) if !program.defines("why") => match program
                .session()
                .filter(|_| is_explainable)
            {
                Some(session) => print(&format!("the goal failed{}\n", session.describe_failure()))
                    .map(|()| Outcome::Success)?,
                None => Outcome::Error("the last goal did not fail".into()),
            },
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

/// Shows answers for as long as they are asked for.
fn answer(mut query: Query, input: &mut Input) -> Result<Outcome, String> {
    'answers: loop {
        let outcome = query.next_answer();
        query.state().start_line();
        if outcome != Outcome::Success {
            return print_truth(if input.was_interrupted() {
                Outcome::Interrupted
            } else {
                outcome
            });
        }
        let mut bindings = query.bindings(AnswerLength::Short);
        while query.may_have_more() {
            match input.after_answer(|| print(&format!("{} ", text_of(&bindings))))? {
                Wish::Next => print(";\n")?,
                Wish::Whole => {
                    bindings = query.bindings(AnswerLength::Whole);
                    print("\n")?;
                    continue;
                }
                Wish::Stop => {
                    print_end("", &bindings)?;
                    query.commit();
                    return Ok(query.outcome());
                }
            }
            continue 'answers;
        }
        return print_end(&text_of(&bindings), &bindings).map(|()| outcome);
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
