//! One project that the editor has open: which jobs run for it, and what they have found.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::ErrorCode;
use serde_json::Value;

use super::Event;
use super::diagnostics::{self, ProjectDiagnostics};
use super::documents::EditorState;
use super::jobs::{Continuation, FinishedJob, Job, JobError, Subject, Task, TaskOutput};
use super::replica::{Replica, ReplicaSlot, ReplicaSource};
use super::transport::Client;
use crate::base::Name;
use crate::driver::pipeline::{Interrupt, all_rules};
use crate::driver::project::{Project, ProjectError};
use crate::driver::watch::RelevantPaths;

/// How many jobs may run at once before a request has to wait. Each takes a replica.
const MAX_JOBS: usize = 8;
/// How many documents are checked at once. With two, one slow module does not hold up the others.
const MAX_DOCUMENT_CHECKS: usize = 2;
/// How many replicas are kept for later jobs on single modules.
const MAX_IDLE_REPLICAS: usize = 2;

pub struct OpenProject {
    source: ReplicaSource,
    state: Arc<EditorState>,
    /// Whether the project gets diagnostics. One that does not is kept only until its jobs end.
    is_shown: bool,
    /// The server's own replica, in which nothing is ever analysed.
    index: ReplicaSlot,
    /// The replicas that no job has, each with its last subject, the latest last.
    idle: Vec<(Subject, ReplicaSlot)>,
    running: BTreeMap<Subject, RunningJob>,
    /// The requests that wait for a job, by their ids.
    requests: Vec<(Value, Job)>,
    /// Edited documents, the latest last. They are checked ahead of the whole project.
    edited: Vec<Name>,
    /// Other documents that a change may have affected. They are checked beside the whole project,
    /// in case that takes long.
    affected: Vec<Name>,
    is_stale: bool,
    /// For each file, the module that it is or belongs to, as of the last whole build.
    owners: BTreeMap<Name, Name>,
    /// The error in loading the project that was last shown, so that it is shown only once.
    error: Option<ProjectError>,
    pub diagnostics: ProjectDiagnostics,
    pub relevant: RelevantPaths,
}

struct RunningJob {
    interrupt: Interrupt,
    /// What the job's result is for, or `None` once it is no longer wanted.
    purpose: Option<Purpose>,
}

#[derive(PartialEq)]
enum Purpose {
    Request(Value),
    Document(Name),
    Project,
}

/// What a finished job has changed in its project.
#[derive(PartialEq, Eq)]
pub enum Update {
    Nothing,
    Diagnostics,
    DiagnosticsAndPaths,
}

impl OpenProject {
    /// Makes a project that is not shown. [`OpenProject::set_state`] may show it.
    pub fn new(source: ReplicaSource) -> OpenProject {
        OpenProject {
            source,
            state: Arc::default(),
            is_shown: false,
            index: ReplicaSlot::default(),
            idle: Vec::new(),
            running: BTreeMap::new(),
            requests: Vec::new(),
            edited: Vec::new(),
            affected: Vec::new(),
            is_stale: false,
            owners: BTreeMap::new(),
            error: None,
            diagnostics: ProjectDiagnostics::new(),
            relevant: RelevantPaths::default(),
        }
    }

    pub fn is_shown(&self) -> bool {
        self.is_shown
    }

    /// Takes a new state of the editor, and gives up the checks of the old one. A request is still
    /// answered for the state in which it was made.
    pub fn set_state(&mut self, state: &Arc<EditorState>, is_shown: bool, client: &Client) {
        let old = std::mem::replace(&mut self.state, state.clone());
        let must_reload = !self.is_shown || old.disk_revision != state.disk_revision;
        (self.is_shown, self.is_stale) = (is_shown, is_shown);
        self.give_up(|purpose| !matches!(purpose, Purpose::Request(_)));

        let mut documents = Vec::from_iter(state.documents_in(&self.source.root));
        documents.sort_by_key(|document| document.edit);
        let (edited, affected): (Vec<_>, Vec<_>) = documents.into_iter().partition(|now| {
            let before = old.documents.get(&now.location.real);
            before.is_none_or(|it| it.edit != now.edit || it.location != now.location)
                || self.edited.contains(&now.location.name)
        });
        self.edited = edited.iter().map(|it| it.location.name).collect();
        self.affected = affected.iter().map(|it| it.location.name).collect();
        if !is_shown {
            self.diagnostics.clear();
        } else if must_reload {
            self.reload(client);
        }
    }

    fn reload(&mut self, client: &Client) {
        let error = match self.index.up_to_date(&self.source, &self.state) {
            Ok(index) => {
                self.relevant.extend(&RelevantPaths::of(&index.workspace));
                index.config_error.clone()
            }
            Err(error) => Some(error),
        };
        if let Some(new) = error.as_ref().filter(|_| error != self.error) {
            client.show_error(new);
        }
        self.error = error;
    }

    pub fn has_error(&self) -> bool {
        self.is_shown && self.error.is_some()
    }

    /// Whether the project failed to load, and would now load or fail otherwise.
    pub fn has_error_changed(&self) -> bool {
        self.has_error() && Project::load(&self.source.request, all_rules()).err() != self.error
    }

    /// The replica for what needs no analysis.
    pub fn index(&mut self, state: &Arc<EditorState>) -> Result<&mut Replica, ProjectError> {
        self.index.up_to_date(&self.source, state)
    }

    pub fn add_request(
        &mut self,
        id: Value,
        module: Name,
        continuation: Continuation,
        state: Arc<EditorState>,
    ) {
        let task = Task::Answer(continuation);
        self.requests.push((id, Job { subject: Subject::Module(module), task, state }));
    }

