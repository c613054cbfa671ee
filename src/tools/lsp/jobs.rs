//! The work that needs the analysis, and so runs on a thread of its own.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::{mem, thread};

use lsp_server::ErrorCode;
use serde_json::Value;

use super::Event;
use super::diagnostics::{self, ProjectDiagnostics};
use super::documents::{EditorState, ProjectRoot};
use super::message::RequestError;
use super::replica::{Replica, ReplicaSlot, ReplicaSource};
use crate::base::Name;
use crate::driver::pipeline::{Abort, attempt, on_large_stack};
use crate::driver::project::ProjectError;
use crate::driver::watch::RelevantPaths;

/// What a job analyses. At most one job runs for each subject, so that the next finds its results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// A module and its imports.
    Module(Name),
    Project,
}

/// The part of a request's answer that needs a module's analysis.
pub type Continuation = Box<dyn FnOnce(&mut Replica) -> Value + Send>;

pub enum Task {
    Answer(Continuation),
    /// Finds the diagnostics of the open document `file`, by building `module` alone.
    CheckDocument {
        file: Name,
        module: Name,
        must_be_module: bool,
    },
    CheckProject,
}

pub enum TaskOutput {
    Answer(Value),
    Document(ProjectDiagnostics),
    Project {
        diagnostics: ProjectDiagnostics,
        /// For each file, the module that it is or belongs to.
        owners: BTreeMap<Name, Name>,
        relevant: RelevantPaths,
    },
}

pub enum JobError {
    Interrupted,
    /// The project cannot be loaded, for this reason.
    NoProject(String),
    Panic(String),
}

pub struct Job {
    pub subject: Subject,
    pub task: Task,
    pub state: Arc<EditorState>,
}

pub struct FinishedJob {
    pub root: ProjectRoot,
    pub subject: Subject,
    pub slot: ReplicaSlot,
    pub result: Result<TaskOutput, JobError>,
}

impl Job {
    /// Runs the job on a new thread, which gives the replica back in an [`Event::JobFinished`].
    pub fn start(self, source: ReplicaSource, mut slot: ReplicaSlot, events: Sender<Event>) {
        let Job { subject, task, state } = self;
        thread::spawn(move || {
            let run = || slot.up_to_date(&source, &state).map(|replica| task.run(replica));
            let result = match attempt(|| on_large_stack(run)) {
                Ok(result) => result.map_err(JobError::from),
                Err(abort) => Err(abort.into()),
            };
            let finished = FinishedJob { root: source.root, subject, slot, result };
            // If the server has ended, this thread's stack may be too small to drop a replica.
            mem::forget(events.send(Event::JobFinished(Box::new(finished))));
        });
    }
}

impl Task {
    fn run(self, replica: &mut Replica) -> TaskOutput {
        match self {
            Task::Answer(continuation) => TaskOutput::Answer(continuation(replica)),
            Task::CheckDocument { file, module, must_be_module } => {
                let is_ready = !must_be_module || replica.workspace.is_module(module);
                let build = if is_ready { replica.build(&[module]) } else { Default::default() };
                TaskOutput::Document(diagnostics::of_file(replica, &build, file))
            }
            Task::CheckProject => {
                let build = replica.build(&replica.files());
                let parts = build.modules.iter().flat_map(|module| {
                    module.result.sources.iter().map(|&source| (source, module.id.path()))
                });
                let wholes = build.modules.iter().map(|it| (it.id.path(), it.id.path()));
                TaskOutput::Project {
                    diagnostics: diagnostics::of_project(replica, &build),
                    owners: parts.chain(wholes).collect(),
                    relevant: RelevantPaths::of(&replica.workspace),
                }
            }
        }
    }
}

impl From<JobError> for RequestError {
    fn from(error: JobError) -> RequestError {
        match error {
            JobError::Interrupted => RequestError(ErrorCode::RequestCanceled, "cancelled".into()),
            JobError::NoProject(reason) => RequestError(ErrorCode::RequestFailed, reason),
            JobError::Panic(message) => RequestError(ErrorCode::InternalError, message),
        }
    }
}

impl From<ProjectError> for JobError {
    fn from(error: ProjectError) -> JobError {
        JobError::NoProject(error.to_string())
    }
}

impl From<Abort> for JobError {
    fn from(abort: Abort) -> JobError {
        match abort {
            Abort::Interrupted | Abort::Secondary => JobError::Interrupted,
            Abort::Panic(message) => JobError::Panic(message),
        }
    }
}
