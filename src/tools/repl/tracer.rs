//! The tracer's console: ports go to the standard error, and actions come from the standard input.

use std::io::{self, BufRead, IsTerminal, Write};

use super::keyboard::SingleKeyMode;
use crate::runtime::{TraceAction, TraceConsole};
use crate::tools::report::printable;

pub struct StandardConsole;

impl TraceConsole for StandardConsole {
    fn show(&mut self, line: &str) {
        write(&format!("{line}\n"));
    }

    fn ask(&mut self, line: &str) -> TraceAction {
        // The mode changes first, or a quick key would be echoed.
        let keys = io::stdin().is_terminal().then(SingleKeyMode::start);
        write(&format!("{line} ? "));
        let action = match keys {
            Some(keys) => pressed(keys.and_then(|keys| keys.next()).ok().flatten()),
            None => piped().unwrap_or(TraceAction::Creep),
        };
        let name = TraceAction::ALL.iter().find(|it| it.0 == action).map_or("", |it| it.2);
        self.show(name);
        action
    }
}

/// A failure is ignored, since there is nowhere to report it.
fn write(text: &str) {
    let _ = io::stderr().write_all(printable(text).as_bytes());
}

fn pressed(key: Option<u8>) -> TraceAction {
    const CTRL_C: u8 = 3;
    const CTRL_D: u8 = 4;
    match key {
        None | Some(CTRL_C | CTRL_D) => TraceAction::Abort,
        Some(key) => action_of(&char::from(key).to_string()).unwrap_or(TraceAction::Help),
    }
}

/// Takes the next line of a pipe, if it is an action. Any other line is left for the goal to read, or
/// to be the next goal.
fn piped() -> Option<TraceAction> {
    let mut stdin = io::stdin().lock();
    let line = stdin.fill_buf().ok()?.split_inclusive(|&byte| byte == b'\n').next()?;
    let (action, length) = (action_of(std::str::from_utf8(line).ok()?)?, line.len());
    stdin.consume(length);
    Some(action)
}

/// The action that has this key or name.
pub fn action_of(text: &str) -> Option<TraceAction> {
    match text.trim() {
        "" => Some(TraceAction::Creep),
        "?" => Some(TraceAction::Help),
        text => {
            let is_meant = |key: char, name| text == name || text.chars().eq([key]);
            TraceAction::ALL.iter().find(|it| is_meant(it.1, it.2)).map(|it| it.0)
        }
    }
}
