//! Runs programs in a `ciaobuild soak-worker` process, which outlives many of them.
//! A crash or a hang ends only that process, and the next run starts another.

use std::fmt;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use crate::protocol::Request;
pub use crate::protocol::{Reply, Termination};

/// The most calls that a plain run may make. It is far more than any terminating program needs.
const CALL_LIMIT: u64 = 500_000;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Configuration {
    pub mode: &'static str,
    pub shallow: bool,
    pub memo: bool,
    pub audit: bool,
    pub overlooked_route: Option<&'static str>,
    /// Whether the engine collects garbage at every call.
    pub stressed: bool,
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variable = if self.stressed { "CIAOBUILD_GC_STRESS=1 " } else { "" };
        write!(f, "{variable}--mode {}", self.mode)?;
        [(!self.shallow, "--no-shallow"), (!self.memo, "--no-memo"), (self.audit, "--audit")]
            .iter()
            .filter(|(given, _)| *given)
            .try_for_each(|(_, flag)| write!(f, " {flag}"))
    }
}

pub struct Worker {
    binary: PathBuf,
    /// The ordinary process, and the stressed one.
    processes: [Option<(Child, BufReader<ChildStdout>)>; 2],
}

impl Worker {
    pub fn new(binary: &Path) -> Result<Worker> {
        let trial = Command::new(binary).arg("soak-worker").output();
        let trial = trial.with_context(|| format!("cannot start {}", binary.display()))?;
        ensure!(
            trial.status.success(),
            "{} was built with neither debug assertions nor the feature `internals`",
            binary.display()
        );
        Ok(Worker { binary: binary.to_owned(), processes: [None, None] })
    }

    pub fn run(&mut self, files: &[(String, String)], options: Configuration) -> Result<Reply> {
        let slot = usize::from(options.stressed);
        let (mut child, mut replies) = match self.processes[slot].take() {
            Some(process) => process,
            None => self.start(options.stressed)?,
        };
        // What the plain run manages within the limit, an audit must manage too.
        let is_plain = options == crate::compare::oracle_of(options);
        let call_limit = if is_plain { CALL_LIMIT } else { 4 * CALL_LIMIT };
        let request = Request { files: files.to_vec(), options, call_limit };
        let request = serde_json::to_string(&request)? + "\n";
        child.stdin.as_mut().expect("its input is a pipe").write_all(request.as_bytes())?;
        let mut reply = String::new();
        replies.read_line(&mut reply)?;
        if reply.ends_with('\n') {
            self.processes[slot] = Some((child, replies));
            return serde_json::from_str(&reply).context("the worker's reply is malformed");
        }
        Ok(Reply { termination: Termination::Crash(child.wait()?.to_string()), ..Reply::default() })
    }

    fn start(&self, stressed: bool) -> Result<(Child, BufReader<ChildStdout>)> {
        let mut command = Command::new(&self.binary);
        command.arg("soak-worker").stdin(Stdio::piped()).stdout(Stdio::piped());
        // Clearing huge pages is a waste on programs this small.
        command.env("MIMALLOC_ALLOW_THP", "0");
        command.envs(stressed.then_some(("CIAOBUILD_GC_STRESS", "1")));
        let mut child = command.spawn().context("cannot start a worker")?;
        let replies = BufReader::new(child.stdout.take().expect("its output is a pipe"));
        Ok((child, replies))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes its input, at the end of which it exits.
        for (child, _) in self.processes.iter_mut().flatten() {
            child.wait().ok();
        }
    }
}
