//! The server in this process, where a test can send any bytes and hold any stage.

mod malformed;
mod slow_modules;

use std::io::{self, BufReader, PipeWriter, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::replica::WorkspaceTemplate;
use super::serve_on;
use super::transport::Client;
use crate::driver::pipeline::{StageHook, on_large_stack};
use crate::driver::project::{CacheChoice, Request};

/// How long to wait before a hang becomes a failure. It is far above what any test needs.
const TIMEOUT: Duration = Duration::from_secs(60);

const GOOD: &str = ":- module(_, [p/0], []).\np.\n";
const BAD: &str = ":- module(_, [p/0], []).\np :- missing.\n";

struct Connection {
    folder: TempDir,
    input: PipeWriter,
    output: Receiver<Value>,
    /// The messages that came while the test waited for another.
    skipped: Vec<Value>,
    counter: i64,
}

/// The server's output. It relies on each message being written whole.
struct Frames(mpsc::Sender<Value>);

impl Write for Frames {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (header, body) = str::from_utf8(bytes).unwrap().split_once("\r\n\r\n").unwrap();
        assert_eq!(header, format!("Content-Length: {}", body.len()));
        let _ = self.0.send(serde_json::from_str(body).unwrap());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

impl Connection {
    /// Starts a server with one thread for each build, and does not initialize it.
    fn start(files: &[(&str, &str)], on_stage: Option<StageHook>) -> Connection {
        let folder = TempDir::with_prefix("ciaobuild-test-").unwrap();
        files.iter().for_each(|(path, text)| fs::write(folder.path().join(path), text).unwrap());
        let ((reader, input), (sender, output)) = (io::pipe().unwrap(), mpsc::channel());
        let request = Request { cache: CacheChoice::Off, jobs: Some(1), ..Request::default() };
        let template = WorkspaceTemplate { request, on_stage };
        let serve = || serve_on(BufReader::new(reader), Client::new(Frames(sender)), template);
        thread::spawn(|| on_large_stack(serve));
        Connection { folder, input, output, skipped: Vec::new(), counter: 0 }
    }

    fn initialized(files: &[(&str, &str)], on_stage: Option<StageHook>) -> Connection {
        let mut connection = Connection::start(files, on_stage);
        connection.request("initialize", json!({ "rootUri": connection.uri("") }));
        connection
    }

    fn uri(&self, path: &str) -> String {
        format!("file://{}/{path}", self.folder.path().display())
    }

    fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    fn send(&mut self, message: &Value) {
        self.write(&frame(message.to_string().as_bytes()));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Sends a request, and returns its id.
    fn start_request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = json!(format!("request {}", self.counter));
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        id
    }

    #[track_caller]
    fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start_request(method, params);
        self.response(&id)
    }

    #[track_caller]
    fn response(&mut self, id: &Value) -> Value {
        self.message(|it| it.get("id") == Some(id))
    }

    #[track_caller]
    fn message(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.skipped.iter().position(&is_wanted) {
                return self.skipped.remove(index);
            }
            match self.output.recv_timeout(TIMEOUT) {
                Ok(message) => self.skipped.push(message),
                Err(error) => panic!("{error}, after {:?}", self.skipped),
            }
        }
    }

    /// Parameters about the start of a file's second line, which every such request accepts.
    fn place(&self, path: &str) -> Value {
        let position = json!({ "line": 1, "character": 0 });
        json!({
            "textDocument": { "uri": self.uri(path) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    /// Opens a document or changes it, and returns its new version.
    fn edit(&mut self, path: &str, changes: Value) -> i64 {
        self.counter += 1;
        let document = json!({ "uri": self.uri(path), "version": self.counter });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
        self.counter
    }

    /// The codes of the diagnostics for one version of a document.
    #[track_caller]
    fn codes(&mut self, version: i64) -> Vec<String> {
        let message = self.message(|it| it["params"]["version"] == version);
        let diagnostics = message["params"]["diagnostics"].as_array().unwrap();
        diagnostics.iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    fn check(&mut self, path: &str, text: &str) -> Vec<String> {
        let version = self.edit(path, json!([{ "text": text }]));
        self.codes(version)
    }

    /// The ids and error codes of the responses to all that was sent so far and needs no job.
    #[track_caller]
    fn take_responses(&mut self) -> Vec<(Value, Option<i64>)> {
        self.request("$/last", Value::Null);
        let all = self.skipped.extract_if(.., |it| it.get("id").is_some());
        all.map(|it| (it["id"].clone(), it["error"]["code"].as_i64())).collect()
    }
}

const DOCUMENT_REQUESTS: [&str; 7] = [
    "textDocument/hover",
    "textDocument/inlayHint",
    "textDocument/codeAction",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentSymbol",
    "textDocument/completion",
];
