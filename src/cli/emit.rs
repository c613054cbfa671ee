//! `ciaobuild build --emit`.

use std::fs;
use std::path::Path;

use super::exit::{CommandError, Exit};
use super::replacement::{Replacement, cannot_write};
use super::terminal;
use crate::base::ir::PredId;
use crate::driver::pipeline::{Build, Workspace};
use crate::driver::project::is_emitted;
pub use crate::tools::emit::Target;
use crate::tools::emit::{Emitted, HEADER_PREFIX, MissingBuiltin, emit};

/// Keeps a folder that holds only emitted files out of version control.
const IGNORE_FILE: (&str, &str) = (".gitignore", "*\n");

/// Writes the program for `target` into `out`. `build` must hold objects and have no compile
/// errors.
pub fn run(
    workspace: &Workspace,
    build: &Build,
    target: Target,
    out: &Path,
) -> Result<Exit, CommandError> {
    let variable_names = |PredId { module, key }| {
        let inspection = workspace.inspect(module.path());
        inspection
            .program()
            .definitions
            .get(&key)
            .map(|it| it.var_names.clone())
            .unwrap_or_default()
    };
    let Emitted { files, missing_builtins } = emit(&build.objects(), &variable_names, target);
    let is_marked = |text: &str| text.starts_with(HEADER_PREFIX) && is_emitted(text.as_bytes());
    debug_assert!(files.iter().all(|(_, text)| is_marked(text)), "it would be taken for a source");
    write_files(out, &files)?;
    for MissingBuiltin { origin, builtin } in &missing_builtins {
        let (place, system) = (format!("{}:{}", origin.file, origin.line), target.name());
        let user = if origin.called == *builtin {
            String::new()
        } else {
            format!(", which {} needs,", origin.called)
        };
        terminal::error(format!("{place}: {builtin}{user} has no counterpart on {system}"));
    }
    terminal::info(format!(
        "Wrote {} files for {} to {}",
        files.len(),
        target.name(),
        out.display()
    ));
    Ok(if missing_builtins.is_empty() { Exit::SUCCESS } else { Exit::FINDINGS })
}

/// Writes all the files under temporary names before it renames any, so that a failed write leaves
/// the earlier program whole.
fn write_files(out: &Path, files: &[(String, String)]) -> Result<(), String> {
    let is_new = fs::read_dir(out).map_or(true, |mut entries| entries.next().is_none());
    let files = files.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    let mut changed = Vec::new();
    for (name, text) in is_new.then_some(IGNORE_FILE).into_iter().chain(files) {
        let path = out.join(name);
        // An unchanged file keeps its time, so that the target does not compile it again.
        if earlier_text(&path)?.is_none_or(|old| old != text.as_bytes()) {
            changed.push((path, text));
        }
    }
    fs::create_dir_all(out).map_err(|error| cannot_write(out, &error))?;
    let prepared = changed.iter().map(|(path, text)| Replacement::prepare(path, text));
    prepared.collect::<Result<Vec<_>, _>>()?.into_iter().try_for_each(Replacement::commit)
}

/// The text that an earlier run emitted to `path`, or `None` if nothing is there. Anything else
/// there is an error, since it must not be replaced.
fn earlier_text(path: &Path) -> Result<Option<Vec<u8>>, String> {
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    // Reading a named pipe would wait for a writer.
    match path.is_file().then(|| fs::read(path)) {
        Some(Ok(old)) if is_emitted(&old) => Ok(Some(old)),
        Some(Err(error)) => Err(cannot_write(path, &error)),
        _ => Err(format!(
            "{} was not written by ciaobuild; choose another folder for --out",
            path.display()
        )),
    }
}
