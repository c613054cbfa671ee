//! A temporary copy of a library, with the benchmark's two clients.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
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
    /// A sample library with the assertions on shapes alone.
    pub fn sample(binary: &Path, library: &'static Library) -> Result<Project> {
        Project::new(binary, library, sample_parts(library)?.0)
    }

    pub fn sample_with_invariants(binary: &Path, library: &'static Library) -> Result<Project> {
        let (shapes, invariants) = sample_parts(library)?;
        Project::new(binary, library, shapes + &invariants)
    }

    pub fn style(binary: &Path, library: &'static Library) -> Result<Project> {
        let path = format!("tests/cases/invariants/{}.pl", library.module);
        Project::new(binary, library, fs::read_to_string(product::checkout().join(path))?)
    }

    fn new(binary: &Path, library: &'static Library, source: String) -> Result<Project> {
        let folder = TempDir::with_prefix("ciaobuild-bench-")?;
        fs::write(folder.path().join(format!("{}.pl", library.module)), &source)?;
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

/// A sample library's text up to the lines that can include its invariants, and the invariants.
fn sample_parts(library: &Library) -> Result<(String, String)> {
    let folder = product::checkout().join("sample-projects").join(library.folder);
    let text = fs::read_to_string(folder.join(format!("{}.pl", library.module)))?;
    let (shapes, _) = (text.split_once(":- if(defined(invariants))."))
        .with_context(|| format!("{} has no switch for its invariants", library.folder))?;
    Ok((shapes.to_owned(), fs::read_to_string(folder.join("invariants.pl"))?))
}
