//! Writing to the standard streams.

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Write};

use annotate_snippets::renderer::AnsiColor;
use anstream::{AutoStream, ColorChoice};

use super::exit::CommandError;
use crate::driver::project::describe_io_error;
use crate::tools::report::printable;

/// Whether to colour the standard output. This honours `NO_COLOR`, `CLICOLOR` and `CLICOLOR_FORCE`.
pub fn stdout_has_color() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub fn stderr_has_color() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes to the standard output, buffered, and flushes it.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), CommandError> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written
        .map_err(|error| format!("cannot write the output: {}", describe_io_error(&error)).into())
}

pub fn error(message: impl fmt::Display) {
    labelled("error", AnsiColor::BrightRed, &message.to_string());
}

pub fn warning(message: impl fmt::Display) {
    labelled("warning", AnsiColor::Yellow, &message.to_string());
}

/// Writes a line without a label to the standard error. A failure is ignored, since there is
/// nowhere to report it.
pub fn info(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{}", printable(message.to_string().trim_end()));
}

fn labelled(label: &str, color: AnsiColor, message: &str) {
    let style = color.on_default().bold();
    let _ =
        writeln!(anstream::stderr(), "{style}{label}{style:#}: {}", printable(message.trim_end()));
}

/// Clears the terminal for a new round. What was there stays in the scrollback.
pub fn clear_screen() {
    if io::stdout().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb") {
        let _ = print(|out| out.write_all(b"\x1b[2J\x1b[H"));
    }
}
