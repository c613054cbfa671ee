//! The last step: links a build's objects and runs one goal.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use super::Build;
use crate::base::Name;
use crate::base::ir::Goal;
use crate::runtime::{Console, Outcome, Session, SessionSettings, Stats};

/// The goal that a program starts with.
pub enum Start<'a> {
    /// `main/0`, or `main/1` with these arguments.
    Main(&'a [String]),
    /// The text of a goal. It runs as a client of the module, since the analysis has not seen it.
    Goal(&'a str),
}

/// Runs the initialization goals and then `start`, to its first answer. The build must hold
/// objects, and no fatal diagnostics. The error says why the goal could not start.
pub fn launch(
    build: &Build,
    file: Name,
    start: &Start<'_>,
    settings: SessionSettings,
) -> Result<(Outcome, Stats), String> {
    let mut session = link(build, file, settings)?;
    Ok((run_linked(&mut session, build, file, start)?, session.stats()))
}

/// Does what [`launch`] does, in a session from [`link`].
pub fn run_linked(
    session: &mut Session,
    build: &Build,
    file: Name,
    start: &Start<'_>,
) -> Result<Outcome, String> {
    Ok(match (session.initialize(), start) {
        (Outcome::Success, Start::Main(_)) if starts_itself(build, file) => Outcome::Success,
        (Outcome::Success, Start::Main(arguments)) => {
            let scripted = || is_script(build, file).then_some(Outcome::Success);
            session.run_main(arguments).or_else(scripted).ok_or_else(|| {
                format!("{file} exports neither main/0 nor main/1; to run another goal, use -g")
            })?
        }
        (Outcome::Success, Start::Goal(goal)) => {
            let query = session.query(goal);
            let mut query = query.map_err(|error| format!("cannot read the goal: {error}"))?;
            query.advance();
            query.commit();
            query.outcome()
        }
        (ended, _) => ended,
    })
}

/// Whether the file is a plain one with initialization goals, which may be all that it has to run.
fn is_script(build: &Build, file: Name) -> bool {
    let object = build.module_at(file).and_then(|module| module.object.as_ref());
    object.is_some_and(|object| object.linkage.is_plain_file && !object.initialization.is_empty())
}

/// Whether a plain file has `:- initialization(main).`, so that `main/0` must not run a second
/// time.
fn starts_itself(build: &Build, file: Name) -> bool {
    let object = build.module_at(file).and_then(|module| module.object.as_ref());
    let mut calls_main = false;
    for clause in
        object.iter().filter(|it| it.linkage.is_plain_file).flat_map(|it| &it.initialization)
    {
        clause.body.walk(&mut |goal| {
            calls_main |=
                matches!(goal, Goal::Call(call) if call.callee.key().parts() == ("main", 0));
        });
    }
    calls_main
}

/// A session with the module in `file` and all that it imports, not yet initialized.
pub fn link(build: &Build, file: Name, settings: SessionSettings) -> Result<Session, String> {
    let main = build.module_at(file).ok_or_else(|| format!("{file} is a package, not a module"))?;
    Session::new(&build.objects(), main.id, settings).map_err(|error| error.to_string())
}

/// Standard streams in memory, with no input.
#[derive(Default)]
pub struct Captured {
    pub output: Buffer,
    pub error: Buffer,
}

impl Captured {
    pub fn console(&self) -> Console {
        Console {
            input: Box::new(io::empty()),
            output: Box::new(self.output.clone()),
            error: Box::new(self.error.clone()),
            interactive: false,
            is_inherited: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Buffer(Rc<RefCell<Vec<u8>>>);

impl Buffer {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow()).into_owned()
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
