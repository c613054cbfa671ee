//! The standard input outside the line editor: single keys, and what a running goal reads.

use std::io::{self, BufRead, IsTerminal, Read};
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How often a wait for the keyboard looks for an interrupt, in milliseconds.
const PATIENCE: libc::c_int = 50;

/// Hands over a line at a time, so that a goal never takes the goals that follow it.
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

/// While it lives, the terminal hands over each key at once, and shows none.
pub struct SingleKeys(libc::termios);

impl SingleKeys {
    pub fn start() -> io::Result<SingleKeys> {
        let mut usual = MaybeUninit::uninit();
        // SAFETY: `tcgetattr` fills the structure in whenever it succeeds.
        let usual = match unsafe { libc::tcgetattr(libc::STDIN_FILENO, usual.as_mut_ptr()) } {
            // SAFETY: it has succeeded.
            0 => unsafe { usual.assume_init() },
            _ => return Err(io::Error::last_os_error()),
        };
        let mut raw: libc::termios = usual;
        raw.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
        (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
        set_mode(&raw);
        Ok(SingleKeys(usual))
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

impl Drop for SingleKeys {
    fn drop(&mut self) {
        set_mode(&self.0);
    }
}

fn set_mode(mode: &libc::termios) {
    // SAFETY: it only reads the structure.
    unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, mode) };
}

fn is_ready() -> bool {
    let mut wanted = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: it is given one structure, which outlives the call.
    unsafe { libc::poll(&mut wanted, 1, PATIENCE) > 0 }
}

/// The buffer of `io::stdin` would keep keys from the line editor.
fn read_unbuffered(buffer: &mut [u8]) -> io::Result<usize> {
    // SAFETY: it writes no more bytes than the buffer holds.
    let count = unsafe { libc::read(libc::STDIN_FILENO, buffer.as_mut_ptr().cast(), buffer.len()) };
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}
