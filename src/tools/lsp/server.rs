//! The server's state, and the messages that change it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Notification, Response};
use lsp_types::notification::ShowMessage;
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, MessageType, ShowMessageParams, Uri,
};
use serde_json::{Value, from_value, json};

use super::project::{Document, OpenProject};
use super::requests::{self, RequestError};
use super::uris::{path_of, real_path};
use super::{Event, ServerExit, notify, send};
use crate::base::Name;
use crate::driver::pipeline::{Abort, Interrupt, Workspace, attempt};
use crate::driver::project::{CONFIG_FILE, Request};

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    phase: Phase,
    template: Request,
    interrupt: Interrupt,
    events: Sender<Event>,
    /// The folders that the editor has open.
    folders: Vec<PathBuf>,
    /// The open projects, by their roots.
    pub projects: BTreeMap<PathBuf, OpenProject>,
    /// Each open document's project, and its path there.
    document_paths: BTreeMap<Uri, (PathBuf, Name)>,
}

impl Server {
    pub fn new(template: Request, interrupt: Interrupt, events: Sender<Event>) -> Server {
        Server {
            phase: Phase::Starting,
            template,
            interrupt,
            events,
            folders: Vec::new(),
            projects: BTreeMap::new(),
            document_paths: BTreeMap::new(),
        }
    }

    pub fn exit_kind(&self) -> ServerExit {
        if self.phase == Phase::ShutDown { ServerExit::Orderly } else { ServerExit::Abrupt }
    }

    pub fn answer(&mut self, request: lsp_server::Request, is_cancelled: bool) {
        let refuse = |code, message: &str| Err(RequestError(code, message.to_owned()));
        let result = match (&self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => Ok(self.initialize(&request.params)),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "initialize comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ if is_cancelled => refuse(ErrorCode::RequestCanceled, "cancelled"),
            // A later message interrupts builds, but this request comes before it.
            (Phase::Serving, method) => loop {
                self.interrupt.clear();
                match attempt(|| requests::answer(self, method, request.params.clone())) {
                    Ok(result) => break result,
                    Err(Abort::Panic(message)) => break refuse(ErrorCode::InternalError, &message),
                    Err(Abort::Interrupted | Abort::Secondary) => {}
                }
            },
        };
        send(match result {
            Ok(value) => Response::new_ok(request.id, value),
            Err(RequestError(code, message)) => Response::new_err(request.id, code as i32, message),
        });
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        self.folders = uris.filter_map(|uri| folder_of(&uri.as_str()?.parse().ok()?)).collect();
        json!({
            "capabilities": requests::capabilities(),
            "serverInfo": { "name": "ciaobuild", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    pub fn handle_notification(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        let handled = match method.as_str() {
            "textDocument/didOpen" => from_value(params).map(|params| self.open(params)),
            "textDocument/didChange" => from_value(params).map(|params| self.change(params)),
            "textDocument/didClose" => from_value(params).map(|params| self.close(params)),
            "workspace/didChangeWorkspaceFolders" => {
                from_value(params).map(|it| self.change_folders(it))
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.projects.values_mut().for_each(OpenProject::refresh);
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = handled {
            show_error(format!("cannot read {method}: {error}"));
        }
    }

    fn open(&mut self, DidOpenTextDocumentParams { text_document: it }: DidOpenTextDocumentParams) {
        self.edit(Document { uri: it.uri, version: it.version }, &it.text);
    }

    /// Applies an edit. Each change holds the whole text, as the capabilities ask.
    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let (uri, version) = (params.text_document.uri, params.text_document.version);
        if let Some(change) = params.content_changes.last() {
            self.edit(Document { uri, version }, &change.text);
        }
    }

    fn edit(&mut self, document: Document, text: &str) {
        if let Some((root, path)) = self.root_and_path(&document.uri) {
            self.document_paths.insert(document.uri.clone(), (root.clone(), path));
            self.projects.get_mut(&root).expect("it is open").edit(path, document, text);
        }
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        if let Some((root, path)) = self.document_paths.remove(&params.text_document.uri) {
            self.projects.get_mut(&root).expect("it is open").close(path);
        }
    }

    fn change_folders(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let removed: Vec<_> = event.removed.iter().filter_map(|it| folder_of(&it.uri)).collect();
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(event.added.iter().filter_map(|it| folder_of(&it.uri)));
    }

    /// The project of a document, opened if need be, and the document's path in it.
    pub fn locate(&mut self, uri: &Uri) -> Option<(&mut OpenProject, Name)> {
        let (root, path) = self.root_and_path(uri)?;
        Some((self.projects.get_mut(&root)?, path))
    }

    fn root_and_path(&mut self, uri: &Uri) -> Option<(PathBuf, Name)> {
        if let Some(known) = self.document_paths.get(uri) {
            return Some(known.clone());
        }
        let file = real_path(&path_of(uri)?);
        let above = || file.ancestors().skip(1);
        let configured = above().find(|folder| folder.join(CONFIG_FILE).exists());
        let tree = configured.or_else(|| above().find(|up| self.folders.iter().any(|it| it == up)));
        let root = tree.or_else(|| above().find(|folder| folder.is_dir()))?;
        if !self.projects.contains_key(root) {
            let project = self.open_project(root, tree.is_some())?;
            self.projects.insert(root.to_owned(), project);
        }
        let path = self.projects[root].workspace.project().root.relative(&file);
        Some((root.to_owned(), path))
    }

    /// Opens the project at `root`. It is searched for files only if `is_tree`, since a folder that
    /// merely holds an open file may be a home directory.
    fn open_project(&self, root: &Path, is_tree: bool) -> Option<OpenProject> {
        let request = Request {
            paths: if is_tree { vec![root.to_owned()] } else { Vec::new() },
            root: Some(root.to_owned()),
            ..self.template.clone()
        };
        let (workspace, config_error) = Workspace::open_leniently(request, self.interrupt.clone())
            .inspect_err(|error| show_error(error.to_string()))
            .ok()?;
        let events = self.events.clone();
        let wake = Arc::new(move || drop(events.send(Event::DiskChanged)));
        Some(OpenProject::new(workspace, config_error, wake))
    }

    pub fn poll_disk(&mut self) {
        self.projects.values_mut().for_each(OpenProject::poll_disk);
    }

    pub fn has_work(&self) -> bool {
        self.phase == Phase::Serving && self.projects.values().any(OpenProject::has_work)
    }

    pub fn work(&mut self) {
        let waiting = self.projects.values_mut().filter(|project| project.has_work());
        if let Some(project) = waiting.max_by_key(|project| project.has_edits()) {
            project.work();
        }
    }
}

fn folder_of(uri: &Uri) -> Option<PathBuf> {
    path_of(uri)?.canonicalize().ok()
}

pub fn show_error(message: String) {
    let message = format!("ciaobuild: {message}");
    notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
}
