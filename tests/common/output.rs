//! What a process printed, and how it ended.

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// How long to wait before a hang becomes a failure. It is far above what any test needs.
const TIMEOUT: Duration = Duration::from_secs(180);

pub struct Output {
    command: String,
    /// The exit code, or `None` if a signal ended the process.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Runs any command to its end, with `input` on its standard input.
    pub fn of(command: &mut Command, input: &str) -> Output {
        let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        stdin.write_all(input.as_bytes()).unwrap();
        stdin.rewind().unwrap();
        command
            .stdin(stdin)
            .stdout(stdout.try_clone().unwrap())
            .stderr(stderr.try_clone().unwrap());
        let mut child =
            command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let pid = Pid::from_child(&child);
        let (ended, end) = mpsc::channel();
        thread::spawn(move || ended.send(child.wait().unwrap()));
        let Ok(status) = end.recv_timeout(TIMEOUT) else {
            // The child is not reaped yet, so the id is still its own.
            let _ = kill_process(pid, Signal::KILL);
            panic!("{command:?} did not end within {TIMEOUT:?}");
        };
        Output {
            command: format!("{command:?}"),
            code: status.code(),
            stdout: text_of(stdout),
            stderr: text_of(stderr),
        }
    }

    #[track_caller]
    pub fn expect_code(self, code: i32) -> Output {
        assert!(self.code == Some(code), "expected exit code {code}\n{self}");
        self
    }

    /// The standard output of a process that has to have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        self.expect_code(0).stdout
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }

    /// One count from the line that `--stats` ends stderr with.
    #[track_caller]
    pub fn stat(&self, name: &str) -> u64 {
        let line = self.stderr.lines().last().unwrap_or_default();
        let count = serde_json::from_str::<Value>(line).ok().and_then(|stats| stats[name].as_u64());
        count.unwrap_or_else(|| panic!("no count of {name}\n{self}"))
    }
}

fn text_of(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().unwrap();
    file.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Output { command, code, stdout, stderr } = self;
        write!(f, "{command}\nexit: {code:?}\n--- stdout\n{stdout}--- stderr\n{stderr}")
    }
}
