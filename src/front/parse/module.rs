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
    /// By `SourceIndex`.
    pub sources: Vec<Source>,
    /// `None` when it exports all that it defines.
    pub exports: Option<Vec<Indicator>>,
    /// In the order of the text, after the prelude.
    pub imports: Vec<ImportText>,
    /// In the order of the text.
    pub predicates: IndexMap<PredKey, PredicateText, FxBuildHasher>,
    pub assertions: Vec<AssertionText>,
    /// `:- test` and `:- texec`.
    pub tests: Vec<AssertionText>,
    /// `:- load_test_module`.
    pub test_imports: Vec<ImportText>,
    /// `:- modedef`, by the mode's name and arity.
    pub modes: IndexMap<PredKey, AssertionText, FxBuildHasher>,
    pub hidden: Vec<Indicator>,
    /// Goals, in the order in which they run.
    pub initialization: Vec<Sentence>,
    /// The patterns of `:- redefining`, where `None` matches anything.
    pub redefining: Vec<(Option<Name>, Option<u32>)>,
    pub runtime_operators: Vec<(u16, Name, Name)>,
    pub runtime_flags: Vec<(Name, Name)>,
    pub features: Features,
    pub gaps: Gaps,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FileKind {
    Module,
    /// Without a `module` directive.
    Plain,
    /// It starts with `:- package(Name)`, and has a meaning only in the files that use it.
    Package,
    /// Not Prolog text.
    Unreadable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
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
    /// `None` if it was not found.
    pub path: Option<Name>,
    pub only: Option<Vec<Indicator>>,
    /// Made by a package of the standard library, and not by the module's author.
    pub is_implicit: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    Use,
    Reexport,
    /// `ensure_loaded`: only a plain file sees, and only a plain file shows, any predicate by it.
    Load,
    /// `use_module(user, List)`: from the plain files that the module loads.
    User,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PredicateText {
    /// With grammar rules and functions expanded.
    pub clauses: Vec<ClauseText>,
    /// Further facts, each after so many of the clauses.
    pub rows: Vec<(usize, Arc<Rows>)>,
    pub dynamic: bool,
    pub multifile: bool,
    /// Its first clause's head, or else its declaration.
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
    /// What the caller adds after the arguments at these positions, in ascending order.
    pub added: Vec<(u32, AddedArgument)>,
    /// The predicate that takes the added arguments too, and has the clauses.
    pub extended: Option<PredKey>,
}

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

/// What reading may have missed. Each cause has had its one diagnostic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gaps {
    /// A package or an include is not understood, so any clause may mean something else.
    pub is_opaque: bool,
    pub has_lost_text: bool,
    /// A directive that could not be read may have imported or declared any predicate.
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
            gaps: Gaps::default(),
            diagnostics: Vec::new(),
        }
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
