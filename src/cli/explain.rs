//! `ciaobuild explain`.

use std::path::{Path, PathBuf};

use super::exit::{CommandError, Exit};
use super::flags::ProjectFlags;
use super::rounds::{self, rounds};
use super::terminal;
use crate::base::diagnostics::find_rule;
use crate::base::ir::PredKey;
use crate::base::syntax::{AstKind, Dialect, read_one};
use crate::driver::pipeline::{Want, Workspace, all_rules};
use crate::driver::project::CONFIG_FILE;
use crate::front::resolve::Program;
use crate::tools::report::{describe_rule, printable};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ciaobuild explain tree.pl               Escaping terms, shallow properties and inferred types
  ciaobuild explain tree.pl insert/3      The same for one predicate
  ciaobuild explain unproved-condition    What a diagnostic means")]
pub struct Args {
    /// A module, or the code of a diagnostic
    #[arg(value_name = "FILE|CODE")]
    subject: PathBuf,
    /// One of the module's predicates
    #[arg(value_name = "NAME/ARITY", value_parser = parse_indicator)]
    predicate: Option<PredKey>,
    #[command(flatten)]
    project: ProjectFlags,
}

pub fn run(args: &Args) -> Result<Exit, CommandError> {
    if let Some(code) = as_code(&args.subject).filter(|_| args.predicate.is_none()) {
        let rule = find_rule(all_rules(), code)
            .map_err(|message| format!("there is no file `{code}`, and {message}"))?;
        let description = describe_rule(rule);
        terminal::print(|out| out.write_all(description.trim_start_matches("## ").as_bytes()))?;
        return Ok(Exit::SUCCESS);
    }
    rounds(args.project.request(vec![args.subject.clone()]), false, |workspace| {
        let file = rounds::named_file(workspace, &args.subject)?;
        let build = rounds::build(workspace, Want::Findings)?;
        // What the analysis makes of the rest is still worth reading.
        let exit = match rounds::require_compiled(workspace, &build) {
            Ok(()) => Exit::SUCCESS,
            Err(_) if !build.has_panicked => Exit::FINDINGS,
            Err(failure) => return Err(failure),
        };
        build.module_at(file).ok_or_else(|| format!("{file} is a package, not a module"))?;
        let module = workspace.inspect(file);
        args.predicate.map_or(Ok(()), |key| require_defined(module.program(), key))?;
        let text = module.explain(
            &workspace.advice(file, Some(clients_folder(workspace, &args.subject))),
            args.predicate,
        );
        terminal::print(|out| out.write_all(printable(&text).as_bytes()))?;
        Ok(exit)
    })
}

/// The folder that holds the module's clients. Without a configuration the root is just the file's
/// folder, so if the path leads down to that, it is the folder where the path starts.
fn clients_folder(workspace: &Workspace, subject: &Path) -> PathBuf {
    let root = workspace.project().root.path();
    let is_guess = subject.is_relative() && !root.join(CONFIG_FILE).exists();
    let here = std::env::current_dir().ok().filter(|here| is_guess && root.starts_with(here));
    here.unwrap_or_else(|| root.to_owned())
}

/// The argument as a diagnostic's code, unless it names a file or looks like a path.
fn as_code(subject: &Path) -> Option<&str> {
    subject.to_str().filter(|text| !text.contains(['.', '/']) && !subject.is_file())
}

fn require_defined(program: &Program, key: PredKey) -> Result<(), String> {
    if program.definitions.contains_key(&key) {
        return Ok(());
    }
    let named = program.definitions.iter().filter(|(_, it)| !it.traits.auxiliary).map(|it| *it.0);
    let distance = |other: &PredKey| strsim::levenshtein(other.name.as_str(), key.name.as_str());
    let nearest = named.min_by_key(distance).filter(|nearest| distance(nearest) <= 2);
    let hint = nearest.map(|nearest| format!("; did you mean {nearest}?")).unwrap_or_default();
    Err(format!("the module {} does not define {key}{hint}", program.linkage.module.name()))
}

/// Parses `name/arity`. The name may be quoted, or be written as `check` prints it.
fn parse_indicator(text: &str) -> Result<PredKey, String> {
    let split = text.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse().ok()?)));
    let (name, arity): (&str, u16) =
        split.ok_or("expected a name and an arity, such as insert/3")?;
    Ok(match read_one(name, &Dialect::default()).map(|sentence| sentence.term.kind) {
        Ok(AstKind::Atom(atom)) if name.starts_with('\'') => PredKey::new(atom, arity.into()),
        _ => PredKey::new(name, arity.into()),
    })
}
