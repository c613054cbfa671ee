//! The goals that the top level carries out itself.

use std::path::Path;

use crate::base::syntax::{Ast, Dialect, quote_atom, read_one, show_ast};
use crate::front::parse::terms::{as_atom, as_list, items, view};

pub enum Command {
    Help,
    Make,
    /// Shows the last answer whole.
    Whole,
    /// Says how far the last goal got before it failed.
    Why,
    /// Loads modules. Each string is the text of an import directive.
    Load(Vec<String>),
}

impl Command {
    pub fn of(text: &str) -> Option<Command> {
        let goal = read_one(text, &Dialect::default()).ok()?.term;
        // Advice gives an import as a directive, which may be pasted in.
        let goal = match view(&goal) {
            Some((":-", [directive])) => directive.clone(),
            _ => goal,
        };
        let (files, only) = match view(&goal) {
            Some(("whole", [])) => return Some(Command::Whole),
            Some(("why", [])) => return Some(Command::Why),
            Some(("help", [])) => return Some(Command::Help),
            Some(("make", [])) => return Some(Command::Make),
            Some(("use_module" | "ensure_loaded" | "consult", [files])) => (files, None),
            Some(("use_module", [file, only])) => (file, Some(only)),
            _ => (as_list(&goal).map(|_| &goal)?, None),
        };
        let only = only.map(|list| format!(", {}", show_ast(list, &[]))).unwrap_or_default();
        let import = |file| format!("use_module({}{only})", file_spec(file));
        Some(Command::Load(items(files).into_iter().map(import).collect()))
    }
}

pub fn import_of_file(file: &Path) -> String {
    format!("use_module({})", absolute(file))
}

/// The text of an import's file. An atom is a path from the current folder, and is made absolute;
/// anything else, such as `library(lists)`, stays as it is.
fn file_spec(file: &Ast) -> String {
    as_atom(file).map_or_else(|| show_ast(file, &[]), |name| absolute(Path::new(name.as_str())))
}

/// The absolute path of a file, as a quoted atom. Links in its folder are followed, as they are in
/// a project's root.
fn absolute(file: &Path) -> String {
    let path = std::path::absolute(file).unwrap_or_else(|_| file.into());
    let real = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    quote_atom(&real().unwrap_or_else(|| path.clone()).to_string_lossy()).into_owned()
}
