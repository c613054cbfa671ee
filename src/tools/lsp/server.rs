//! The server's state, and the events that change it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::documents::{EditorState, FileLocation, ProjectRoot};
use super::editor::Editor;
use super::jobs::{FinishedJob, JobError};
use super::message::{Message, RequestError};
use super::project::{OpenProject, Update};
use super::publisher::Publisher;
use super::replica::{ReplicaSource, WorkspaceTemplate};
use super::requests::{self, Answer, Query};
use super::transport::Client;
use super::{Event, ServerExit, navigation};
use crate::driver::pipeline::attempt;
use crate::driver::watch::{RETRY_INTERVAL, Watch};

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    phase: Phase,
    template: WorkspaceTemplate,
    client: Client,
    events: Sender<Event>,
    editor: Editor,
    /// The editor's state as the projects have it.
    state: Arc<EditorState>,
    projects: BTreeMap<ProjectRoot, OpenProject>,
    publisher: Publisher,
    /// The watch on all projects. Its errors are ignored, since saves refresh the projects too.
    watch: Watch,
}

impl Server {
    pub fn new(template: WorkspaceTemplate, client: Client, events: Sender<Event>) -> Server {
        let from_watch = events.clone();
        Server {
            phase: Phase::Starting,
            template,
            client,
            events,
            editor: Editor::default(),
            state: Arc::default(),
            projects: BTreeMap::new(),
            publisher: Publisher::default(),
            watch: Watch::new(Arc::new(move || drop(from_watch.send(Event::DiskChanged)))),
        }
    }

    pub fn exit_kind(&self) -> ServerExit {
        if self.phase == Phase::ShutDown { ServerExit::Orderly } else { ServerExit::Abrupt }
    }

    /// Handles a message. `is_cancelled` tells whether a later message cancels a request.
    pub fn handle(&mut self, message: Message, is_cancelled: impl Fn(&Value) -> bool) {
        if let Some(id) = message.cancelled_id() {
            return self.projects.values_mut().for_each(|it| it.cancel(id, &self.client));
        }
        match message {
            Message::Request { id, method, params } => {
                let result = self.answer(&id, &method, params, is_cancelled(&id)).transpose();
                result.into_iter().for_each(|result| self.client.respond(&id, result));
            }
            Message::Notification { method, params } if self.phase == Phase::Serving => {
                if let Err(error) = self.handle_notification(&method, params) {
                    self.client.show_error(format!("cannot read {method}: {error}"));
                }
            }
            Message::Notification { .. } | Message::Response => {}
            Message::Malformed { id, error } => self.client.respond(&id, Err(error)),
        }
    }

