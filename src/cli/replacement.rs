//! Replaces a user's file atomically, so that a full disk or a killed run leaves the old one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::driver::project::describe_io_error;

/// A file's new text, written beside it under a temporary name. Dropping it removes that text.
pub struct Replacement {
    /// The path as the user gave it.
    shown: PathBuf,
    /// The path with its links resolved.
    real: PathBuf,
    temporary: TempPath,
}

impl Replacement {
    /// Writes the new text, with the permissions of the old file if there is one.
    pub fn prepare(path: &Path, text: &str) -> Result<Replacement, String> {
        let prepare = || {
            let real = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let old = fs::metadata(&real).ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Err(io::Error::other("it is not a regular file"));
            }
            let folder = real.parent().unwrap_or(&real);
            let created = tempfile::Builder::new().make_in(folder, |path| File::create_new(path));
            let (mut file, temporary) = created?.into_parts();
            file.write_all(text.as_bytes())?;
            if let Some(old) = old {
                // Some file systems have no permissions to set.
                let _ = file.set_permissions(old.permissions());
            }
            // A full disk may show only now.
            file.sync_data()?;
            Ok(Replacement { shown: path.to_owned(), real, temporary })
        };
        prepare().map_err(|error| cannot_write(path, &error))
    }

    /// Puts the new text in the file's place.
    pub fn commit(self) -> Result<(), String> {
        self.temporary.persist(self.real).map_err(|failed| cannot_write(&self.shown, &failed.error))
    }
}

pub fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {}", path.display(), describe_io_error(error))
}
