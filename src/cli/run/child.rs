//! Under `--watch` the program runs in a process of its own, from the objects just cached. That
//! way a change can end it even while it waits for input, and its `halt/1` ends only itself.

use std::process::{self, Command};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{env, io};

use crate::cli::exit::CommandError;
use crate::cli::{signals, terminal};
use crate::driver::project::describe_io_error;

/// How often a running program is asked whether it has ended.
const POLL: Duration = Duration::from_millis(50);

/// The process that runs the program under `--watch`. Dropping it kills the process.
pub struct Child {
    stop: Sender<()>,
    supervisor: Option<JoinHandle<()>>,
}

impl Child {
    /// Runs this command line again, without `--watch`.
    pub fn start() -> Result<Child, CommandError> {
        let mut process = spawn()
            .map_err(|error| format!("cannot start the program: {}", describe_io_error(&error)))?;
        let (stop, stopped) = mpsc::channel();
        let supervisor = thread::spawn(move || {
            while stopped.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if let Ok(Some(status)) = process.try_wait() {
                    return terminal::info(format!("[{status}; waiting for a change]"));
                }
            }
            let _ = process.kill().and_then(|()| process.wait());
        });
        Ok(Child { stop, supervisor: Some(supervisor) })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.supervisor.take().map(JoinHandle::join);
    }
}

fn spawn() -> io::Result<process::Child> {
    let mut arguments: Vec<_> = env::args_os().skip(1).collect();
    if let Some(flag) = arguments.iter().position(|argument| argument == "--watch") {
        arguments.remove(flag);
    }
    let mut command = Command::new(env::current_exe()?);
    // The program must not outlive a watcher that is killed.
    signals::kill_with_parent(&mut command);
    command.args(arguments).spawn()
}
