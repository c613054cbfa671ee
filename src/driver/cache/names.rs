//! The names that the cache gives to its files and folders. It removes and replaces nothing that
//! has another name.

use super::{Digest, VERSION};

pub const IGNORE_FILE: &str = ".gitignore";
pub const IGNORE_ALL: &[u8] = b"*\n";

/// A file of dots that counts builds: each build that writes adds one, and a sweep starts anew.
pub const BUILD_COUNT_FILE: &str = "builds";

const VERSION_PREFIX: &str = "ciaobuild-";
const TEMPORARY_PREFIX: &str = "tmp.";
const FAMILY_DIGITS: usize = 8;
const DIGEST_DIGITS: usize = 2 * Digest::LENGTH;
const SOURCE_HASH_DIGITS: usize = 16;

/// The name of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The hash that is shared by the entries that supersede one another. Only the latest few of a
    /// family are kept.
    pub family: Digest,
    pub contents: Digest,
    /// If it is set, the key names an attachment: a further file that is evicted together with the
    /// entry.
    pub attachment: Option<Digest>,
}

impl Key {
    pub fn attach(self, attachment: Digest) -> Key {
        Key { attachment: Some(attachment), ..self }
    }

    pub(super) fn entry_name(self) -> String {
        format!("{:.FAMILY_DIGITS$}-{}", self.family, self.contents)
    }

    pub(super) fn file_name(self) -> String {
        match self.attachment {
            None => self.entry_name(),
            Some(attachment) => format!("{}.{attachment}", self.entry_name()),
        }
    }
}

/// The name of the entry that a file belongs to, if [`Key::file_name`] could have named the file.
pub fn entry_of(file_name: &str) -> Option<&str> {
    let entry = match file_name.split_once('.') {
        Some((entry, attachment)) => is_hex(attachment, DIGEST_DIGITS).then_some(entry)?,
        None => file_name,
    };
    let (family, contents) = entry.split_once('-')?;
    (is_hex(family, FAMILY_DIGITS) && is_hex(contents, DIGEST_DIGITS)).then_some(entry)
}

pub fn family_of(entry: &str) -> &str {
    &entry[..FAMILY_DIGITS]
}

pub fn temporary() -> String {
    // Two processes may have the same seed, but not at once the same id.
    format!("{TEMPORARY_PREFIX}{:08x}{:024x}", std::process::id(), fastrand::u128(..1 << 96))
}

pub fn is_temporary(name: &str) -> bool {
    name.strip_prefix(TEMPORARY_PREFIX).is_some_and(|digits| is_hex(digits, DIGEST_DIGITS))
}

/// The name of this version's subfolder.
pub fn version_folder() -> String {
    format!("{VERSION_PREFIX}{VERSION}")
}

pub fn is_version_folder(name: &str) -> bool {
    let parts = name.strip_prefix(VERSION_PREFIX).and_then(|rest| rest.rsplit_once('-'));
    parts.is_some_and(|(release, hash)| {
        release.starts_with(|c: char| c.is_ascii_digit()) && is_hex(hash, SOURCE_HASH_DIGITS)
    })
}

fn is_hex(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

#[test]
fn the_cache_knows_its_own_names_and_no_others() {
    let digest = Digest::of_bytes(b"a");
    let key = Key { family: digest, contents: digest, attachment: None };
    let entry = key.entry_name();
    assert_eq!(entry_of(&key.file_name()), Some(entry.as_str()));
    assert_eq!(entry_of(&key.attach(digest).file_name()), Some(entry.as_str()));
    assert!(is_temporary(&temporary()) && is_version_folder(&version_folder()));
    for name in ["my-notes.txt", "tmp.backup", "ciaobuild-notes", &format!("{entry}.bak")] {
        assert!(entry_of(name).is_none() && !is_temporary(name) && !is_version_folder(name));
    }
}
