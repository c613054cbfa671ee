//! Where goals come from: a line editor on a terminal, and plain lines anywhere else.

use crate::driver::cache::state_folder;
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::NameCompleter;
use super::keyboard::SingleKeyMode;
use super::tracer::action_of;
use crate::base::syntax::{Dialect, Reader, SentenceEnd, find_sentence_end};
use crate::base::{Name, SourceIndex};

const HISTORY_LENGTH: usize = 1000;

pub struct Input {
    /// The line editor, if the input is a terminal.
    editor: Option<Editor<NameCompleter, FileHistory>>,
    /// Whole lines that have been read, less the goals that were taken from them.
    pending: String,
    interrupt: Arc<AtomicBool>,
}

/// What the user wants after an answer.
pub enum Wish {
    Next,
    /// The same answer, with nothing left out.
    Whole,
    Stop,
}

enum Line {
    Text(String),
    /// The user pressed Ctrl-C, or typed bytes that are not UTF-8.
    Interrupted,
    End,
}

impl Input {
    /// Opens the standard input. On a terminal, Ctrl-C sets `interrupt` from now on; elsewhere it
    /// ends the process as usual.
    pub fn open(interrupt: Arc<AtomicBool>) -> Result<Input, String> {
        let editor = io::stdin().is_terminal().then(editor).transpose().map_err(unreadable)?;
        if editor.is_some() {
            let flag = interrupt.clone();
            ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed))
                .map_err(|error| format!("cannot handle Ctrl-C: {error}"))?;
        }
        Ok(Input { editor, pending: String::new(), interrupt })
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    /// Whether Ctrl-C came while the goal waited for input, and so ended it with an error.
    pub fn was_interrupted(&self) -> bool {
        self.interrupt.swap(false, Ordering::Relaxed)
    }

    /// Sets the names that Tab completes.
    pub fn set_completions(&mut self, names: Rc<BTreeSet<Name>>) {
        self.editor
            .iter_mut()
            .for_each(|editor| editor.set_helper(Some(NameCompleter(names.clone()))));
    }

    /// Reads the text up to the next full stop, or gives `None` at the end of the input. On a pipe
    /// the last goal may lack its full stop. With `skips_actions`, lines that were meant for the tracer,
    /// and that no port has asked for, are passed over.
    pub fn next_goal(&mut self, skips_actions: bool) -> Result<Option<String>, String> {
        let mut searched = 0;
        loop {
            if searched == 0 {
                // Skips a `;` that asked for another answer when there was none.
                let rest = self.pending.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
                self.pending = rest.into();
                if skips_actions && !self.is_terminal() && action_of(&self.pending).is_some() {
                    self.pending.clear();
                }
            }
            match find_sentence_end(&self.pending, searched) {
                SentenceEnd::At(end) => return Ok(Some(self.take(end))),
                SentenceEnd::Beyond(offset) => searched = offset,
            }
            let is_fresh = self.editor.is_some() && is_blank(&self.pending);
            if is_fresh {
                (self.pending, searched) = (String::new(), 0);
            }
            match self.line(if is_fresh { "?- " } else { "|  " })? {
                Line::Text(line) => self.pending += &line,
                Line::Interrupted => (self.pending, searched) = (String::new(), 0),
                Line::End if self.is_terminal() || is_blank(&self.pending) => return Ok(None),
                Line::End => return Ok(Some(self.take(self.pending.len()))),
            }
        }
    }

    /// Calls `show` to write an answer, and tells what the user wants next.
    pub fn after_answer(
        &mut self,
        show: impl FnOnce() -> Result<(), String>,
    ) -> Result<Wish, String> {
        // The mode changes first, or a quick key would be echoed.
        let keys = self.is_terminal().then(SingleKeyMode::start).transpose().map_err(unreadable)?;
        show()?;
        if let Some(keys) = keys {
            return Ok(match keys.next().map_err(unreadable)? {
                Some(b';' | b' ' | b'n' | b'\t') => Wish::Next,
                Some(b'w') => Wish::Whole,
                _ => Wish::Stop,
            });
        }
        if is_blank(&self.pending)
            && let Line::Text(line) = self.line("")?
        {
            self.pending = line;
        }
        let rest = self.pending.trim_start().strip_prefix(';').map(String::from);
        Ok(rest.map(|rest| self.pending = rest).map_or(Wish::Stop, |()| Wish::Next))
    }

    fn take(&mut self, end: usize) -> String {
        let goal: String = self.pending.drain(..end).collect();
        if let Some(editor) = &mut self.editor {
            // A history that cannot be kept is no reason to stop.
            let _ = editor.add_history_entry(goal.trim());
            let _ = history_file().map(|file| editor.append_history(&file));
        }
        goal
    }

    fn line(&mut self, prompt: &str) -> Result<Line, String> {
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            return Ok(
                match io::stdin().lock().read_until(b'\n', &mut bytes).map_err(unreadable)? {
                    0 => Line::End,
                    _ => Line::Text(format!(
                        "{}\n",
                        String::from_utf8_lossy(&bytes).trim_end_matches('\n')
                    )),
                },
            );
        };
        match editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(line + "\n")),
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Line::Interrupted)
            }
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(error)),
        }
    }
}

fn editor() -> rustyline::Result<Editor<NameCompleter, FileHistory>> {
    let config = Config::builder().max_history_size(HISTORY_LENGTH)?;
    let mut editor = Editor::with_config(config.completion_type(CompletionType::List).build())?;
    if let Some(file) = history_file() {
        let _ = file.parent().map(fs::create_dir_all);
        let _ = editor.load_history(&file);
    }
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    Some(state_folder()?.join("history"))
}

/// Whether the text holds nothing but layout and comments.
fn is_blank(text: &str) -> bool {
    Reader::new(text, SourceIndex::default()).next_sentence(&Dialect::default()).is_none()
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot read the input: {error}")
}
