//! The settings of signals that have no safe interface.
#![allow(unsafe_code)]

use std::process::Command;

/// Lets `SIGPIPE` end the process. Rust ignores that signal by default, which would turn
/// `ciaobuild check | head` into an error message. The runtime blocks the signal while it writes to
/// any other pipe than a standard stream.
pub fn end_quietly_on_closed_pipe() {
    // SAFETY: restoring a signal's default action installs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Has the system kill the process that `command` starts as soon as the thread that started it
/// ends, even if this process is killed and runs no destructor.
#[cfg(target_os = "linux")]
pub fn kill_with_parent(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Signal, set_parent_process_death_signal};

    let ask_for_signal = || {
        // If the system refuses, the program is still worth running.
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        Ok(())
    };
    // SAFETY: between fork and exec the closure makes one system call, and neither allocates nor
    // locks.
    unsafe { command.pre_exec(ask_for_signal) };
}

/// Does nothing: only Linux can signal a process when its parent ends.
#[cfg(not(target_os = "linux"))]
pub fn kill_with_parent(_: &mut Command) {}
