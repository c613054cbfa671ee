//! `ciaobuild check`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::exit::{CommandError, Exit};
use super::flags::{ProjectFlags, ReportFlags};
use super::rounds::{self, rounds};
use super::terminal;
use crate::driver::pipeline::{Build, Want, Workspace};
use crate::driver::project::{ProjectError, describe_io_error};
use crate::tools::report::{Baseline, DisplayOptions, Format, Report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild check                                  The current folder
  ciaobuild check src/tree.pl --watch              One module and its imports, after each save
  ciaobuild check --baseline ciaobuild.baseline    Fail if a proof or a shallow check is lost
  ciaobuild check --format sarif > results.sarif")]
pub struct Args {
    #[command(flatten)]
    report: ReportFlags,
    /// Leave the table of conditions out of the text
    #[arg(short, long)]
    quiet: bool,
    /// Fail on any condition left to run time, other than the calls conditions of exports
    #[arg(long)]
    deny_unproved: bool,
    /// Fail if a condition was `checked` or `shallow` in this file, and is no longer
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write the baseline instead of comparing with it
    #[arg(long, requires = "baseline")]
    update_baseline: bool,
    #[command(flatten)]
    project: ProjectFlags,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    rounds(args.project.request(args.report.paths.clone()), args.report.watch, |workspace| {
        let build = rounds::build(workspace, Want::Findings)?;
        let mut report = Report::new(workspace, &build);
        if args.deny_unproved {
            report.deny_unproved(workspace);
        }
        if let Some(path) = args.baseline.as_ref().filter(|_| !args.update_baseline) {
            let hint = "create it with --update-baseline";
            let missing = || format!("the baseline {} does not exist; {hint}", path.display());
            report.compare(workspace, &read_baseline(path)?.ok_or_else(missing)?);
        }
        let detail = if args.quiet { Detail::Findings } else { Detail::Conditions };
        print_report(workspace, &report, &args.report, detail)?;
        if let Some(path) = args.baseline.as_ref().filter(|_| args.update_baseline) {
            update_baseline(path, workspace, &build, &report)?;
        }
        Ok(Exit::of(&report))
    })
}

/// How much the text format lists.
#[derive(PartialEq, Eq)]
pub enum Detail {
    Findings,
    Conditions,
}

pub fn print_report(
    workspace: &Workspace,
    report: &Report,
    flags: &ReportFlags,
    detail: Detail,
) -> Result<(), CommandError> {
    let mut display = DisplayOptions::new(&workspace.project().root, terminal::stdout_has_color());
    display.lists_conditions = detail == Detail::Conditions;
    if flags.watch && flags.format == Format::Text {
        terminal::clear_screen();
    }
    terminal::print(|out| report.write(out, flags.format, &display))
}

/// Reads a baseline, or gives `None` if the file does not exist. An empty file counts as an empty
/// baseline.
fn read_baseline(path: &Path) -> Result<Option<Baseline>, CommandError> {
    match fs::read_to_string(path) {
        Ok(text) if text.is_empty() => Ok(Some(Baseline::default())),
        Ok(text) => Baseline::parse(&text)
            .map(Some)
            .map_err(|(line, message)| format!("{}:{line}: {message}", path.display()).into()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(ProjectError::unreadable(path, &error).into()),
    }
}

fn update_baseline(
    path: &Path,
    workspace: &Workspace,
    build: &Build,
    report: &Report,
) -> Result<(), CommandError> {
    let mut own = build.modules.iter().filter(|module| !module.is_foreign);
    let is_broken =
        !build.failures.is_empty() || own.any(|it| !it.result.fatal_diagnostics.is_empty());
    if is_broken && report.has_errors() {
        terminal::warning(
            "the baseline stays as it is: with compile errors, it would lose conditions",
        );
        return Ok(());
    }
    let mut baseline = Baseline::of(report);
    // Reading first also keeps a mistyped path from overwriting some other file.
    if let Some(old) = read_baseline(path)? {
        let is_seen = |file: &str| {
            report.modules.binary_search_by(|module| module.path().as_str().cmp(file)).is_ok()
        };
        let root = &workspace.project().root;
        baseline.keep_from(old, |file| !is_seen(file) && root.absolute(file).exists());
    }
    replace(path, &baseline.to_string()).map_err(|error| {
        format!("cannot write {}: {}", path.display(), describe_io_error(&error)).into()
    })
}

/// Replaces a file atomically, so that a run that is killed leaves the old file.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.persist(&path)?;
    Ok(())
}
