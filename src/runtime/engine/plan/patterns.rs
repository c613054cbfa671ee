//! The patterns of a call, which tell the versions of a predicate apart.

use super::{Obstacle, Sources};
use crate::base::ModuleId;
use crate::base::ir::{Call, Callee, Closure, Entry, Symbol, Term};

/// What a version knows of an argument. Its leaves `Input` and `Output` are its parameters, so
/// `within(L, Lo, s(K))` passes `K` and builds nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// A term that may not be bound any further. It holds no variable of the property's own.
    Input,
    /// An unbound variable of the property's own, by its number among the call's parameters. It may
    /// occur several times.
    Output(usize),
    Number(Term),
    /// A compound term or an atom.
    Compound(Symbol, Vec<Pattern>),
    /// A closure from the text of this module, with its first arguments.
    Closure(ModuleId, Callee, Vec<Pattern>),
}

/// A predicate's entry, and the pattern of each argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VersionKey {
    pub(super) callee: Callee,
    pub(super) entry: Entry,
    pub(super) patterns: Vec<Pattern>,
    /// Whether the version is the predicate's refutation.
    pub(super) refutes: bool,
}

impl VersionKey {
    /// The version for a check that stands in `module`, and the terms that are its inputs.
    pub fn of_check<'a>(
        call: &'a Call,
        module: ModuleId,
        sources: &mut dyn Sources,
    ) -> Result<(VersionKey, Vec<&'a Term>), Obstacle> {
        let entry = match call.callee {
            Callee::Builtin(_) => Entry::Outer,
            callee => sources.source(callee, call.entry)?.entry,
        };
        let mut inputs = Vec::new();
        let patterns = call.args.iter().map(|arg| written(arg, module, &mut inputs)).collect();
        Ok((VersionKey { callee: call.callee, entry, patterns, refutes: false }, inputs))
    }
}

fn written<'a>(term: &'a Term, module: ModuleId, inputs: &mut Vec<&'a Term>) -> Pattern {
    match term {
        Term::Int(_) | Term::Float(_) => return Pattern::Number(term.clone()),
        Term::App(symbol, args) if args.is_empty() => {
            return Pattern::Compound(*symbol, Vec::new());
        }
        Term::Closure(closure) => {
            if let Closure::Known { callee, args } = &**closure {
                let args = args.iter().map(|arg| written(arg, module, inputs)).collect();
                return Pattern::Closure(module, *callee, args);
            }
        }
        _ => {}
    }
    inputs.push(term);
    Pattern::Input
}
