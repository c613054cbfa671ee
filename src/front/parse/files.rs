//! What parsing needs of other files: to find them, and to read includes and packages.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::SourceText;
use super::terms::view;
use crate::base::library;
use crate::base::syntax::{Ast, AstKind};
use crate::base::{ModuleId, Name};

/// The parser's access to other files. A file is named by its path, as in [`ModuleId::path`].
pub trait Files {
    /// The file that `spec` means in the text of the file `from`.
    fn find(&self, from: Name, spec: PathSpec) -> Option<Name>;
    fn text(&self, path: Name) -> Option<SourceText>;
}

/// A file as a directive names it: `library(a/b)`, or without an alias `util` or `.(sub/util)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PathSpec {
    /// The alias, such as `library`. Without one, the path is relative to the file that names it.
    pub alias: Option<Name>,
    pub path: Name,
}

impl PathSpec {
    pub(super) fn from_ast(ast: &Ast) -> Option<PathSpec> {
        let (alias, path) = match view(ast)? {
            (".", [path]) => (None, path),
            (alias, [path]) => (Some(Name::new(alias)), path),
            _ => (None, ast),
        };
        Some(PathSpec { alias, path: Name::new(&segments(path)?) })
    }

    /// Whether the spec would name the file at `path` if its alias stood for the right folder.
    /// `library(a/b)` may mean `src/a/b.pl`.
    pub fn may_mean(self, path: Name) -> bool {
        let bare = |path: Name| Path::new(path.as_str().trim_end_matches(".pl"));
        self.alias.is_some() && bare(path).ends_with(bare(self.path))
    }

    /// The name that the module in this file would have.
    pub fn stem(self) -> Name {
        stem(self.path)
    }
}

impl fmt::Display for PathSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.alias {
            Some(alias) => write!(f, "{alias}({})", self.path),
            None => write!(f, "{}", self.path),
        }
    }
}

fn segments(ast: &Ast) -> Option<String> {
    match (&ast.kind, view(ast)) {
        (AstKind::Atom(name), _) => Some(name.to_string()),
        (AstKind::Int(number), _) => Some(number.to_string()),
        (_, Some(("/", [folder, file]))) => {
            Some(format!("{}/{}", segments(folder)?, segments(file)?))
        }
        _ => None,
    }
}

/// A file's name without its folder and its `.pl`.
pub fn stem(path: Name) -> Name {
    Name::new(ModuleId::stem(path))
}

/// The module of the standard library that `library(...)` or `engine(...)` names.
pub fn standard_path(spec: PathSpec) -> Option<Name> {
    let folder = spec.alias.filter(|alias| *alias == "library" || *alias == "engine")?;
    let path = spec.path.as_str().strip_suffix(".pl").unwrap_or(spec.path.as_str());
    embedded(&format!("{folder}/{path}.pl"))
        .or_else(|| embedded(&format!("{folder}/{path}/{}.pl", spec.stem())))
}

/// The everyday module that `library(...)` names, if nothing else does.
pub(super) fn everyday_path(spec: PathSpec) -> Option<Name> {
    spec.alias.filter(|alias| *alias == "library")?;
    let path = spec.path.as_str().strip_suffix(".pl").unwrap_or(spec.path.as_str());
    embedded(&format!("everyday/{path}.pl"))
}

/// The path of the standard package that `spec` names. Ciao keeps some packages in the folder of
/// another, as in `library(dcg/dcg_phrase)`, and that form is accepted too.
pub(super) fn standard_package(spec: PathSpec) -> Option<Name> {
    spec.alias.filter(|alias| *alias == "library")?;
    let package = |name: &str| embedded(&format!("packages/{name}.pl"));
    if let Some((folder, _)) = spec.path.as_str().rsplit_once('/') {
        package(folder)?;
    }
    package(spec.stem().as_str())
}

fn embedded(relative: &str) -> Option<Name> {
    library::source(relative).map(|_| Name::new(&format!("{}{relative}", ModuleId::EMBEDDED)))
}

pub fn is_standard(path: Name) -> bool {
    path.as_str().starts_with(ModuleId::EMBEDDED)
}

pub fn standard_text(path: Name) -> Option<SourceText> {
    library::source(path.as_str().strip_prefix(ModuleId::EMBEDDED)?).map(SourceText::new)
}
