//! `ciaobuild repl` on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rustix::fs::{Mode, OFlags};
use rustix::process::{ioctl_tiocsctty, setsid};
use rustix::pty::{self, OpenptFlags};

use crate::common::Project;
use crate::repl::BOXES;

/// How long to wait before a hang becomes a failure.
const TIMEOUT: Duration = Duration::from_secs(120);

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < TIMEOUT, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

/// The master and the slave of a new pseudo-terminal.
fn open_pseudo_terminal() -> (File, File) {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&master).unwrap();
    pty::unlockpt(&master).unwrap();
    let path = pty::ptsname(&master, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    (master.into(), rustix::fs::open(path, flags, Mode::empty()).unwrap().into())
}

struct Terminal {
    child: Child,
    keyboard: File,
    /// What has been shown since the last text that was expected.
    screen: Arc<Mutex<Vec<u8>>>,
}

impl Terminal {
    fn start(project: &Project, args: &[&str]) -> Terminal {
        let (keyboard, slave) = open_pseudo_terminal();
        let mut command = project.command(args);
        command.env("TERM", "xterm").env("XDG_STATE_HOME", project.path("state"));
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        // Ctrl-C signals a process only through its controlling terminal.
        let take_terminal = || Ok(setsid().and_then(|_| ioctl_tiocsctty(rustix::stdio::stdin()))?);
        // SAFETY: between fork and exec the closure makes two system calls, and neither allocates
        // nor locks.
        unsafe { command.pre_exec(take_terminal) };
        let screen = Arc::new(Mutex::new(Vec::new()));
        let (mut output, shared) = (keyboard.try_clone().unwrap(), screen.clone());
        thread::spawn(move || {
            let mut bytes = [0; 1024];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                shared.lock().unwrap().extend(&bytes[..count]);
            }
        });
        let mut terminal = Terminal { child: command.spawn().unwrap(), keyboard, screen };
        terminal.press("", &["?- "]);
        terminal
    }

    /// Types, and waits for each text in turn.
    #[track_caller]
    fn press(&mut self, keys: &str, texts: &[&str]) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        for text in texts {
            wait_until(&format!("{text:?} is shown"), || {
                let mut screen = self.screen.lock().unwrap();
                let found = screen.windows(text.len()).position(|part| part == text.as_bytes());
                found.map(|start| screen.drain(..start + text.len())).is_some()
            });
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn keys_step_through_answers_interrupt_goals_and_recall_them() {
    const CTRL_C: &str = "\x03";
    let project = Project::new(&[("boxes.pl", BOXES)]);
    let mut terminal = Terminal::start(&project, &["repl", "boxes.pl"]);
    terminal.press("member(X,\r", &["|  "]);
    terminal.press("[1, 2, 3]).\r", &["X = 1 "]);
    terminal.press(";", &[";\r\nX = 2 "]);
    terminal.press("\r", &[".\r\n", "?- "]);

    terminal.press("X is 6 * 7, print(X), nl, repeat, catch(fail, _, true).\r", &["42"]);
    terminal.press(CTRL_C, &["interrupted", "?- "]);
    terminal.press("X is 7 * 8, print(X), nl, read(_).\r", &["56"]);
    terminal.press(CTRL_C, &["interrupted", "?- "]);
    terminal.press("unfinished(\r", &["|  "]);
    terminal.press(CTRL_C, &["?- "]);

    terminal.press("wra\t(5, B).\r", &["B = boxes:box(5).", "?- "]);
    terminal.press("\x04", &[]);
    assert!(terminal.child.wait().unwrap().success());
    Terminal::start(&project, &["repl", "boxes.pl"]).press("\x1b[A\r", &["B = boxes:box(5)."]);
}

#[test]
fn a_file_that_does_not_compile_can_be_mended() {
    let project = Project::new(&[("boxes.pl", &format!("{BOXES}oops(.\n"))]);
    let mut terminal = Terminal::start(&project, &["repl", "boxes.pl"]);
    terminal.press("X is 6 * 7.\r", &["X = 42.", "?- "]);
    project.write("boxes.pl", BOXES);
    terminal.press("make.\r", &["true.", "?- "]);
    terminal.press("wrap(1, B).\r", &["B = boxes:box(1)."]);
}

#[test]
fn single_keys_drive_the_tracer_and_show_an_answer_whole() {
    let project = Project::new(&[("boxes.pl", BOXES)]);
    let mut terminal = Terminal::start(&project, &["repl", "boxes.pl"]);
    terminal.press("trace, wrap(1, B), unwrap(B, X).\r", &["Call: (1) wrap(1,_1) ? "]);
    terminal.press("s", &["skip", "Exit: (1) wrap(1,boxes:box(1)) ? "]);
    terminal.press(" ", &["creep", "Call: (1) unwrap(", "? "]);
    terminal.press("\r", &["Call: (2) inside(", "at boxes.pl:8 ? "]);
    terminal.press("x", &["help", "retry", "Call: (2) inside(", "? "]);
    terminal.press("\x03", &["abort", "interrupted", "?- "]);
    terminal.press("wrap(2, B).\r", &["Call: (1) wrap(2,", "? "]);
    terminal.press("n", &["B = boxes:box(2).", "?- "]);

    terminal.press("findall(N, between(1, 999, N), L) ; true.\r", &["|...] "]);
    terminal.press("w", &["998,999] "]);
    terminal.press("\r", &["?- "]);
}
