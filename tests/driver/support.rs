//! Small projects, views of a JSON report, and a command that keeps running.

use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::Value;
use walkdir::WalkDir;

use crate::common::Project;

/// How long to wait before a hang becomes a failure. It is far above what any test needs.
pub const TIMEOUT: Duration = Duration::from_secs(60);

pub const STACK: &str = "\
:- module(stack, [stack/1, new/1, push/3, top/2], [assertions, regtypes]).
:- hide empty/0.
:- hide on/2.
:- regtype stack/1.
stack(empty).
stack(on(Top, Rest)) :- int(Top), stack(Rest).
:- pred new(S) => stack(S).
new(empty).
:- pred push(X, S0, S) : (int(X), stack(S0)) => stack(S).
push(X, S0, on(X, S0)).
:- pred top(S, X) : stack(S) => int(X).
top(on(X, _), X).
";

pub const MAIN: &str = "\
:- module(main, [main/0]).
:- use_module(stack).
main :- new(S0), push(1, S0, S), top(S, X), write(X), nl.
";

pub fn stack_project() -> Project {
    Project::new(&[("stack.pl", STACK), ("main.pl", MAIN)])
}

/// A module that exports `NAME/0`, and calls that of each module in `imports`.
pub fn module(name: &str, imports: &[&str]) -> String {
    let mut text = format!(":- module({name}, [{name}/0], []).\n");
    let mut body = String::new();
    for import in imports {
        let called = import.trim_end_matches([')', '\'']).rsplit(['/', '(', '\'']).next().unwrap();
        text += &format!(":- use_module({import}).\n");
        body += &format!("{called}, ");
    }
    text + &format!("{name} :- {body}true.\n")
}

/// Makes a link, or atomically replaces what is at `path` by one.
pub fn link(project: &Project, path: &str, target: &str) {
    let (path, temporary) = (project.path(path), project.path(".new-link"));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(target, &temporary).unwrap();
    std::fs::rename(temporary, path).unwrap();
}

pub fn rebuilt(report: &Value) -> Vec<&str> {
    items(&report["modules"]["rebuilt"]).map(|name| name.as_str().unwrap()).collect()
}

pub fn total(report: &Value) -> u64 {
    report["modules"]["total"].as_u64().unwrap()
}

/// The findings of a report, each as `file:line code`.
pub fn findings(report: &Value) -> Vec<String> {
    let show = |it: &Value| format!("{}:{} {}", text(&it["file"]), it["line"], text(&it["code"]));
    items(&report["diagnostics"]).map(show).collect()
}

#[track_caller]
pub fn condition<'a>(report: &'a Value, predicate: &str, kind: &str) -> &'a Value {
    let found =
        items(&report["conditions"]).find(|it| it["predicate"] == predicate && it["kind"] == kind);
    found.unwrap_or_else(|| panic!("no {kind} condition of {predicate} in {report:#}"))
}

/// The part of a report that is the same from run to run.
pub fn stable(mut report: Value) -> Value {
    report["modules"]["rebuilt"].take();
    report
}

#[track_caller]
pub fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap_or_else(|| panic!("not an array: {array}")).iter()
}

#[track_caller]
pub fn text(string: &Value) -> &str {
    string.as_str().unwrap_or_else(|| panic!("not a string: {string}"))
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}

/// The entries of a project's cache, sorted.
pub fn cache_entries(project: &Project) -> Vec<PathBuf> {
    let all = WalkDir::new(project.path(".ciaobuild")).sort_by_file_name().into_iter().flatten();
    let files = all.filter(|entry| entry.file_type().is_file());
    files
        .filter(|it| it.file_name().to_string_lossy().contains('-'))
        .map(|it| it.into_path())
        .collect()
}

/// A command under `--watch`. Dropping it ends the process.
pub struct Watcher {
    pub child: Child,
    output: Receiver<String>,
    errors: Receiver<String>,
}

impl Watcher {
    pub fn start(project: &Project, args: &[&str]) -> Watcher {
        let mut command = project.command(&[args, &["--watch"]].concat());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let output = lines_of(child.stdout.take().unwrap());
        Watcher { output, errors: lines_of(child.stderr.take().unwrap()), child }
    }

    pub fn checking(project: &Project, flags: &[&str]) -> Watcher {
        Watcher::start(project, &[&["check", "--format", "json"], flags].concat())
    }

    #[track_caller]
    pub fn line(&self) -> String {
        self.output.recv_timeout(TIMEOUT).expect("a further line of output")
    }

    #[track_caller]
    pub fn round(&self) -> Value {
        serde_json::from_str(&self.line()).unwrap()
    }

    /// Waits for a round that `is_wanted` accepts. A change of several steps may be seen half done,
    /// in a round of its own.
    #[track_caller]
    pub fn round_where(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let mut last = Value::Null;
        while let Ok(line) = self.output.recv_timeout(TIMEOUT) {
            last = serde_json::from_str(&line).unwrap();
            if is_wanted(&last) {
                return last;
            }
        }
        panic!("no round was as expected; the last was {last:#}");
    }

    #[track_caller]
    pub fn error_with(&self, part: &str) {
        while !self.errors.recv_timeout(TIMEOUT).expect(part).contains(part) {}
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn lines_of(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    thread::spawn(move || lines.into_iter().try_for_each(|line| sender.send(line)));
    receiver
}
