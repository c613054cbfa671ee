//! The standard library: the Prolog files under `lib/`, embedded in the binary.
//!
//! `engine/` and `library/` hold Ciao's modules. `everyday/` holds those with SWI-Prolog's names.

/// The path below `lib/` and the text of each file, sorted by path.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The text of a file such as `library/lists.pl`.
pub fn source(path: &str) -> Option<&'static str> {
    let index = FILES.binary_search_by_key(&path, |&(path, _)| path).ok()?;
    Some(FILES[index].1)
}

/// The path of each module, without its extension, and its text. Packages are left out.
pub fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = FILES.iter().filter(|(path, _)| !path.starts_with("packages/"));
    files.filter_map(|&(path, text)| Some((path.strip_suffix(".pl")?, text)))
}

/// Whether the library has a module of this name among Ciao's.
pub fn has_module(name: &str) -> bool {
    modules()
        .any(|(path, _)| !path.starts_with("everyday/") && path.rsplit('/').next() == Some(name))
}
