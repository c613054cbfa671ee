//! The commands as a user meets them: projects, the cache, watching, reports and the editor.

#[path = "../common/mod.rs"]
mod common;

mod api;
mod cache;
mod cache_safety;
mod commands;
mod configuration;
mod discovery;
mod fix;
mod formats;
mod gates;
mod imports;
mod limits;
mod lsp;
mod nothing_checked;
mod overview;
mod own_files;
mod random_edits;
mod rebuilds;
mod releases;
mod support;
mod watch;
mod watch_links;
