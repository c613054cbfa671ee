//! `ciaobuild clean`.

use std::path::PathBuf;

use super::exit::{CommandError, Exit};
use super::terminal;
use crate::driver::cache::{Cleaned, Location};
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
    let location = match &args.cache_dir {
        // A relative path such as `.ciaobuild` would have no folder around it.
        Some(folder) => Location::Named(std::path::absolute(folder).unwrap_or(folder.clone())),
        None => Location::InProject(root_of(args.path.as_slice())?.path().to_owned()),
    };
    if let Some(link) = location.link_in_the_way() {
        terminal::warning(format!("{} is a link, and is left as it is", link.display()));
    }
    let folder = args.cache_dir.clone().unwrap_or_else(|| location.path());
    let shown = folder.display();
    match location.clean() {
        Ok(Cleaned::Removed) => terminal::info(format!("Removed the cache in {shown}")),
        Ok(Cleaned::RemovedOwnFiles) => terminal::info(format!(
            "Removed the cache in {shown}, and left what ciaobuild did not write"
        )),
        Ok(Cleaned::NoCache) => terminal::info(format!("There is no cache in {shown}")),
        Err(error) => {
            return Err(format!("cannot remove {shown}: {}", describe_io_error(&error)).into());
        }
    }
    Ok(Exit::SUCCESS)
}