    /// The answer to a request, or `None` if a job will give it.
    fn answer(
        &mut self,
        id: &Value,
        method: &str,
        params: Value,
        is_cancelled: bool,
    ) -> Result<Option<Value>, RequestError> {
        let refuse = |code, message: &str| Err(RequestError(code, message.to_owned()));
        match (&self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.editor.initialize(&params);
                Ok(Some(json!({
                    "capabilities": requests::capabilities(),
                    "serverInfo": { "name": "ciaobuild", "version": env!("CARGO_PKG_VERSION") },
                })))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "initialize comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (Phase::Serving, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Some(Value::Null))
            }
            _ if is_cancelled => refuse(ErrorCode::RequestCanceled, "cancelled"),
            (Phase::Serving, _) => {
                let query = requests::read_query(method, params)?;
                attempt(|| self.answer_query(id, query)).map_err(JobError::from)?
            }
        }
    }

    fn answer_query(&mut self, id: &Value, query: Query) -> Result<Option<Value>, RequestError> {
        let (uri, handler) = match query {
            Query::InDocument { uri, handler } => (uri, handler),
            Query::Symbols(text) => {
                let shown = self.projects.values_mut().filter(|project| project.is_shown());
                let indexes = shown.filter_map(|project| project.index(&self.state).ok());
                return Ok(Some(json!(navigation::symbols(indexes, &text))));
            }
        };
        let Some(file) = self.editor.locate(&uri) else { return Ok(Some(Value::Null)) };
        if !self.editor.documents.contains_key(&*uri) && self.editor.visit(&file) {
            self.relocate();
        }
        let state = self.state_for(&uri, &file);
        let project = open(&mut self.projects, &self.template, file.root);
        match handler(project.index(&state).map_err(JobError::from)?, file.name) {
            Answer::Ready(value) => Ok(Some(value)),
            Answer::Refused(reason) => Err(RequestError(ErrorCode::RequestFailed, reason)),
            Answer::AfterAnalysis(module, continuation) => {
                project.add_request(id.clone(), module, continuation, state);
                Ok(None)
            }
        }
    }

    /// The state in which to answer a request about `uri`. If the file is open under several URIs,
    /// it has the text of this one.
    fn state_for(&self, uri: &str, file: &FileLocation) -> Arc<EditorState> {
        let mut state = self.state.clone();
        if let Some(asked) = self.editor.documents.get(uri)
            && state.documents.get(&file.real).is_none_or(|it| it.edit != asked.edit)
        {
            Arc::make_mut(&mut state).documents.insert(file.real.clone(), asked.clone());
        }
        state
    }

    fn handle_notification(&mut self, method: &str, params: Value) -> Result<(), String> {
        let read = |params| serde_json::from_value(params).map_err(|error| error.to_string());
        let open_before = self.editor.documents.len();
        match method {
            "textDocument/didOpen" | "textDocument/didChange" => self.editor.edit(read(params)?)?,
            "textDocument/didClose" => self.editor.close(read(params)?),
            "workspace/didChangeWorkspaceFolders" => self.editor.change_folders(&params["event"]),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.editor.note_disk_change();
            }
            _ => return Ok(()),
        }
        if method == "textDocument/didChange" && self.editor.documents.len() == open_before {
            self.update_projects();
        } else {
            self.relocate();
        }
        Ok(())
    }

    /// Follows a change that may have given files other projects.
    fn relocate(&mut self) {
        self.editor.relocate();
        self.update_projects();
        self.update_watch();
    }

    /// Hands the editor's state to the projects, and opens those that are newly needed.
    fn update_projects(&mut self) {
        self.state = Arc::new(self.editor.state());
        let shown = self.editor.shown_projects();
        for root in &shown {
            open(&mut self.projects, &self.template, root.clone());
        }
        for (root, project) in &mut self.projects {
            project.set_state(&self.state, shown.contains(root), &self.client);
        }
        self.publish();
    }

    fn publish(&mut self) {
        self.publisher.publish(&self.projects, &self.editor.documents, &self.client);
    }

    fn update_watch(&mut self) {
        let mut relevant = self.editor.relevant_paths();
        let shown = self.projects.values().filter(|project| project.is_shown());
        shown.for_each(|project| relevant.extend(&project.relevant));
        // New paths count as a change, for which the watch sends no event.
        if self.watch.set_paths(relevant).is_ok() {
            let _ = self.events.send(Event::DiskChanged);
        }
    }

    pub fn poll_disk(&mut self) {
        if self.phase == Phase::Serving && self.watch.wait(Duration::ZERO) != Ok(false) {
            self.editor.note_disk_change();
            self.relocate();
        }
    }

    /// How long the server may be idle before [`Server::retry_projects`] is due.
    pub fn retry_interval(&self) -> Duration {
        let has_error = self.projects.values().any(OpenProject::has_error);
        if has_error && self.phase == Phase::Serving { RETRY_INTERVAL } else { Duration::MAX }
    }

    /// Tries again the projects that could not be loaded.
    pub fn retry_projects(&mut self) {
        if self.projects.values().any(OpenProject::has_error_changed) {
            self.editor.note_disk_change();
            self.relocate();
        }
    }

    pub fn start_jobs(&mut self) {
        self.projects.retain(|_, project| project.is_in_use());
        if self.phase == Phase::Serving {
            self.projects.values_mut().for_each(|project| project.start_jobs(&self.events));
        }
    }

    pub fn finish_job(&mut self, job: FinishedJob) {
        let project = self.projects.get_mut(&job.root).expect("a project outlives its jobs");
        let update = project.finish(job, &self.client);
        if update != Update::Nothing && self.phase == Phase::Serving {
            self.publish();
        }
        if update == Update::DiagnosticsAndPaths {
            self.update_watch();
        }
    }

    pub fn has_open_requests(&self) -> bool {
        self.projects.values().any(|project| project.open_requests().next().is_some())
    }

    pub fn cancel_requests(&mut self) {
        for project in self.projects.values_mut() {
            for id in Vec::from_iter(project.open_requests().cloned()) {
                project.cancel(&id, &self.client);
            }
        }
    }
}

/// The project at `root`, which is opened if need be.
fn open<'a>(
    projects: &'a mut BTreeMap<ProjectRoot, OpenProject>,
    template: &WorkspaceTemplate,
    root: ProjectRoot,
) -> &'a mut OpenProject {
    let new = |root: &ProjectRoot| OpenProject::new(ReplicaSource::new(template, root.clone()));
    projects.entry(root).or_insert_with_key(new)
}
