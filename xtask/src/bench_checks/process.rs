//! A client as a live process, and the processor time that it takes to obey a command.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Output, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
#[cfg(target_os = "linux")]
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

use super::grid::Configuration;
use super::project::Project;

/// A client program that waits for commands. Dropping it closes its input, and so ends it.
pub struct RunningClient {
    pub configuration: Configuration,
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl RunningClient {
    pub fn start(project: &Project, configuration: Configuration, flags: &[&str]) -> Result<Self> {
        let mut command = project.ciaobuild(&["run", "main.pl", "--no-cache"]);
        command
            .args(configuration.flags())
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        if !flags.is_empty() {
            command.stderr(Stdio::piped());
        }
        let mut process = command.spawn()?;
        let replies = BufReader::new(process.stdout.take().expect("its output is a pipe"));
        Ok(RunningClient { configuration, process, replies })
    }

    /// Sends a command, and gives the time that the client took to carry it out.
    pub fn send(&mut self, command: &str) -> Result<Duration> {
        let (line, mut reply) = (format!("{command}.\n"), String::new());
        let started = clock(&self.process)?;
        self.process.stdin.as_mut().expect("its input is a pipe").write_all(line.as_bytes())?;
        self.replies.read_line(&mut reply)?;
        let elapsed = clock(&self.process)? - started;
        ensure!(reply == "done\n", "{command} failed under {}", self.configuration.label());
        Ok(elapsed)
    }

    /// The peak of its resident memory so far, in KiB, on systems that tell.
    pub fn peak_memory(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        line.split_whitespace().next()?.parse().ok()
    }

    pub fn finish(self) -> Result<Output> {
        Ok(self.process.wait_with_output()?)
    }
}

/// The processor time that a process has used, which other work on the machine hardly changes.
#[cfg(target_os = "linux")]
fn clock(process: &Child) -> Result<Duration> {
    // While a process runs, its clock lags.
    let stat = format!("/proc/{}/stat", process.id());
    while std::fs::read_to_string(&stat)?.contains(") R ") {
        std::thread::yield_now();
    }
    // rustix cannot read the clock of another process.
    let (mut id, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both calls only write through the pointers, which are to live locals.
    let is_read = unsafe {
        libc::clock_getcpuclockid(process.id() as libc::pid_t, &mut id) == 0
            && libc::clock_gettime(id, &mut time) == 0
    };
    ensure!(is_read, "cannot read the processor time of a client");
    Ok(Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

/// The wall-clock time, which stands in for processor time on systems other than Linux.
#[cfg(not(target_os = "linux"))]
fn clock(_: &Child) -> Result<Duration> {
    Ok(std::time::UNIX_EPOCH.elapsed()?)
}

/// A guard that keeps this thread, and the processes that it starts, on the thread's current core
/// until it is dropped.
pub struct OneCore {
    #[cfg(target_os = "linux")]
    before: Option<CpuSet>,
}

impl OneCore {
    pub fn enter() -> OneCore {
        #[cfg(target_os = "linux")]
        {
            let (before, mut one) = (sched_getaffinity(None).ok(), CpuSet::new());
            one.set(sched_getcpu());
            // If the system refuses, the figures are only noisier.
            let _ = sched_setaffinity(None, &one);
            OneCore { before }
        }
        #[cfg(not(target_os = "linux"))]
        OneCore {}
    }
}

#[cfg(target_os = "linux")]
impl Drop for OneCore {
    fn drop(&mut self) {
        if let Some(before) = &self.before {
            let _ = sched_setaffinity(None, before);
        }
    }
}
