//! File URIs.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

use crate::tools::report::percent_encoded;

/// The path in a `file:` URI, or `None` for a document that is no file.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.as_str().eq_ignore_ascii_case("file"))?;
    Some(OsStr::from_bytes(&uri.path().as_estr().decode().into_bytes()).into())
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encoded(path.to_str()?)).parse().ok()
}

/// A path with the links in its folders resolved. Some of those folders may not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let real = path
        .ancestors()
        .skip(1)
        .find_map(|folder| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?)));
    real.unwrap_or_else(|| path.to_owned())
}
