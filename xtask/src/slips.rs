//! Plants slips in programs, one at a time, and counts how many `check` finds in the right clause.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use walkdir::WalkDir;

use crate::{pages, product};

const OWN_PROGRAMS: [&str; 3] = ["xtask/benchmarks", "sample-projects", "tests/cases/libraries"];

/// The findings that show that some of a file's text was not understood.
const UNREAD: [&str; 5] =
    ["syntax-error", "unsupported-package", "invalid-clause", "unreadable-file", "perl-file"];

#[derive(clap::Args)]
pub struct Args {
    /// Folders of correct programs. They are copied, and never changed or run [default: our own]
    folders: Vec<PathBuf>,
    /// The most slips of each kind to plant in one file
    #[arg(long, default_value_t = 3)]
    per_file: usize,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// List each slip that was missed
    #[arg(long)]
    misses: bool,
}

/// What `ciaobuild plant-slips` prints.
#[derive(Deserialize)]
struct Planting {
    text: String,
    slips: Vec<Slip>,
    codes: Vec<String>,
}

#[derive(Deserialize)]
struct Slip {
    kind: String,
    start: usize,
    end: usize,
    replacement: String,
    lines: (u64, u64),
}

#[derive(Deserialize)]
struct Report {
    diagnostics: Vec<Finding>,
}

#[derive(Deserialize)]
struct Finding {
    severity: String,
    code: String,
    message: String,
    file: PathBuf,
    line: u64,
}

#[derive(Default)]
struct Tally {
    files: usize,
    unread_files: usize,
    lines: usize,
    alarms: usize,
    kinds: BTreeMap<String, KindTally>,
}

#[derive(Default)]
struct KindTally {
    planted: usize,
    found: usize,
    /// The slips that drew new findings only in other clauses.
    elsewhere: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let binary = product::binary_with_internals()?;
    let own = OWN_PROGRAMS.map(|folder| product::checkout().join(folder));
    let mut tally = Tally::default();
    for folder in if args.folders.is_empty() { &own[..] } else { &args.folders } {
        let scratch = tempfile::tempdir()?;
        for path in copy_sources(folder, scratch.path())? {
            let file = File {
                binary: &binary,
                copy: scratch.path().join(&path),
                original: folder.join(path),
            };
            file.measure(args, &mut tally).with_context(|| file.original.display().to_string())?;
        }
    }
    ensure!(tally.files > 0, "found no Prolog file that can be read whole");
    let rows = tally.kinds.iter().map(|(kind, KindTally { planted, found, elsewhere })| {
        let share = format!("{:.0}%", 100.0 * *found as f64 / *planted as f64);
        vec![kind.clone(), planted.to_string(), found.to_string(), share, elsewhere.to_string()]
    });
    println!("\n{}", pages::table(&["slip", "planted", "found", "share", "only elsewhere"], rows));
    let Tally { files, unread_files, lines, alarms, .. } = tally;
    println!("Warnings of slips in the {lines} unchanged lines of {files} files: {alarms}");
    println!("{unread_files} more files were left out, since they cannot be read whole");
    Ok(())
}

/// Copies the Prolog files and the configurations of a tree, and returns the paths of the former.
fn copy_sources(from: &Path, to: &Path) -> Result<Vec<PathBuf>> {
    let mut sources = Vec::new();
    for entry in WalkDir::new(from).sort_by_file_name() {
        let entry = entry.with_context(|| format!("cannot read {}", from.display()))?;
        let path = entry.path().strip_prefix(from)?;
        let is_source = path.extension().is_some_and(|it| it == "pl");
        if entry.file_type().is_dir() {
            fs::create_dir_all(to.join(path))?;
        } else if entry.file_type().is_file() && (is_source || path.ends_with("ciaobuild.toml")) {
            fs::write(to.join(path), fs::read(entry.path())?)?;
            sources.extend(is_source.then(|| path.to_owned()));
        }
    }
    Ok(sources)
}

struct File<'a> {
    binary: &'a Path,
    copy: PathBuf,
    original: PathBuf,
}

impl File<'_> {
    fn measure(&self, args: &Args, tally: &mut Tally) -> Result<()> {
        let known = self.findings()?;
        if known.iter().any(|it| UNREAD.contains(&it.code.as_str())) {
            tally.unread_files += 1;
            return Ok(());
        }
        let Planting { text, mut slips, codes } =
            self.ask("plant-slips", &[&args.seed.to_string()])?;
        tally.files += 1;
        tally.lines += text.lines().count();
        for Finding { code, message, line, .. } in
            known.iter().filter(|it| codes.contains(&it.code))
        {
            tally.alarms += 1;
            println!("{}:{line}: {code}: {}", self.original.display(), message.escape_debug());
        }

        fastrand::Rng::with_seed(args.seed ^ text.len() as u64).shuffle(&mut slips);
        let mut planted: BTreeMap<&str, usize> = BTreeMap::new();
        for Slip { kind, start, end, replacement, lines } in &slips {
            let count = planted.entry(kind).or_default();
            if *count == args.per_file {
                continue;
            }
            *count += 1;
            fs::write(&self.copy, [&text[..*start], replacement, &text[*end..]].concat())?;
            let mut new = self.findings()?;
            new.retain(|it| !known.iter().any(|old| (&old.code, old.line) == (&it.code, it.line)));
            let is_found = new.iter().any(|it| (lines.0..=lines.1).contains(&it.line));
            let counts = tally.kinds.entry(kind.clone()).or_default();
            counts.planted += 1;
            counts.found += usize::from(is_found);
            counts.elsewhere += usize::from(!is_found && !new.is_empty());
            if args.misses && !is_found {
                let (line, old) = (text[..*start].matches('\n').count() + 1, &text[*start..*end]);
                println!(
                    "{}:{line}: missed {kind}: {old:?} to {replacement:?}",
                    self.original.display()
                );
            }
        }
        Ok(fs::write(&self.copy, text)?)
    }

    /// The errors and warnings in the file itself.
    fn findings(&self) -> Result<Vec<Finding>> {
        let Report { mut diagnostics } = self.ask("check", &["--format", "json", "-j", "1"])?;
        diagnostics.retain(|it| it.severity != "note" && self.copy.ends_with(&it.file));
        Ok(diagnostics)
    }

    fn ask<T: DeserializeOwned>(&self, command: &str, args: &[&str]) -> Result<T> {
        let output = Command::new(self.binary).arg(command).arg(&self.copy).args(args).output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        ensure!(matches!(output.status.code(), Some(0 | 1)), "`{command}` failed: {stderr}");
        serde_json::from_slice(&output.stdout).with_context(|| format!("`{command}`: {stderr}"))
    }
}
