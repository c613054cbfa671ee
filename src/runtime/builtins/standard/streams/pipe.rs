//! Writing to a pipe whose reader may be gone, without being killed for it.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileTypeExt;

/// Whether a write to this file can raise `SIGPIPE`.
pub fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|it| it.file_type().is_fifo() || it.file_type().is_socket())
}

/// Writes with `SIGPIPE` blocked in this thread, and discards that signal if the write raises it. The
/// signal's action is left alone: it still ends a process whose standard output has closed.
pub fn write_all(mut pipe: &File, bytes: &[u8]) -> io::Result<()> {
    // SAFETY: zeros are a valid `sigset_t`, and each call only reads or fills the sets that it is
    // lent. `sigwait` returns at once, since it is called only for a signal that is pending.
    unsafe {
        let [mut only_pipe, mut before, mut pending]: [libc::sigset_t; 3] = std::mem::zeroed();
        libc::sigemptyset(&mut only_pipe);
        libc::sigaddset(&mut only_pipe, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &only_pipe, &mut before);
        let outcome = pipe.write_all(bytes);
        // A write that is cut short raises the signal too, even if a new reader then takes the rest.
        libc::sigpending(&mut pending);
        if libc::sigismember(&pending, libc::SIGPIPE) == 1 {
            libc::sigwait(&only_pipe, &mut 0);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        outcome
    }
}
