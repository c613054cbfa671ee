//! Holds our reader of SWI-Prolog's syntax against `swipl`'s own, term by term.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::{Args, sentences};
use crate::{pages, product};

/// A quick round reads one in so many files.
const QUICK_SAMPLE: usize = 20;

#[derive(Default)]
struct Tally {
    files: usize,
    same_terms: usize,
    both_refuse: usize,
    differences: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let (binary, scratch) = (product::binary_with_internals()?, tempfile::tempdir()?);
    let mut generated = Vec::new();
    let mut rng = fastrand::Rng::with_seed(args.seed);
    for (index, text) in sentences::generate(&mut rng, args.count()).enumerate() {
        fs::write(generated.push_mut(scratch.path().join(format!("{index}.pl"))), text)?;
    }
    let mut groups = vec![(format!("Generated (seed {})", args.seed), generated)];
    let step = if args.quick { QUICK_SAMPLE } else { 1 };
    groups.push(("SWI-Prolog's library".into(), prolog_files(&swi_home()?, step)?));
    for folder in &args.folders {
        groups.push((folder.display().to_string(), prolog_files(folder, step)?));
    }
    let (mut rows, mut differences) = (Vec::new(), 0);
    for (name, files) in groups {
        let tally = compare(&files, &binary, scratch.path())?;
        differences += tally.differences;
        let counts = [tally.files, tally.same_terms, tally.both_refuse, tally.differences];
        rows.push([name].into_iter().chain(counts.map(|count| count.to_string())).collect());
    }
    let table = pages::table(&["Text", "Files", "Same term", "Both refuse", "Different"], rows);
    if args.quick || !args.folders.is_empty() || differences > 0 {
        println!("{table}");
    } else {
        pages::fill("architecture.md", "reader", &table)?;
    }
    ensure!(differences == 0, "the readers differ on {differences} sentences");
    Ok(())
}

fn swipl() -> Command {
    let mut command = Command::new("swipl");
    command.args(["-q", "-f", "none", "--no-packs", "-t", "halt"]).env("LC_ALL", "C.UTF-8");
    command
}

fn swi_home() -> Result<PathBuf> {
    let home = swipl().args(["-g", "current_prolog_flag(home, Home), write(Home)"]).output();
    Ok(String::from_utf8(home.context("cannot start swipl")?.stdout)?.into())
}

fn prolog_files(folder: &Path, step: usize) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(std::path::absolute(folder)?).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() && path.extension().is_some_and(|it| it == "pl" || it == "plt") {
            files.push(path);
        }
    }
    ensure!(!files.is_empty(), "{} has no Prolog file", folder.display());
    Ok(files.into_iter().step_by(step).collect())
}

/// Runs a command from one file to another, and returns what it wrote.
fn filter(command: &mut Command, input: &Path, output: &Path) -> Result<String> {
    command.stdin(File::open(input)?).stdout(File::create(output)?);
    // SWI-Prolog warns of deprecated syntax, which is of no interest unless it fails.
    let ended = command.stderr(Stdio::piped()).output().with_context(|| format!("{command:?}"))?;
    ensure!(ended.status.success(), "{command:?}: {}", String::from_utf8_lossy(&ended.stderr));
    Ok(fs::read_to_string(output)?)
}

fn compare(files: &[PathBuf], binary: &Path, scratch: &Path) -> Result<Tally> {
    let [list, their_file, our_file] = ["list", "theirs", "ours"].map(|name| scratch.join(name));
    fs::write(&list, String::from_iter(files.iter().map(|it| format!("{}\n", it.display()))))?;
    let driver = product::checkout().join("xtask/src/differential/reader.pl");
    let theirs = filter(swipl().args(["-g", "reader:main"]).arg(driver), &list, &their_file)?;
    let ours = filter(Command::new(binary).arg("reread-terms"), &their_file, &our_file)?;
    ensure!(theirs.lines().count() == ours.lines().count(), "the transcripts differ in length");
    let (mut tally, mut file) = (Tally::default(), "");
    for (theirs, ours) in theirs.lines().zip(ours.lines()) {
        match theirs.split_once(' ') {
            Some(("error", _)) if ours.starts_with("error ") => tally.both_refuse += 1,
            _ if theirs != ours => {
                tally.differences += 1;
                println!("{file}\n  they: {theirs}\n  we:   {ours}");
                println!("  text: {}", source_line(file, [theirs, ours]).unwrap_or_default());
            }
            Some(("file", path)) => (tally.files, file) = (tally.files + 1, path),
            Some(("term", _)) => tally.same_terms += 1,
            _ => {}
        }
    }
    ensure!(tally.files == files.len(), "swipl read {} of {} files", tally.files, files.len());
    Ok(tally)
}

/// The line on which a sentence starts, by the first transcript that has its term.
fn source_line(file: &str, transcribed: [&str; 2]) -> Option<String> {
    let number = transcribed.iter().find_map(|it| it.strip_prefix("term ")?.split(' ').next())?;
    let text = fs::read(file).ok()?;
    Some(String::from_utf8_lossy(&text).lines().nth(number.parse::<usize>().ok()? - 1)?.into())
}
