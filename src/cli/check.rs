//! `ciaobuild check`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::exit::{CommandError, Exit};
use super::flags::{ProjectFlags, ReportFlags};
use super::replacement::Replacement;
use super::rounds::{self, rounds_with_input};
use super::{fix, terminal, warnings};
use crate::driver::pipeline::{Build, Want, Workspace};
use crate::driver::project::ProjectError;
use crate::tools::report::{Baseline, Detail, DisplayOptions, Format, Report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild check                                  The current folder
  ciaobuild check src/tree.pl --watch              One module and its imports, after each save
  ciaobuild check --verbose                        With the status of every condition
  ciaobuild check --fix                            Mend what is safe to mend, and report the rest
  ciaobuild check --baseline ciaobuild.baseline    Fail if a proof or a shallow check is lost
  ciaobuild check --format sarif > results.sarif")]
pub struct Args {
    #[command(flatten)]
    report: ReportFlags,
    /// Show only the findings and the count
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,
    /// List every condition, with its status
    #[arg(short, long, overrides_with = "quiet")]
    verbose: bool,
    /// First make the mends that cannot change what the program does
    #[arg(long, conflicts_with = "watch")]
    fix: bool,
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
    let request = args.project.request(args.report.paths.clone());
    let compared = args.baseline.as_deref().filter(|_| !args.update_baseline);
    rounds_with_input(request, args.report.watch, compared, |workspace| {
        if args.fix {
            fix::run(workspace)?;
        }
        let build = rounds::build(workspace, Want::Findings)?;
        let mut report = Report::new(workspace, &build);
        if args.deny_unproved {
            report.deny_unproved(workspace);
        }
        let baseline_warning = match compared {
            Some(path) => compare_with_baseline(path, workspace, &mut report)?,
            None => None,
        };
        let detail = match (args.quiet, args.verbose) {
            (true, _) => Detail::Findings,
            (_, true) => Detail::Conditions,
            _ => Detail::Modules,
        };
        print_report(workspace, &report, &args.report, detail)?;
        warnings::print(workspace, &build);
        baseline_warning.into_iter().for_each(terminal::warning);
        if let Some(path) = args.baseline.as_ref().filter(|_| args.update_baseline) {
            update_baseline(path, workspace, &build, &report)?;
        }
        Ok(Exit::of(&report))
    })
}

pub fn print_report(
    workspace: &Workspace,
    report: &Report,
    flags: &ReportFlags,
    detail: Detail,
) -> Result<(), CommandError> {
    let mut display = DisplayOptions::new(&workspace.project().root, terminal::stdout_has_color());
    display.detail = detail;
    if flags.watch && flags.format == Format::Text {
        terminal::clear_screen();
    }
    terminal::print(|out| report.write(out, flags.format, &display))
}

/// Adds the regressions to the report. Gives a warning if the baseline guards nothing.
fn compare_with_baseline(
    path: &Path,
    workspace: &Workspace,
    report: &mut Report,
) -> Result<Option<String>, CommandError> {
    let (shown, hint) = (path.display(), "with --update-baseline");
    let missing = || format!("the baseline {shown} does not exist; create it {hint}");
    let text = read_baseline(path)?.ok_or_else(missing)?;
    let baseline = parse_baseline(path, &text)?;
    let compared = report.compare(workspace, &baseline);
    let problem = if text.is_empty() {
        "is an empty file"
    } else if compared == 0 && !(baseline.is_empty() && report.conditions.is_empty()) {
        "lists none of the conditions that were checked"
    } else {
        return Ok(None);
    };
    Ok(Some(format!("the baseline {shown} {problem}, so nothing was compared; record it {hint}")))
}

/// The text of a baseline, or `None` if the file does not exist.
fn read_baseline(path: &Path) -> Result<Option<String>, ProjectError> {
    match fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(ProjectError::unreadable(path, &error)),
    }
}

/// Parses the text of the file at `path`. An empty file counts as a baseline without conditions.
fn parse_baseline(path: &Path, text: &str) -> Result<Baseline, String> {
    if text.is_empty() {
        return Ok(Baseline::default());
    }
    Baseline::parse(text).map_err(|(line, message)| format!("{}:{line}: {message}", path.display()))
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
    if let Some(text) = read_baseline(path)? {
        let old = parse_baseline(path, &text)?;
        let is_seen = |file: &str| {
            report.modules.binary_search_by(|module| module.path().as_str().cmp(file)).is_ok()
        };
        let root = &workspace.project().root;
        baseline.keep_from(old, |file| !is_seen(file) && root.absolute(file).exists());
    }
    Ok(Replacement::prepare(path, baseline.to_string())?.commit()?)
}
