//! The standard library: the Prolog files under `lib/`, embedded in the binary.

/// The path below `lib/` and the text of each file, sorted by path.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The text of a file such as `library/lists.pl`.
pub fn source(path: &str) -> Option<&'static str> {
    let index = FILES.binary_search_by_key(&path, |&(path, _)| path).ok()?;
    Some(FILES[index].1)
}
