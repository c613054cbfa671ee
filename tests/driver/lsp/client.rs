//! An editor's side of the protocol, over the server's standard streams.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::common::Project;
use crate::support::{TIMEOUT, items, text};

pub struct Editor<'a> {
    project: &'a Project,
    pub server: Child,
    messages: Receiver<Message>,
    /// The notifications that arrived while the editor waited for something else.
    notifications: Vec<Notification>,
    /// The diagnostics that the editor would be showing, by URI.
    shown: BTreeMap<String, Value>,
    /// The counter that numbers both requests and versions.
    counter: i32,
}

impl<'a> Editor<'a> {
    pub fn start(project: &'a Project) -> Editor<'a> {
        Editor::start_in(project, "")
    }

    /// Starts an editor whose workspace is a folder of the project.
    pub fn start_in(project: &'a Project, folder: &str) -> Editor<'a> {
        let mut command = project.command(&["lsp"]);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        let read = std::iter::from_fn(move || Message::read(&mut output).ok()?);
        thread::spawn(move || read.into_iter().try_for_each(|it| sender.send(it).map_err(drop)));
        let (notifications, shown) = Default::default();
        let mut editor = Editor { project, server, messages, notifications, shown, counter: 0 };
        editor.request("initialize", json!({ "rootUri": editor.uri(folder), "capabilities": {} }));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, path: &str) -> String {
        uri(&self.project.path(path))
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params).into());
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap()
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.counter += 1;
        self.send(Request::new(self.counter.into(), method.into(), params).into());
        loop {
            match self.receive().expect(method) {
                Message::Response(response) => return response.response_result,
                Message::Notification(notification) => self.notifications.push(notification),
                Message::Request(request) => panic!("unexpected {request:?}"),
            }
        }
    }

    /// A request about a place, in the shape that every such request accepts.
    #[track_caller]
    pub fn ask(&mut self, method: &str, path: &str, (line, character): (u32, u32)) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": { "uri": self.uri(path) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Makes the changes of a workspace edit on disk. Columns are taken for bytes.
    pub fn apply(&self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap_or_else(|| panic!("no edit: {edit}"))
        {
            let path = uri.strip_prefix(&self.uri("")).unwrap();
            let old = self.project.read(path);
            let offset = |at: &Value| {
                let lines = old.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
                lines.map(str::len).sum::<usize>() + at["character"].as_u64().unwrap() as usize
            };
            let mut new = old.clone();
            for edit in Vec::from_iter(items(edits)).into_iter().rev() {
                new.replace_range(
                    offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
                    text(&edit["newText"]),
                );
            }
            self.project.write(path, new);
        }
    }

    /// The position at which a text first occurs in a file on disk.
    pub fn find(&self, path: &str, part: &str) -> (u32, u32) {
        let source = self.project.read(path);
        let before =
            &source[..source.find(part).unwrap_or_else(|| panic!("no {part:?} in {path}"))];
        (before.matches('\n').count() as u32, before.rsplit('\n').next().unwrap().len() as u32)
    }

    /// Opens a document, and returns the diagnostics of its text.
    pub fn open(&mut self, path: &str, text: &str) -> Vec<Value> {
        let item =
            json!({ "uri": self.uri(path), "languageId": "prolog", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics_where(path, |params| params["version"] == 0)
    }

    pub fn close(&mut self, path: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(path) } }));
    }

    /// Replaces a document's text without waiting for diagnostics, and returns the new version.
    pub fn type_in(&mut self, path: &str, text: &str) -> i32 {
        self.counter += 1;
        let document = json!({ "uri": self.uri(path), "version": self.counter });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", params);
        self.counter
    }

    /// Replaces a document's text, and returns the diagnostics of the new text.
    pub fn change(&mut self, path: &str, text: &str) -> Vec<Value> {
        let version = self.type_in(path, text);
        self.diagnostics_where(path, |params| params["version"] == version)
    }

    pub fn diagnostics_where(
        &mut self,
        path: &str,
        is_wanted: impl Fn(&Value) -> bool,
    ) -> Vec<Value> {
        let uri = self.uri(path);
        let params = self.notification("textDocument/publishDiagnostics", |params| {
            params["uri"] == uri && is_wanted(params)
        });
        items(&params["diagnostics"]).cloned().collect()
    }

    pub fn notification(&mut self, method: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let matches = |it: &Notification| it.method == method && is_wanted(&it.params);
            if let Some(index) = self.notifications.iter().position(matches) {
                return self.notifications.remove(index).params;
            }
            match self.receive() {
                Some(Message::Notification(notification)) => self.notifications.push(notification),
                other => panic!("expected {method}, got {other:?} after {:?}", self.notifications),
            }
        }
    }

    /// Waits until the editor shows exactly these diagnostics, each as `path code`.
    #[track_caller]
    pub fn comes_to_show(&mut self, expected: &[&str]) {
        // The response comes after whatever the earlier messages have cleared.
        self.try_request("$/nothing", Value::Null).unwrap_err();
        let top = self.uri("");
        loop {
            let shown = Vec::from_iter(self.shown.iter().flat_map(|(uri, list)| {
                let path = uri.strip_prefix(&top).unwrap_or(uri);
                items(list).map(move |it| format!("{path} {}", text(&it["code"])))
            }));
            if shown == expected {
                return self.notifications.clear();
            }
            assert!(self.receive().is_some(), "expected {expected:?}, but it shows {shown:?}");
        }
    }

    fn receive(&mut self) -> Option<Message> {
        let message = self.messages.recv_timeout(TIMEOUT).ok()?;
        if let Message::Notification(Notification { method, params }) = &message
            && method == "textDocument/publishDiagnostics"
        {
            self.shown.insert(text(&params["uri"]).to_owned(), params["diagnostics"].clone());
        }
        Some(message)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn uri(path: &Path) -> String {
    format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
}
