//! Runs the `ciaobuild` binary on temporary projects, so that no test writes into the checkout.
#![allow(dead_code, reason = "each test binary uses its own part of this module")]

mod output;

pub use output::Output;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use walkdir::WalkDir;

pub const CHECKING_MODES: [&str; 3] = ["client-safe", "safe-rt", "safe-ct-rt"];
pub const ALL_MODES: [&str; 4] = ["unsafe", "client-safe", "safe-rt", "safe-ct-rt"];

/// A path inside the checkout, for reading only.
pub fn in_checkout(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files and folders in a folder of the checkout, sorted. There is at least one.
pub fn entries_of(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(in_checkout(folder))
        .unwrap_or_else(|error| panic!("cannot list {folder}: {error}"))
        .map(|entry| entry.unwrap().path())
        .filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with('.'))
        .collect();
    assert!(!paths.is_empty(), "{folder} is empty");
    paths.sort();
    paths
}

/// A temporary folder, removed when dropped.
pub struct Project {
    folder: TempDir,
}

impl Project {
    /// Creates a project from pairs of a relative path and a text.
    pub fn new(files: &[(&str, &str)]) -> Project {
        // The default prefix is a dot, which would make it a hidden folder.
        let project = Project { folder: TempDir::with_prefix("ciaobuild-test-").unwrap() };
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    /// A copy of a folder's contents, or of one file. A relative path starts at the checkout.
    pub fn copy_of(source: impl AsRef<Path>) -> Project {
        let source = in_checkout(source);
        let base = if source.is_dir() { &source } else { source.parent().unwrap() };
        let project = Project::new(&[]);
        for entry in
            WalkDir::new(&source).into_iter().filter_entry(|e| e.file_name() != ".ciaobuild")
        {
            let entry = entry.unwrap();
            if entry.file_type().is_file() {
                let path = entry.path();
                project.write(path.strip_prefix(base).unwrap(), fs::read(path).unwrap());
            }
        }
        project
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.root().join(path)
    }

    /// Creates or replaces a file, and the folders above it.
    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, path: impl AsRef<Path>) -> String {
        let path = self.path(path);
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// Replaces the first occurrence of `old`, which has to be there.
    pub fn edit(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} does not contain {old:?}");
        self.write(path, text.replacen(old, new, 1));
    }

    /// `ciaobuild ARGS` in the project's root, not yet started.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ciaobuild"));
        command.args(args).current_dir(self.root());
        command.env_remove("CLICOLOR_FORCE").env_remove("CIAOALIASPATH").env_remove("CIAOPATH");
        // The cache's key and the history of the top level stay out of the real home folder.
        command.env("XDG_STATE_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).join("state"));
        command
    }

    /// Runs `ciaobuild ARGS` to its end, with empty input.
    pub fn ciaobuild(&self, args: &[&str]) -> Output {
        Output::of(&mut self.command(args), "")
    }

    /// `ciaobuild run FILE FLAGS`.
    pub fn run(&self, file: &str, flags: &[&str]) -> Output {
        self.ciaobuild(&[&["run", file], flags].concat())
    }

    /// The report of `ciaobuild check --format json ARGS`, with or without findings.
    #[track_caller]
    pub fn check_json(&self, args: &[&str]) -> serde_json::Value {
        self.ciaobuild(&[&["check", "--format", "json"], args].concat()).json()
    }
}

/// Runs a program of one file, `main.pl`.
pub fn run_program(text: &str, flags: &[&str]) -> Output {
    Project::new(&[("main.pl", text)]).run("main.pl", flags)
}
