//! Replaces a user's file atomically, so that a full disk or a killed run leaves the old one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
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
    /// Writes the new text, with the owner and permissions of the old file if there is one.
    pub fn prepare(path: &Path, text: impl AsRef<[u8]>) -> Result<Replacement, String> {
        let prepare = || {
            let real = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let old = fs::metadata(&real).ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Err(io::Error::other("it is not a regular file"));
            }
            let folder = real.parent().unwrap_or(&real);
            let created = tempfile::Builder::new().make_in(folder, |path| File::create_new(path));
            let (mut file, temporary) = created?.into_parts();
            file.write_all(text.as_ref())?;
            if let Some(old) = old {
                // Some file systems have neither, and only root may give a file away.
                let _ = fchown(&file, Some(old.uid()), None);
                let _ = fchown(&file, None, Some(old.gid()));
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

    /// Commits, but writes in place to a file with several hard links, which a rename would part.
    /// If that fails midway, the new text is kept under its temporary name.
    pub fn commit_keeping_links(self) -> Result<(), String> {
        if !fs::metadata(&self.real).is_ok_and(|old| old.nlink() > 1) {
            return self.commit();
        }
        let open =
            || Ok((File::open(&self.temporary)?, File::options().write(true).open(&self.real)?));
        let (mut new, mut old) = open().map_err(|error| cannot_write(&self.shown, &error))?;
        let copied = io::copy(&mut new, &mut old).and_then(|length| old.set_len(length));
        copied.and_then(|()| old.sync_data()).map_err(|error| {
            let kept =
                self.temporary.keep().map(|path| format!("; its text is in {}", path.display()));
            cannot_write(&self.shown, &error) + &kept.unwrap_or_default()
        })
    }
}

pub fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {}", path.display(), describe_io_error(error))
}
