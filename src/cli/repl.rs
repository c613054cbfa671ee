//! `ciaobuild repl`.

use std::path::PathBuf;

use super::exit::{CommandError, Exit};
use super::flags::{MachineFlags, ProjectFlags};
use super::{rounds, terminal};
use crate::base::Name;
use crate::driver::pipeline::{Build, Want, Workspace};
use crate::driver::project::{CONFIG_FILE, CacheChoice, root_of};
use crate::tools::repl::{self, TopLevelProgram, import_of_file};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild repl tree.pl                      Call the module's exports
  echo 'new(T).' | ciaobuild repl tree.pl     The same, from a script")]
pub struct Args {
    /// The module whose exports to call
    file: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineFlags,
    #[command(flatten)]
    project: ProjectFlags,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    if let Some(folder) = args.file.as_ref().filter(|file| file.is_dir()) {
        return Err(format!("{} is a folder; name a Prolog file in it", folder.display()).into());
    }
    let root = root_of(args.file.as_slice())?;
    let mut request = args.project.request(Vec::new());
    request.root = Some(root.path().into());
    let is_in_project = args.file.is_some() || root.path().join(CONFIG_FILE).exists();
    if !is_in_project && request.cache == CacheChoice::InProject {
        request.cache = CacheChoice::Off;
    }
    let imports = args.file.iter().map(|file| import_of_file(file)).collect();
    let program =
        TopLevelProgram::new(Workspace::open(request)?, &build, args.machine.stack_limit, imports);
    Ok(match repl::run(program, &|it| terminal::error(it), &|it| terminal::warning(it))? {
        // Only the low byte of the status is kept, as the operating system does.
        repl::ReplExit::Halt(status) => Exit(status as u8),
        repl::ReplExit::DoesNotCompile => Exit::USAGE,
    })
}

fn build(workspace: &mut Workspace, file: Name) -> Option<Build> {
    let build = workspace.build_files(&[file], Want::Objects).ok()?;
    rounds::require_compiled(workspace, &build).ok().map(|()| build)
}
