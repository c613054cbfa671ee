//! `ciaobuild build`.

use std::path::PathBuf;

use super::check::print_report;
use super::exit::{CommandError, Exit};
use super::flags::{ProjectFlags, ReportFlags};
use super::rounds::{self, rounds};
use super::{emit, warnings};
use crate::driver::pipeline::Want;
use crate::tools::report::{Detail, Report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild build                                  Fill the cache, so that `run` starts at once
  ciaobuild build main.pl --emit swi --out dist    Write the checked program for SWI-Prolog")]
pub struct Args {
    #[command(flatten)]
    report: ReportFlags,
    /// Write the instrumented program as Prolog for this system
    #[arg(long, value_name = "SYSTEM", requires = "out")]
    emit: Option<emit::Target>,
    /// Where to write it
    #[arg(long, value_name = "DIR", requires = "emit")]
    out: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectFlags,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    rounds(args.project.request(args.report.paths.clone()), args.report.watch, |workspace| {
        let build = rounds::build(workspace, Want::Objects)?;
        let mut report = Report::new(workspace, &build);
        let compiles = report.add_fatal_findings(workspace, &build);
        print_report(workspace, &report, &args.report, Detail::Findings)?;
        warnings::print(workspace, &build);
        let emitted = match (args.emit, &args.out) {
            (Some(target), Some(out)) if compiles => emit::run(workspace, &build, target, out)?,
            _ => Exit::SUCCESS,
        };
        Ok(Exit::of(&report).max(emitted))
    })
}
