//! A module as its own text, its includes and its packages give it, before any name is resolved.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{PathSpec, SourceText};
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{MetaArg, PredKey, Rows};
use crate::base::syntax::{Ast, Sentence};
use crate::base::{ModuleId, Name, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParsedModule {
    pub id: ModuleId,
    pub kind: FileKind,
    /// The module's own file, its includes and its packages, by `SourceIndex`.
    pub sources: Vec<ModuleSource>,
    /// The files that it includes, or uses as packages, in text that conditional compilation skips.
    pub skipped_sources: Vec<Name>,
    /// The directive that says what kind of file this is, without its full stop, if there is one.
    pub header: Option<Span>,
    /// The export list, or `None` if the module exports all that it defines.
    pub exports: Option<Vec<Indicator>>,
    /// The imports: the prelude, and then the others in the order of the text.
    pub imports: Vec<ImportText>,
    /// The predicates that the module defines or declares, in the order of the text.
    pub predicates: IndexMap<PredKey, PredicateText, FxBuildHasher>,
    pub assertions: Vec<AssertionText>,
    /// The `:- test` and `:- texec` assertions.
    pub tests: Vec<AssertionText>,
    /// The imports of `:- load_test_module`.
    pub test_imports: Vec<ImportText>,
    /// The `:- modedef` declarations, by the mode's name and arity.
    pub modes: IndexMap<PredKey, AssertionText, FxBuildHasher>,
    pub hidden: Vec<Indicator>,
    /// The initialization goals, in the order in which they run.
    pub initialization: Vec<Sentence>,
    /// The patterns of `:- redefining`, where `None` matches anything.
    pub redefining: Vec<(Option<Name>, Option<u32>)>,
    pub runtime_operators: Vec<(u16, Name, Name)>,
    pub runtime_flags: Vec<(Name, Name)>,
    pub features: Features,
    /// Whether some clause was read with the flag `single_var_warnings` off.
    pub allows_singletons: bool,
    pub gaps: Gaps,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FileKind {
    Module,
    /// A file without a `module` directive.
    Plain,
    /// A file that starts with `:- package(Name)`. It has a meaning only in the files that use it.
    Package,
    /// A file that is not Prolog text.
    Unreadable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleSource {
    pub path: Name,
    pub text: SourceText,
}

/// A `Name/Arity` in a directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indicator {
    pub key: PredKey,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImportText {
    pub kind: ImportKind,
    pub spec: PathSpec,
    /// The path of the imported file, or `None` if it was not found.
    pub path: Option<Name>,
    pub only: Option<Vec<Indicator>>,
    /// Whether the import comes from the prelude or a standard package, and not from the module's
    /// author.
    pub is_implicit: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    Use,
    Reexport,
    /// `ensure_loaded`. It imports nothing from a module. From a plain file, another plain file
    /// gets every predicate, and a module gets those that its `use_module(user, List)` names.
    Load,
    /// `use_module(user, List)`, which imports from the plain files that the module loads.
    User,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PredicateText {
    /// The clauses, with grammar rules and functions expanded.
    pub clauses: Vec<ClauseText>,
    /// The facts that were read in bulk. Each block is paired with the number of `clauses` before
    /// it.
    pub rows: Vec<(usize, Arc<Rows>)>,
    pub dynamic: bool,
    pub multifile: bool,
    /// The span of the first clause's head, or else of the declaration.
    pub span: Span,
    pub meta: Option<MetaSpec>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClauseText {
    /// An atom or a compound term.
    pub head: Ast,
    pub body: Option<Box<Ast>>,
    pub var_names: Vec<Name>,
}

/// A `meta_predicate` declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MetaSpec {
    pub args: Arc<[MetaArg]>,
    /// The arguments that callers add, each with the position of the argument that it follows, in
    /// ascending order.
    pub added: Vec<(u32, AddedArgument)>,
    /// The predicate that has the clauses, if callers add arguments: for `p(addmodule)` it is
    /// `p/2`.
    pub extended: Option<PredKey>,
}

/// An argument that the compiler adds to each call, after the one that is declared so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AddedArgument {
    /// `addmodule`: the name of the calling module.
    Module,
    /// `addterm`: the argument again, as it was written.
    Term,
}

/// Any directive of the assertion language, split into its fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssertionText {
    /// `pred`, `calls`, `regtype`, `test` and so on.
    pub kind: Name,
    pub status: Option<Name>,
    pub key: PredKey,
    /// The arguments of the head, unless it is written `Name/Arity`.
    pub args: Option<Box<[Ast]>>,
    pub head_span: Span,
    pub compat: Option<Ast>,
    pub pre: Option<Ast>,
    pub post: Option<Ast>,
    pub comp: Option<Ast>,
    pub comment: Option<Box<str>>,
    pub var_names: Vec<Name>,
    pub span: Span,
}

/// What the standard packages switch on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features {
    pub assertions: bool,
    pub hiord: bool,
    pub fsyntax: bool,
    pub runtime_ops: bool,
}

/// What the parser may have missed in a module. Each cause has already been reported, so later
/// stages withhold the findings that it could explain.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gaps {
    /// Whether a package or an include is not understood, so that any clause may mean something
    /// else.
    pub is_opaque: bool,
    /// Whether some clause or directive could not be read and was left out.
    pub has_lost_text: bool,
    /// Whether a directive that could not be read may have imported or declared any predicate.
    pub has_lost_declaration: bool,
    /// The names with which the clauses that could not be read begin.
    pub lost_names: FxHashSet<Name>,
    /// The includes that were not found.
    pub lost_includes: Vec<PathSpec>,
}

impl ParsedModule {
    pub(super) fn empty(id: ModuleId) -> ParsedModule {
        ParsedModule {
            id,
            kind: FileKind::Plain,
            sources: Vec::new(),
            skipped_sources: Vec::new(),
            header: None,
            exports: None,
            imports: Vec::new(),
            predicates: IndexMap::default(),
            assertions: Vec::new(),
            tests: Vec::new(),
            test_imports: Vec::new(),
            modes: IndexMap::default(),
            hidden: Vec::new(),
            initialization: Vec::new(),
            redefining: Vec::new(),
            runtime_operators: Vec::new(),
            runtime_flags: Vec::new(),
            features: Features::default(),
            allows_singletons: false,
            gaps: Gaps::default(),
            diagnostics: Vec::new(),
        }
    }

    /// The text of the file that a span lies in.
    pub fn text_around(&self, span: Span) -> &str {
        self.sources[span.source.0 as usize].text.as_str()
    }

    /// The paths of the modules that it imports or loads, each once.
    pub fn dependencies(&self) -> Vec<Name> {
        let mut seen = FxHashSet::default();
        let paths = self.imports.iter().filter_map(|import| import.path);
        paths.filter(|&path| seen.insert(path)).collect()
    }
}

impl AssertionText {
    pub fn declares_property(&self) -> bool {
        self.kind == "prop" || self.kind == "regtype"
    }

    pub fn declares_regtype(&self) -> bool {
        let is_regtype = |property: &Ast| super::terms::is_atom(property, "regtype");
        let comp = self.comp.iter().flat_map(super::terms::items);
        self.kind == "regtype" || self.kind == "prop" && comp.into_iter().any(is_regtype)
    }
}

impl Gaps {
    /// Whether a predicate of this name may be defined in text that was not understood.
    pub fn may_define(&self, name: Name) -> bool {
        self.is_opaque || self.has_lost_declaration || self.lost_names.contains(&name)
    }
}
