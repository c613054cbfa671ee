//! Warnings about a build as a whole, which belong to no source file.

use super::terminal;
use crate::driver::cache::{CacheWarning, NoSecret};
use crate::driver::pipeline::{Build, Workspace};
use crate::driver::project::describe_io_error;

/// Says so if the cache was passed over, or if the build found nothing to work on.
pub fn print(workspace: &Workspace, build: &Build) {
    if let Some(warning) = workspace.cache().and_then(|cache| cache.take_warning()) {
        terminal::warning(describe(&warning));
    }
    if !has_own_module(build) && build.failures.is_empty() {
        let discovery = workspace.discovery();
        let reason = match discovery.named.is_empty() && discovery.found.is_empty() {
            true => {
                "there is no .pl file, or each is hidden, emitted, or left out by a .gitignore \
                 or by `sources` or `exclude` in ciaobuild.toml"
            }
            false => "packages and includes are checked only with a module that uses them",
        };
        terminal::warning(format!("no module was found, so nothing was checked: {reason}"));
    }
}

pub fn has_own_module(build: &Build) -> bool {
    build.modules.iter().any(|module| !module.is_foreign && !module.id.is_standard())
}

fn describe(warning: &CacheWarning<'_>) -> String {
    let reason = match warning {
        CacheWarning::Unsigned(folder) => {
            return format!(
                "the cache in {} held files that your key did not sign, now built again; \
                 to take a cache from one machine to another, use --cache-dir on both",
                folder.display()
            );
        }
        CacheWarning::Link(link) => format!("{} is a link", link.display()),
        CacheWarning::NoSecret(NoSecret::NoHome) => {
            "neither XDG_STATE_HOME nor HOME names a folder for its key".to_owned()
        }
        CacheWarning::NoSecret(NoSecret::Unusable { file, cause }) => {
            format!("its key {} cannot be used ({})", file.display(), describe_io_error(cause))
        }
    };
    format!(
        "the cache is off, since {reason}; choose a folder with --cache-dir, or pass --no-cache"
    )
}
