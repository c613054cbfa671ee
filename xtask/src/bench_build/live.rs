//! How long a process that stays alive takes to answer an edit.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::expect_rebuilt;
use super::project::with_body_edit;

/// The pause between edits, as when a person makes them.
const PAUSE: Duration = Duration::from_millis(400);

struct LiveProcess {
    child: Child,
    output: BufReader<ChildStdout>,
}

/// Times edits under `--watch`, from the write of the file to the end of the report.
pub fn watched_edits(command: Command, file: &Path, count: usize) -> Result<Vec<Duration>> {
    let text = fs::read_to_string(file)?;
    let mut watcher = LiveProcess::start(command)?;
    watcher.line()?;
    let times = (1..=count).map(|number| {
        thread::sleep(PAUSE);
        let start = Instant::now();
        fs::write(file, with_body_edit(&text, number))?;
        let report = watcher.line()?;
        let time = start.elapsed();
        expect_rebuilt(report.as_bytes(), 1).map(|_| time)
    });
    let times = times.collect();
    fs::write(file, text)?;
    times
}

/// Times edits in the language server, from `didChange` to the diagnostics of that version.
pub fn typed_edits(
    command: Command,
    root: &Path,
    file: &Path,
    count: usize,
) -> Result<Vec<Duration>> {
    let text = fs::read_to_string(file)?;
    let uri = |path: &Path| format!("file://{}", path.display());
    let mut server = LiveProcess::start(command)?;
    let params = json!({ "rootUri": uri(root), "capabilities": {} });
    server.send(json!({ "id": 0, "method": "initialize", "params": params }))?;
    let item = json!({ "uri": uri(file), "languageId": "prolog", "version": 0, "text": text });
    server.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": item } }))?;
    let times = (1..=count).map(|version| {
        thread::sleep(PAUSE);
        let params = json!({
            "textDocument": { "uri": uri(file), "version": version },
            "contentChanges": [{ "text": with_body_edit(&text, version) }],
        });
        let start = Instant::now();
        server.send(json!({ "method": "textDocument/didChange", "params": params }))?;
        while server.message()?["params"]["version"] != version {}
        Ok(start.elapsed())
    });
    times.collect()
}

impl LiveProcess {
    fn start(mut command: Command) -> Result<LiveProcess> {
        let mut child = command.spawn()?;
        Ok(LiveProcess { output: BufReader::new(child.stdout.take().expect("it is piped")), child })
    }

    fn line(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.output.read_line(&mut line)? > 0, "the process ended");
        Ok(line)
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        Ok(self.child.stdin.as_mut().expect("it is piped").write_all(framed.as_bytes())?)
    }

    fn message(&mut self) -> Result<Value> {
        let header = self.line()?;
        let length = header.strip_prefix("Content-Length:").context("expected a header")?;
        let mut body = vec![0; length.trim().parse()?];
        self.line()?;
        self.output.read_exact(&mut body)?;
        Ok(serde_json::from_slice(&body)?)
    }
}

impl Drop for LiveProcess {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
