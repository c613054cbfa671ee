//! `ciaobuild clean`.

use std::path::PathBuf;

use super::exit::{CommandError, Exit};
use super::terminal;
use crate::driver::cache;
use crate::driver::project::{describe_io_error, root_of};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ciaobuild clean --cache-dir /tmp/cache")]
pub struct Args {
    /// A file or folder of the project [default: .]
    path: Option<PathBuf>,
    /// Remove the cache in this folder, and leave whatever else it holds
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    let folder = match &args.cache_dir {
        Some(folder) => folder.clone(),
        None => root_of(args.path.as_slice())?.path().join(cache::DEFAULT_FOLDER),
    };
    let shown = folder.display();
    match cache::clean(&folder) {
        Ok(true) => terminal::info(format!("Removed the cache in {shown}")),
        Ok(false) => terminal::info(format!("There is no cache in {shown}")),
        Err(error) => {
            return Err(format!("cannot remove {shown}: {}", describe_io_error(&error)).into());
        }
    }
    Ok(Exit::SUCCESS)
}
