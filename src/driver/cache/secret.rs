//! The user's secret key, with which the default cache signs its entries.

use std::fs::{self, DirBuilder, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

use super::{Digest, encode};

const FILE_NAME: &str = "cache-key";

pub struct Secret([u8; blake3::KEY_LEN]);

/// Why there is no key to sign with.
#[derive(Debug)]
pub enum NoSecret {
    NoHome,
    Unusable { file: PathBuf, cause: io::Error },
}

/// The folder for what ciaobuild keeps for a user, apart from any project.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let default = std::env::home_dir().map(|home| home.join(".local/state"));
    // A relative path would lead into whatever tree is the current folder.
    let folder = chosen.into_iter().chain(default).find(|path| path.is_absolute())?;
    Some(folder.join("ciaobuild"))
}

impl Secret {
    /// Reads the user's key for a cache in the project at `root`, and first makes one if there is
    /// none.
    pub fn load(root: &Path) -> Result<Secret, NoSecret> {
        let folder = state_folder().ok_or(NoSecret::NoHome)?;
        let file = folder.join(FILE_NAME);
        let found = match read(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                create(&folder, &file).and_then(|()| read(&file))
            }
            found => found,
        };
        let (secret, metadata) = found.map_err(|cause| NoSecret::Unusable { file, cause })?;
        if fs::canonicalize(folder).is_ok_and(|real| !real.starts_with(root)) {
            return Ok(secret);
        }
        // A key inside the project, as when the project is the home folder, may have come with it.
        // No copy of a file has its inode and its time of change, so a copied key is another key.
        let identity = encode(&(metadata.ino(), metadata.ctime(), metadata.ctime_nsec()));
        Ok(Secret(blake3::keyed_hash(&secret.0, &identity).into()))
    }

    pub fn sign(&self, hash: &blake3::Hash) -> Digest {
        Digest::from(blake3::keyed_hash(&self.0, hash.as_bytes()))
    }
}

fn read(path: &Path) -> io::Result<(Secret, Metadata)> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let mut file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let metadata = file.metadata()?;
    if !metadata.is_file() || metadata.len() != blake3::KEY_LEN as u64 {
        return Err(io::Error::other("it is damaged; remove it to get a new one"));
    }
    if metadata.uid() != rustix::process::geteuid().as_raw() {
        return Err(io::Error::other("it belongs to another user"));
    }
    if metadata.mode() & 0o077 != 0 {
        return Err(io::Error::other("others have access to it; remove it to get a new one"));
    }
    let mut key = [0; blake3::KEY_LEN];
    file.read_exact(&mut key)?;
    Ok((Secret(key), metadata))
}

/// Makes a key that only the user can read. Of several runs that do so at once the first wins, and
/// none sees a part of the file.
fn create(folder: &Path, path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let mut key = [0; blake3::KEY_LEN];
    getrandom::fill(&mut key).map_err(|error| io::Error::other(error.to_string()))?;
    // A temporary file has the mode 0600.
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(&key)?;
    file.as_file().sync_all()?;
    match file.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != io::ErrorKind::AlreadyExists => Err(failed.error),
        _ => Ok(()),
    }
}
