//! What the commands that build have in common: one round, or one after each change.

use std::fs;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::exit::{CommandError, Exit};
use super::{progress, terminal};
use crate::base::Name;
use crate::driver::pipeline::{Build, Want, Workspace};
use crate::driver::project::Request;
use crate::driver::watch::{RETRY_INTERVAL, RelevantPaths, Watch};
use crate::tools::report::{self, DisplayOptions, counted};

/// Runs `round` once, or under `--watch` again after each change, until the process is ended.
/// A change also raises [`Workspace::interrupt`], and the round may then give up.
pub fn rounds(
    request: Request,
    watch: bool,
    round: impl FnMut(&mut Workspace) -> Result<Exit, CommandError>,
) -> Result<Exit, CommandError> {
    rounds_with_input(request, watch, None, round)
}

/// Runs [`rounds`] that also read the file `input`, such as a baseline. A change to its contents
/// starts a round too, so a round must not write it.
pub fn rounds_with_input(
    request: Request,
    watch: bool,
    input: Option<&Path>,
    mut round: impl FnMut(&mut Workspace) -> Result<Exit, CommandError>,
) -> Result<Exit, CommandError> {
    // The workspace is never dropped: the end of the process frees it much faster.
    let mut workspace = ManuallyDrop::new(Workspace::open(request)?);
    if !watch {
        return round(&mut workspace);
    }
    let interrupt = workspace.interrupt().clone();
    let mut watch = Watch::new(Arc::new(move || interrupt.raise()));
    let relevant = |workspace: &Workspace| {
        let mut paths = RelevantPaths::of(workspace);
        input.into_iter().for_each(|path| paths.add(path));
        paths
    };
    // Reading a pipe would take its contents from the round.
    let read_input = || input.filter(|path| path.is_file()).and_then(|path| fs::read(path).ok());
    watch.set_paths(relevant(&workspace))?;
    loop {
        let input_before = read_input();
        let result = round(&mut workspace);
        let mut must_rerun = matches!(result, Err(CommandError::Interrupted));
        result.unwrap_or_else(CommandError::report);
        let mut last_error = None;
        loop {
            watch.set_paths(relevant(&workspace))?;
            // The interrupt may have come late, for an event that the last wait has taken.
            watch.wait(match last_error {
                Some(_) => RETRY_INTERVAL,
                None if must_rerun => Duration::ZERO,
                None => Duration::MAX,
            })?;
            workspace.interrupt().clear();
            match workspace.refresh() {
                Ok(has_changed) if has_changed || must_rerun => break,
                Ok(_) if read_input() != input_before => break,
                Ok(_) => {}
                Err(error) => {
                    if last_error.as_ref() != Some(&error) {
                        terminal::error(&error);
                    }
                    (last_error, must_rerun) = (Some(error), true);
                }
            }
        }
    }
}

pub fn build(workspace: &mut Workspace, want: Want) -> Result<Build, CommandError> {
    let build = progress::shown_during(workspace, |workspace| workspace.build(want))?;
    if build.damaged_entries > 0 {
        let files = counted(build.damaged_entries, "damaged file");
        terminal::warning(format!("the cache held {files}, now built again"));
    }
    Ok(build)
}

/// Builds a program in order to run it. If it does not compile, this prints the errors and fails.
pub fn build_program(workspace: &mut Workspace, want: Want) -> Result<Build, CommandError> {
    let build = build(workspace, want)?;
    require_compiled(workspace, &build)?;
    Ok(build)
}

/// Fails, after printing them, if the build has errors that keep its program from running.
pub fn require_compiled(workspace: &Workspace, build: &Build) -> Result<(), CommandError> {
    let fatal_findings = report::fatal_findings(workspace, build);
    if fatal_findings.is_empty() {
        return Ok(());
    }
    let display = DisplayOptions::new(&workspace.project().root, terminal::stderr_has_color());
    let mut out = io::BufWriter::new(io::stderr());
    let _ = report::write_findings(&mut out, &fatal_findings, &display).and_then(|()| out.flush());
    terminal::error(format!(
        "the program does not compile: {}",
        counted(fatal_findings.len(), "error")
    ));
    Err(CommandError::Reported(if build.has_panicked { Exit::BUG } else { Exit::USAGE }))
}

/// The module file of a command that takes one.
pub fn named_file(workspace: &Workspace, as_written: &Path) -> Result<Name, CommandError> {
    let not_a_file = || format!("{} is a folder; name a Prolog file in it", as_written.display());
    Ok(workspace.named_file().filter(|_| !as_written.is_dir()).ok_or_else(not_a_file)?)
}
