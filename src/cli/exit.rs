//! How a command ends.

use std::process::ExitCode;

use super::terminal;
use crate::base::diagnostics::Severity;
use crate::driver::pipeline::{Interrupted, UNREADABLE_PATH};
use crate::driver::project::ProjectError;
use crate::tools::report::{Finding, Report};

/// An exit code. Of two codes the greater is the more serious.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit(pub u8);

impl Exit {
    pub const SUCCESS: Exit = Exit(0);
    /// An error, a false condition, a failed test or gate; a failed goal or an uncaught error.
    pub const FINDINGS: Exit = Exit(1);
    /// Bad usage, an unreadable path, or a program that does not compile.
    pub const USAGE: Exit = Exit(2);
    pub const VIOLATION: Exit = Exit(3);
    pub const BUG: Exit = Exit(70);

    pub fn of(report: &Report) -> Exit {
        let is_unreadable =
            |it: &Finding| it.code == UNREADABLE_PATH.code && it.severity == Severity::Error;
        if report.has_internal_error {
            Exit::BUG
        } else if report.findings.iter().any(is_unreadable) {
            Exit::USAGE
        } else if report.is_clean() {
            Exit::SUCCESS
        } else {
            Exit::FINDINGS
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit.0)
    }
}

/// Why a command, or one round of it, could not do its work.
#[derive(Debug)]
pub enum CommandError {
    /// An error that has yet to be printed.
    Message(String),
    /// An error that has been printed already, with the exit code that it calls for.
    Reported(Exit),
    /// A file changed under `--watch`.
    Interrupted,
}

impl CommandError {
    /// Prints the error if that is still to do, and gives the exit code.
    pub fn report(self) -> Exit {
        match self {
            CommandError::Message(message) => {
                terminal::error(message);
                Exit::USAGE
            }
            CommandError::Reported(exit) => exit,
            CommandError::Interrupted => Exit::USAGE,
        }
    }
}

impl From<ProjectError> for CommandError {
    fn from(error: ProjectError) -> CommandError {
        CommandError::Message(error.0)
    }
}

impl From<String> for CommandError {
    fn from(message: String) -> CommandError {
        CommandError::Message(message)
    }
}

impl From<Interrupted> for CommandError {
    fn from(_: Interrupted) -> CommandError {
        CommandError::Interrupted
    }
}
