//! File URIs.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

use crate::driver::project::Root;
use crate::tools::report::percent_encoded;

/// The longest path that the system accepts.
const MAX_PATH_BYTES: usize = 4096;

/// The absolute path in a `file:` URI, or `None` for a document that is no file. Editors differ in
/// what they escape, so whatever is not an escape stands for itself, even `[`, `#` or a space.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(it, _)| it.eq_ignore_ascii_case("file"))?;
    let path = match rest.strip_prefix("//") {
        Some(with_host) => &with_host[with_host.find('/')?..],
        None => rest,
    };
    let bytes = percent_decoded(path);
    let is_path = bytes.starts_with(b"/") && !bytes.contains(&0) && bytes.len() < MAX_PATH_BYTES;
    is_path.then(|| Root::new("/".into()).absolute(OsString::from_vec(bytes)))
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let digits = part.get(..2).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(part.bytes().skip(if byte.is_some() { 2 } else { 0 }));
    }
    bytes
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encoded(path.to_str()?)).parse().ok()
}

#[test]
fn odd_uris_are_read_as_editors_mean_them() {
    for (uri, path) in [
        ("file:///a%20b/%C3%a9.pl", Some("/a b/é.pl")),
        ("FILE://localhost/[x] #1?/é.pl", Some("/[x] #1?/é.pl")),
        ("file:/100%/%+1/%é", Some("/100%/%+1/%é")),
        ("file:////a/./b/../c.pl", Some("/a/c.pl")),
        ("file:///a%00.pl", None),
        ("file:a.pl", None),
        ("file://", None),
        ("untitled:/a.pl", None),
    ] {
        assert_eq!(path_of(uri), path.map(PathBuf::from), "{uri}");
    }
}
