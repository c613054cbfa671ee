//! The standard input outside the line editor: single keys, and what a running goal reads.

use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::stdio::stdin;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

/// How long one wait for a key lasts, 50 ms. A goal that reads looks for an interrupt this often.
const POLL_TIMEOUT: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

/// The standard input of a running goal. It hands over a line at a time, so that a goal never
/// consumes the goals that follow it.
pub struct ProgramInput {
    interrupt: Arc<AtomicBool>,
}

impl ProgramInput {
    pub fn new(interrupt: Arc<AtomicBool>) -> ProgramInput {
        ProgramInput { interrupt }
    }
}

impl Read for ProgramInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if io::stdin().is_terminal() {
            while !is_ready() {
                if self.interrupt.load(Ordering::Relaxed) {
                    return Err(io::Error::other("interrupted"));
                }
            }
            return read_unbuffered(buffer);
        }
        let mut stdin = io::stdin().lock();
        let line = stdin.fill_buf()?.split_inclusive(|&byte| byte == b'\n').next();
        let count = line.unwrap_or_default().read(buffer)?;
        stdin.consume(count);
        Ok(count)
    }
}

/// A guard that makes the terminal hand over each key at once, without echo, until it is dropped.
pub struct SingleKeyMode {
    /// The terminal's earlier settings, which `drop` restores.
    saved: Termios,
}

impl SingleKeyMode {
    pub fn start() -> io::Result<SingleKeyMode> {
        let saved = termios::tcgetattr(stdin())?;
        let mut raw = saved.clone();
        raw.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG);
        // A read returns as soon as there is one byte, and has no time limit.
        raw.special_codes[SpecialCodeIndex::VMIN] = 1;
        raw.special_codes[SpecialCodeIndex::VTIME] = 0;
        set_mode(&raw);
        Ok(SingleKeyMode { saved })
    }

    /// The first byte of the next key. `None` at the end of the input.
    pub fn next(&self) -> io::Result<Option<u8>> {
        const ESCAPE: u8 = 0x1b;
        let mut byte = [0];
        let count = read_unbuffered(&mut byte)?;
        if byte == [ESCAPE] && is_ready() {
            // The rest of an arrow key is not the start of the next goal.
            read_unbuffered(&mut [0; 8])?;
        }
        Ok((count == 1).then_some(byte[0]))
    }
}

impl Drop for SingleKeyMode {
    fn drop(&mut self) {
        set_mode(&self.saved);
    }
}

/// Changes the terminal's settings at once. If it refuses, keys are still read, a line at a time.
fn set_mode(mode: &Termios) {
    let _ = termios::tcsetattr(stdin(), OptionalActions::Now, mode);
}

/// Waits up to `POLL_TIMEOUT` for input, and tells whether a read would now return at once. A
/// signal ends the wait with `false`.
fn is_ready() -> bool {
    let mut wanted = [PollFd::from_borrowed_fd(stdin(), PollFlags::IN)];
    poll(&mut wanted, Some(&POLL_TIMEOUT)).is_ok_and(|ready| ready > 0)
}

/// Reads straight from the descriptor. `io::stdin` would read ahead into its own buffer, where the
/// line editor cannot see the keys.
fn read_unbuffered(buffer: &mut [u8]) -> io::Result<usize> {
    Ok(rustix::io::read(stdin(), buffer)?)
}