    /// The ids of the requests that have had no response.
    pub fn open_requests(&self) -> impl Iterator<Item = &Value> {
        let running = self.running.values().filter_map(|job| match &job.purpose {
            Some(Purpose::Request(id)) => Some(id),
            _ => None,
        });
        running.chain(self.requests.iter().map(|(id, _)| id))
    }

    pub fn cancel(&mut self, id: &Value, client: &Client) {
        for _ in self.open_requests().filter(|&open| open == id) {
            client.refuse(id, ErrorCode::RequestCanceled, "cancelled");
        }
        self.requests.retain(|(waiting, _)| waiting != id);
        self.give_up(|purpose| matches!(purpose, Purpose::Request(running) if running == id));
    }

    fn give_up(&mut self, is_unwanted: impl Fn(&Purpose) -> bool) {
        for job in self.running.values_mut() {
            if job.purpose.take_if(|purpose| is_unwanted(purpose)).is_some() {
                job.interrupt.raise();
            }
        }
    }

    pub fn is_in_use(&self) -> bool {
        self.is_shown || !self.running.is_empty() || !self.requests.is_empty()
    }

    /// Starts the jobs that need not wait: requests first, then documents, then the whole project.
    pub fn start_jobs(&mut self, events: &Sender<Event>) {
        for (id, job) in std::mem::take(&mut self.requests) {
            if self.can_start(job.subject) {
                self.start(job, Purpose::Request(id), events);
            } else {
                self.requests.push((id, job));
            }
        }
        let documents = self.edited.iter().rev().chain(self.affected.iter().rev());
        for file in Vec::from_iter(documents.copied()) {
            let owner = self.owners.get(&file).copied();
            let module = owner.unwrap_or(file);
            if self.document_checks() < MAX_DOCUMENT_CHECKS
                && self.can_start(Subject::Module(module))
            {
                // Only the whole build tells for sure what a file without a header is part of.
                let must_be_module = owner.is_none() || !self.edited.contains(&file);
                let task = Task::CheckDocument { file, module, must_be_module };
                let job = Job { subject: Subject::Module(module), task, state: self.state.clone() };
                self.start(job, Purpose::Document(file), events);
            }
        }
        if self.is_stale && self.edited.is_empty() && self.can_start(Subject::Project) {
            let state = self.state.clone();
            let job = Job { subject: Subject::Project, task: Task::CheckProject, state };
            self.start(job, Purpose::Project, events);
        }
    }

    fn can_start(&self, subject: Subject) -> bool {
        self.running.len() < MAX_JOBS && !self.running.contains_key(&subject)
    }

    fn document_checks(&self) -> usize {
        self.running.values().filter(|it| matches!(it.purpose, Some(Purpose::Document(_)))).count()
    }

    fn start(&mut self, job: Job, purpose: Purpose, events: &Sender<Event>) {
        let is_whole = job.subject == Subject::Project;
        let same = self.idle.iter().position(|(last, _)| *last == job.subject);
        let alike = self.idle.iter().rposition(|(last, _)| (*last == Subject::Project) == is_whole);
        let slot = same.or(alike).map(|at| self.idle.remove(at).1).unwrap_or_default();
        slot.interrupt.clear();
        let running = RunningJob { interrupt: slot.interrupt.clone(), purpose: Some(purpose) };
        self.running.insert(job.subject, running);
        let source = if is_whole { self.source.clone() } else { self.source.without_discovery() };
        job.start(source, slot, events.clone());
    }

    pub fn finish(&mut self, job: FinishedJob, client: &Client) -> Update {
        self.idle.push((job.subject, job.slot));
        let is_for_module = |(last, _): &(Subject, ReplicaSlot)| *last != Subject::Project;
        if self.idle.iter().filter(|it| is_for_module(it)).count() > MAX_IDLE_REPLICAS {
            let oldest = self.idle.iter().position(is_for_module);
            drop(oldest.map(|at| self.idle.remove(at)));
        }
        let Some(purpose) = self.running.remove(&job.subject).and_then(|it| it.purpose) else {
            return Update::Nothing;
        };
        match &purpose {
            Purpose::Request(_) => {}
            Purpose::Document(file) => {
                self.edited.retain(|it| it != file);
                self.affected.retain(|it| it != file);
            }
            Purpose::Project => {
                self.is_stale = false;
                self.affected.clear();
                self.give_up(|purpose| matches!(purpose, Purpose::Document(_)));
            }
        }
        match (purpose, job.result) {
            (Purpose::Request(id), Ok(TaskOutput::Answer(value))) => client.respond(&id, Ok(value)),
            (Purpose::Request(id), Err(error)) => client.respond(&id, Err(error.into())),
            (_, Ok(TaskOutput::Document(diagnostics))) => {
                self.diagnostics.extend(diagnostics);
                return Update::Diagnostics;
            }
            (_, Ok(TaskOutput::Project { diagnostics, owners, relevant })) => {
                self.diagnostics = diagnostics;
                self.owners = owners;
                let has_same_paths =
                    std::mem::replace(&mut self.relevant, relevant) == self.relevant;
                return if has_same_paths {
                    Update::Diagnostics
                } else {
                    Update::DiagnosticsAndPaths
                };
            }
            (Purpose::Project, Err(error)) => {
                match error {
                    JobError::Panic(message) => {
                        client.show_error(format!("this is a bug in ciaobuild: {message}"));
                    }
                    JobError::NoProject(reason) if self.error.is_none() => {
                        client.show_error(reason)
                    }
                    JobError::NoProject(_) | JobError::Interrupted => {}
                }
                self.diagnostics = diagnostics::none(&self.state, &self.source.root);
                return Update::Diagnostics;
            }
            _ => {}
        }
        Update::Nothing
    }
}
