//! An open folder. All that the cache does on disk goes through one, so that it follows no link,
//! even if a path changes between two steps.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, SystemTime};

use rustix::fs::{self as sys, AtFlags, Dir, FileType, Mode, OFlags, Stat};
use rustix::io::Errno;

use super::names;

const FOLDER: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY).union(OFlags::CLOEXEC);

pub struct Folder(OwnedFd);

/// The size and age of a regular file, or of a folder.
#[derive(Clone, Copy)]
pub struct FileStatus {
    pub bytes: u64,
    pub age: Duration,
}

/// A regular file that has been read, and is still open.
pub struct OpenFile {
    pub file: File,
    pub age: Duration,
    pub bytes: Vec<u8>,
}

impl Folder {
    /// Opens a path that the user chose. This is the only place where links are followed.
    pub fn open(path: &Path) -> io::Result<Folder> {
        Ok(Folder(sys::open(path, FOLDER, Mode::empty())?))
    }

    pub fn subfolder(&self, name: &str) -> io::Result<Folder> {
        Ok(Folder(sys::openat(&self.0, name, FOLDER | OFlags::NOFOLLOW, Mode::empty())?))
    }

    /// Opens a subfolder, and first creates it if its name is free.
    pub fn create_subfolder(&self, name: &str) -> io::Result<Folder> {
        let created = sys::mkdirat(&self.0, name, Mode::from_raw_mode(0o777));
        self.subfolder(name).map_err(|error| created.err().map_or(error, io::Error::from))
    }

    /// The names in the folder, less those that are not UTF-8.
    pub fn names(&self) -> io::Result<Vec<String>> {
        let entries = Dir::read_from(&self.0)?.map_while(Result::ok);
        let names = entries.filter_map(|entry| Some(entry.file_name().to_str().ok()?.to_owned()));
        Ok(names.filter(|name| name != "." && name != "..").collect())
    }

    /// The time since a name was last added to the folder or removed from it.
    pub fn age(&self) -> io::Result<Duration> {
        Ok(FileStatus::of(&sys::fstat(&self.0)?).age)
    }

    /// Whether anything has this name, be it a link that leads nowhere.
    pub fn has(&self, name: &str) -> bool {
        self.stat(name).is_ok()
    }

    /// The status of a regular file. A link, a pipe or a folder gives `None`.
    pub fn file_status(&self, name: &str) -> Option<FileStatus> {
        self.stat(name).ok().filter(is_regular).as_ref().map(FileStatus::of)
    }

    fn stat(&self, name: &str) -> Result<Stat, Errno> {
        sys::statat(&self.0, name, AtFlags::SYMLINK_NOFOLLOW)
    }

    /// Reads a regular file that has no more than `most_bytes`.
    pub fn read(&self, name: &str, most_bytes: u64) -> io::Result<OpenFile> {
        // Without `NONBLOCK`, opening a named pipe would wait for a writer.
        let flags = OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        let mut file =
            File::from(sys::openat(&self.0, name, OFlags::RDONLY | flags, Mode::empty())?);
        let stat = sys::fstat(&file)?;
        let status = FileStatus::of(&stat);
        if !is_regular(&stat) || status.bytes > most_bytes {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut bytes = vec![0; status.bytes as usize];
        file.read_exact(&mut bytes)?;
        Ok(OpenFile { file, age: status.age, bytes })
    }

    /// Writes a file atomically, unless its name belongs to something other than a regular file.
    /// An old file is never opened for writing, so another hard link to it keeps its contents.
    pub fn replace(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        if self.stat(name).is_ok_and(|stat| !is_regular(&stat)) {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        let temporary = names::temporary();
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let file = sys::openat(&self.0, &temporary, flags, Mode::from_raw_mode(0o666))?;
        let written = File::from(file).write_all(bytes);
        let renamed = written.and_then(|()| Ok(sys::renameat(&self.0, &temporary, &self.0, name)?));
        renamed.inspect_err(|_| drop(self.remove_file(&temporary)))
    }

    /// Removes a regular file. Anything else under that name stays.
    pub fn remove_file(&self, name: &str) -> io::Result<()> {
        match self.file_status(name).map(|_| sys::unlinkat(&self.0, name, AtFlags::empty())) {
            None | Some(Ok(()) | Err(Errno::NOENT)) => Ok(()),
            Some(Err(error)) => Err(error.into()),
        }
    }

    /// Removes a subfolder if it is empty, and tells whether it did.
    pub fn remove_if_empty(&self, name: &str) -> bool {
        sys::unlinkat(&self.0, name, AtFlags::REMOVEDIR).is_ok()
    }
}

impl FileStatus {
    fn of(stat: &Stat) -> FileStatus {
        let (seconds, nanoseconds) = (stat.st_mtime.try_into(), stat.st_mtime_nsec.try_into());
        let modified = Duration::new(seconds.unwrap_or(0), nanoseconds.unwrap_or(0));
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        FileStatus { bytes: stat.st_size as u64, age: now.saturating_sub(modified) }
    }
}

fn is_regular(stat: &Stat) -> bool {
    FileType::from_raw_mode(stat.st_mode).is_file()
}
