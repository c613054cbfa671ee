//! A temporary copy of a sample library, with the benchmark's two clients.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use tempfile::TempDir;

use super::grid::{Client, Library};
use crate::product;

/// The header of the opaque client. Its loops are exported without assertions, so nothing is known
/// of their arguments.
const OPAQUE_HEADER: &str =
    ":- module(opaque, [opaque_peek/2, opaque_insert/3]).\n:- use_module($module).\n\n";

pub struct Project {
    pub library: &'static Library,
    /// The library's text.
    pub source: String,
    binary: PathBuf,
    folder: TempDir,
}

impl Project {
    pub fn new(binary: &Path, library: &'static Library) -> Result<Project> {
        let folder = TempDir::with_prefix("ciaobuild-bench-")?;
        let file = format!("{}.pl", library.module);
        let sample = product::checkout().join("sample-projects").join(library.folder);
        let source = fs::read_to_string(sample.join(&file))?;
        fs::write(folder.path().join(file), &source)?;
        for (file, header, client) in [
            ("main.pl", include_str!("client.pl"), Client::Proved),
            ("opaque.pl", OPAQUE_HEADER, Client::Opaque),
        ] {
            let loops =
                include_str!("loops.pl").replace("$insert", &library.insert.replace("T1", "_"));
            let text = format!("{header}{loops}")
                .replace("$client", client.name())
                .replace("$module", library.module)
                .replace("$new", library.new)
                .replace("$insert", library.insert)
                .replace("$peek", library.peek);
            fs::write(folder.path().join(file), text)?;
        }
        Ok(Project { library, source, binary: binary.to_owned(), folder })
    }

    pub fn library_file(&self) -> String {
        format!("{}.pl", self.library.module)
    }

    pub fn ciaobuild(&self, args: &[&str]) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(args).current_dir(self.folder.path());
        command
    }
}
