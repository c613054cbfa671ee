//! `ciaobuild init`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::exit::{CommandError, Exit};
use super::terminal;
use crate::driver::project::{CONFIG_FILE, describe_io_error};

/// The files of a new project. Their templates end in `.in`, so that a check of this source tree
/// does not take them for a project.
const FILES: [(&str, &str); 3] = [
    (CONFIG_FILE, include_str!("ciaobuild.toml.in")),
    ("stack.pl", include_str!("stack.pl.in")),
    ("main.pl", include_str!("main.pl.in")),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ciaobuild init demo")]
pub struct Args {
    /// Where to write it. No file there is overwritten
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

pub fn run(Args { folder }: &Args) -> Result<Exit, CommandError> {
    let mut paths = FILES.iter().map(|(name, _)| folder.join(name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(format!("{} exists already, so nothing was written", taken.display()).into());
    }
    let shown = folder.display();
    write_files(folder)
        .map_err(|error| format!("cannot write in {shown}: {}", describe_io_error(&error)))?;
    terminal::info(format!(
        "Wrote {CONFIG_FILE}, stack.pl and main.pl in {shown}. There, try:\n  \
         ciaobuild check\n  ciaobuild run main.pl\n  ciaobuild test"
    ));
    Ok(Exit::SUCCESS)
}

fn write_files(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    FILES.iter().try_for_each(|(name, text)| {
        fs::File::create_new(folder.join(name))?.write_all(text.as_bytes())
    })
}
