//! The goals that the compiler and the machine run themselves, and no table of built-ins lists.

use crate::base::Name;
use crate::base::ir::{MetaArg, PredKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Cut,
    Conjunction,
    Disjunction,
    IfThen,
    /// `if/3`.
    SoftIf,
    Not,
    Once,
    ForAll,
    Catch,
    FindAll,
    Call,
}

impl Form {
    /// The forms of a name, with their arities. `call/N` is listed only as far as the others go.
    pub fn named(name: Name) -> impl Iterator<Item = (Form, u32)> {
        (0..=4).filter_map(move |arity| Some((Form::of(PredKey { name, arity })?, arity)))
    }

    /// The form of this name. A module may define those that are not connectives for itself, so only
    /// [`super::resolve_goal`] can tell that a goal is one.
    pub fn of(key: PredKey) -> Option<Form> {
        Some(match key.parts() {
            ("!", 0) => Form::Cut,
            (",", 2) => Form::Conjunction,
            (";", 2) => Form::Disjunction,
            ("->", 2) => Form::IfThen,
            ("if", 3) => Form::SoftIf,
            ("\\+", 1) => Form::Not,
            ("once", 1) => Form::Once,
            ("forall", 2) => Form::ForAll,
            ("catch", 3) => Form::Catch,
            ("findall", 3 | 4) => Form::FindAll,
            ("call", 1..=1024) => Form::Call,
            _ => return None,
        })
    }

    /// Whether a cut in one of the form's goals can cut the goals around the form.
    pub fn is_transparent(self) -> bool {
        matches!(self, Form::Conjunction | Form::Disjunction | Form::IfThen | Form::SoftIf)
    }

    /// Whether the form does nothing but join goals.
    pub fn is_connective(self) -> bool {
        self.is_transparent() || self == Form::Not
    }

    /// The kind of each argument, as a `meta_predicate` declaration would give it.
    pub fn arguments(self, arity: u32) -> Vec<MetaArg> {
        let kind = |position| match (self, position) {
            (Form::Call, 0) => MetaArg::Goal(arity - 1),
            (Form::Call, _) | (Form::Catch, 1) | (Form::FindAll, 0 | 2 | 3) => MetaArg::Plain,
            _ => MetaArg::Goal(0),
        };
        (0..arity).map(kind).collect()
    }
}
