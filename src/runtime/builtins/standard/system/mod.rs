//! The operating system: files, directories, time, the environment and child processes.

mod children;
mod files;
mod local_time;
mod process;

use std::cell::Cell as Flag;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, io};

pub use children::ROWS as CHILD_ROWS;
pub use files::ROWS as FILE_ROWS;
pub use process::ROWS as PROCESS_ROWS;

use super::streams::io_error;
use crate::runtime::engine::{Cell, Machine, Raise};

/// A program's working directory and variables. They are its own, since one process may run
/// many programs: changing them leaves those of the process alone.
#[derive(Default)]
pub struct Environment {
    /// The working directory. It is empty until the program changes it.
    directory: PathBuf,
    /// The environment variables. They are copied from the process when they are first needed.
    variables: Option<BTreeMap<String, String>>,
    /// The children that have not been waited for, by their process id.
    children: BTreeMap<i64, children::ChildProcess>,
    /// `Some` if the program is denied files. The flag tells whether it has tried to use one.
    pub(super) denial: Option<Flag<bool>>,
}

impl Environment {
    /// The path that a file name stands for. Every built-in that takes a file name has to call
    /// this, because it is what enforces the denial of files.
    pub fn path(&self, name: &str) -> PathBuf {
        if let Some(has_tried) = &self.denial {
            has_tried.set(true);
            // Nothing can be found or made under a device.
            return PathBuf::from("/dev/null/denied");
        }
        if name.is_empty() { PathBuf::new() } else { self.directory.join(self.expanded(name)) }
    }

    /// Expands a leading `~` or `$NAME` as Ciao does, if that variable is set.
    fn expanded(&self, name: &str) -> String {
        let (first, rest) = name.split_at(name.find('/').unwrap_or(name.len()));
        let variable = if first == "~" { Some("HOME") } else { first.strip_prefix('$') };
        let value = variable.and_then(|variable| match &self.variables {
            Some(variables) => variables.get(variable).cloned(),
            None => env::var(variable).ok(),
        });
        value.map_or_else(|| name.into(), |value| value + rest)
    }

    fn variables(&mut self) -> &mut BTreeMap<String, String> {
        let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
        let inherited = || env::vars_os().map(|(name, value)| (text(name), text(value))).collect();
        self.variables.get_or_insert_with(inherited)
    }
}

pub fn file_error(m: &mut Machine, error: &io::Error, action: &str, name: Cell) -> Raise {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound | NotADirectory => m.existence_error("source_sink", name),
        InvalidInput | InvalidFilename => m.domain_error("source_sink", name),
        PermissionDenied | IsADirectory | AlreadyExists | DirectoryNotEmpty
        | ReadOnlyFilesystem => m.permission_error(action, "source_sink", name),
        _ => io_error(m, error),
    }
}
