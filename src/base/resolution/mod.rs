//! What a goal names. The compiler, the analysis, the engine and `--emit` all ask here.
//!
//! A proof is about the predicate that the analysis takes a goal to name, so it is void if the
//! engine calls another. Each of them therefore supplies only facts, as a [`Namespace`], and none
//! has rules of its own.

mod closures;
mod forms;
mod names;

pub use closures::{
    ImportGraph, acts_for_owner, author_of_added, is_taken_apart, providers, takes_added_goals,
};
pub use forms::Form;
pub use names::{Namespace, admits, look_up};

use super::ModuleId;
use super::ir::{Callee, PredKey, Symbol};

/// A goal that is a term, as far as it decides what the goal names.
#[derive(Clone, Copy, Debug)]
pub struct GoalName<'a> {
    /// The predicate that the closure around the goal was made for, if its text showed one.
    pub known: Option<Callee>,
    /// The innermost `M` of `M:Goal`, within the innermost closure.
    pub qualifier: Option<&'a str>,
    pub symbol: Symbol,
    /// How many arguments `call/N` adds.
    pub added: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    Predicate(Callee),
    Form(Form),
    /// A connective under another module's qualifier. `m:(A, B)` is `(m:A, m:B)`.
    QualifiedParts(Form),
    /// Another module's hidden term. Calling it is a permission error.
    Hidden,
    /// No predicate, or one that only the running program can tell.
    Unknown,
}

impl GoalName<'_> {
    pub fn key(&self) -> PredKey {
        PredKey::new(self.symbol.name, self.symbol.arity as usize + self.added)
    }

    /// The closure's own predicate, if the goal has its name and arity. With any other number of
    /// arguments, the name is looked up anew.
    pub fn known_predicate(&self) -> Option<Callee> {
        let known = self.known.filter(|known| !matches!(known, Callee::Late(_)));
        known.filter(|known| self.qualifier.is_none() && known.key() == self.key())
    }
}

/// What a goal names in the module of its innermost closure, or else in the module that calls it.
pub fn resolve_goal<N: Namespace>(names: &N, goal: GoalName) -> Resolution {
    if !can_name_predicate(goal.symbol, names.module()) {
        return Resolution::Hidden;
    }
    let key = goal.key();
    let mut qualifier = goal.qualifier.filter(|&qualifier| !names.has_name(qualifier));
    match Form::of(key) {
        Some(form) if form.is_connective() && qualifier.is_some() && goal.added == 0 => {
            return Resolution::QualifiedParts(form);
        }
        _ if matches!(key.parts(), ("!" | "true" | "fail", 0)) => qualifier = None,
        _ => {}
    }
    let found = || look_up(names, qualifier, key).map(|found| N::callee(&found));
    let is_provisional = || {
        let is_own = matches!(goal.known_predicate(), Some(Callee::Defined(id)) if id.module == names.module());
        !is_own && names.may_import_more(key) && names.own(key).is_none()
    };
    match goal.known_predicate().or_else(found) {
        Some(Callee::Builtin(_)) if let Some(form) = Form::of(key) => Resolution::Form(form),
        // By the time that the goal runs, the program may have a predicate of its own for the name.
        Some(callee)
            if callee.is_everyday() && goal.known_predicate().is_none() && !names.is_linked() =>
        {
            Resolution::Unknown
        }
        Some(Callee::Defined(_) | Callee::Multifile(_)) if is_provisional() => Resolution::Unknown,
        Some(callee) => Resolution::Predicate(callee),
        None => Resolution::Unknown,
    }
}

/// Whether a term with this symbol is a goal in the module. A hidden one is only in its own.
pub fn can_name_predicate(symbol: Symbol, module: ModuleId) -> bool {
    symbol.owner.is_none_or(|owner| owner == module)
}
