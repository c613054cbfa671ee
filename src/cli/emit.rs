//! `ciaobuild build --emit`.

use std::fs;
use std::path::Path;

use super::exit::{CommandError, Exit};
use super::terminal;
use crate::base::ir::PredId;
use crate::driver::pipeline::{Build, Workspace};
use crate::driver::project::describe_io_error;
pub use crate::tools::emit::Target;
use crate::tools::emit::{Emitted, HEADER_PREFIX, MissingBuiltin, emit};

/// Keeps the emitted files from being found as sources, when they lie inside the project.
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

fn write_files(out: &Path, files: &[(String, String)]) -> Result<(), String> {
    let is_foreign =
        |path: &Path| fs::read(path).is_ok_and(|old| !old.starts_with(HEADER_PREFIX.as_bytes()));
    if let Some(path) = files.iter().map(|(name, _)| out.join(name)).find(|path| is_foreign(path)) {
        let path = path.display();
        return Err(format!(
            "{path} was not written by ciaobuild; choose another folder for --out"
        ));
    }
    let failed = |path: &Path, error| {
        format!("cannot write {}: {}", path.display(), describe_io_error(&error))
    };
    let is_new = fs::read_dir(out).map_or(true, |mut entries| entries.next().is_none());
    fs::create_dir_all(out).map_err(|error| failed(out, error))?;
    let files = files.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    for (name, text) in files.chain(is_new.then_some(IGNORE_FILE)) {
        let path = out.join(name);
        // An unchanged file keeps its time, so that the target does not compile it again.
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            continue;
        }
        fs::write(&path, text).map_err(|error| failed(&path, error))?;
    }
    Ok(())
}
