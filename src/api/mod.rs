//! The public interface. Its types are its own, so that the stages behind it can change.

mod report;

use std::fmt;
use std::path::{Path, PathBuf};

pub use report::{
    Condition, ConditionKind, Diagnostic, Edit, Mend, Report, Runtime, Severity, Status,
};

use crate::base;
use crate::driver::pipeline::{Build, Captured, Start, Want, Workspace, launch, on_large_stack};
use crate::driver::project::{CacheChoice, ProjectError, Request};
use crate::runtime;
use crate::runtime::ProgramState;

/// A file or a tree of Prolog modules, to check and to run.
///
/// It remembers its work. Each call looks at the disk again, and redoes only what has changed.
///
/// ```
/// use ciaobuild::{ConditionKind, Options, Outcome, Project, Status};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(
///     folder.path().join("half.pl"),
///     ":- module(half, [half/2], [assertions]).
///      :- pred half(N, H) : int(N) => int(H).
///      half(N, H) :- H is N // 2.",
/// )?;
/// let mut project = Project::open(folder.path(), &Options::default())?;
///
/// let report = project.check()?;
/// assert!(report.is_clean());
/// let success = report.conditions.iter().find(|condition| condition.kind ==
/// ConditionKind::Success); assert_eq!(success.unwrap().status, Status::Checked);
///
/// let run = project.run("half.pl", "half(42, H), write(H)")?;
/// assert_eq!((run.outcome, run.output.as_str()), (Outcome::Success, "21"));
///
/// let run = project.run("half.pl", "half(many, _)")?;
/// assert!(matches!(run.outcome, Outcome::Violation { .. }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Project {
    /// The workspace is `None` only during `drop`, which frees it on a large stack.
    workspace: Option<Workspace>,
}

/// The settings that the command line takes as flags. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Overrides the mode in `ciaobuild.toml`.
    pub mode: Option<Mode>,
    /// Further folders for `library(...)`.
    pub lib_paths: Vec<PathBuf>,
    /// Neither read nor write the disk cache.
    pub no_cache: bool,
}

/// What is checked at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Nothing is checked.
    Unsafe,
    /// The assertions of exports, on calls from other modules.
    ClientSafe,
    /// Every assertion, on every call.
    SafeRt,
    /// Every assertion, on every call, except for the conditions that the analysis proved.
    SafeCtRt,
}

/// A goal that has run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How the goal ended.
    pub outcome: Outcome,
    /// What the goal wrote to its standard output.
    pub output: String,
    /// What the goal wrote to its standard error.
    pub error_output: String,
}

/// How a goal ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The goal has an answer.
    Success,
    /// The goal has no answer.
    Failure,
    /// The goal called `halt/1` with this code.
    Halt(i32),
    /// The goal threw something that nothing caught.
    #[non_exhaustive]
    Error {
        /// A description for people. Its wording may change.
        message: String,
    },
    /// The goal violated an assertion, and nothing caught the violation.
    #[non_exhaustive]
    Violation {
        /// A description for people. Its wording may change.
        message: String,
    },
}

/// Why a project cannot be read, or a goal cannot be started.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Project {
    /// Finds the root and reads `ciaobuild.toml` as `ciaobuild check PATH` does.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Project, Error> {
        // The caller may change its current folder later.
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let request = Request {
            paths: vec![absolute(path.as_ref())],
            mode: options.mode.map(|mode| match mode {
                Mode::Unsafe => base::Mode::Unsafe,
                Mode::ClientSafe => base::Mode::ClientSafe,
                Mode::SafeRt => base::Mode::SafeRt,
                Mode::SafeCtRt => base::Mode::SafeCtRt,
            }),
            lib_paths: options.lib_paths.iter().map(|path| absolute(path)).collect(),
            cache: if options.no_cache { CacheChoice::Off } else { CacheChoice::InProject },
            ..Request::default()
        };
        Ok(Project { workspace: Some(Workspace::open(request).map_err(Error::from_project)?) })
    }

    /// Analyses every module. Findings are no error: they are in the report.
    pub fn check(&mut self) -> Result<Report, Error> {
        self.with_fresh_workspace(|workspace| {
            let build = uninterrupted(workspace.build(Want::Findings));
            Ok(Report::new(&crate::tools::report::Report::new(workspace, &build)))
        })
    }

    /// Runs `goal` to its first answer, in a fresh machine with empty input, as a client of the
    /// module in `file`. That path is relative to the project's root.
    pub fn run(&mut self, file: impl AsRef<Path>, goal: &str) -> Result<Run, Error> {
        let file = file.as_ref();
        self.with_fresh_workspace(|workspace| {
            let root = &workspace.project().root;
            let file = root.relative(&root.absolute(file));
            let build = uninterrupted(workspace.build_files(&[file], Want::ObjectsAndClassic));
            if let Some(first) = crate::tools::report::fatal_findings(workspace, &build).first() {
                return Err(Error(format!("{:?}: {}", first.place, first.message)));
            }
            let captured = Captured::default();
            let state = ProgramState::new(captured.console(), vec![file.to_string()]);
            let settings = runtime::SessionSettings {
                state,
                text: crate::tools::report::program_text(workspace, &build),
                ..runtime::SessionSettings::default()
            };
            let outcome = match launch(&build, file, &Start::Goal(goal), settings).map_err(Error)?.0
            {
                runtime::Outcome::Success => Outcome::Success,
                runtime::Outcome::Failure => Outcome::Failure,
                runtime::Outcome::Halt(code) => Outcome::Halt(code),
                runtime::Outcome::Error(message) => Outcome::Error { message },
                runtime::Outcome::Violation(message) => Outcome::Violation { message },
                runtime::Outcome::Disagreement(_) | runtime::Outcome::Interrupted => {
                    unreachable!("nothing audits or interrupts this run")
                }
            };
            Ok(Run { outcome, output: captured.output.text(), error_output: captured.error.text() })
        })
    }

    fn with_fresh_workspace<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Workspace) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let workspace = self.workspace.as_mut().expect("it has not been dropped");
        on_large_stack(|| {
            workspace.refresh().map_err(Error::from_project)?;
            work(workspace)
        })
    }
}

fn uninterrupted(build: Result<Build, crate::driver::pipeline::Interrupted>) -> Build {
    build.expect("nothing else holds this workspace's interrupt")
}

impl Drop for Project {
    /// Frees the workspace on a large stack, since freeing a deep term recurses as deeply as
    /// reading it did.
    fn drop(&mut self) {
        let workspace = self.workspace.take();
        on_large_stack(|| drop(workspace));
    }
}

impl fmt::Debug for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Project").finish_non_exhaustive()
    }
}

impl Error {
    fn from_project(error: ProjectError) -> Error {
        Error(error.0)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
