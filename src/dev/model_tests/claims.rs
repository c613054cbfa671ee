//! What a signature and the analysis say of a call, as tests on the engine's terms.

use crate::base::ir::{Kinds, PredKey};
use crate::checker::analysis::{Analysis, Effects, leaked_terms};
use crate::checker::types::{Functor, TypeId};
use crate::front::resolve::Program;
use crate::runtime::engine::{Cell, ListEnd, Machine, Sealed, View};
use crate::runtime::{Effect, Role, Shape, Signature};

/// No generated term is this deep, unless it is cyclic.
const MAX_DEPTH: usize = 500;

pub fn has_shape(term: Cell, shape: Shape) -> bool {
    let is_list_of = |shape| {
        let mut all = true;
        term.walk_list(|item| all &= has_shape(item, shape)) == ListEnd::Nil && all
    };
    let kinds = match shape {
        Shape::Ground | Shape::Evaluable => return term.is_ground(),
        Shape::List => return is_list_of(Shape::Any),
        Shape::Codes => return is_list_of(Shape::Natural),
        Shape::Atoms => return is_list_of(Shape::Atom),
        Shape::Any => Kinds::ANY,
        Shape::Nonvar => Kinds::NONVAR,
        Shape::Atom => Kinds::ATOM,
        Shape::Atomic => Kinds::ATOMIC,
        Shape::Number => Kinds::NUMBER,
        Shape::Integer => Kinds::INTEGER,
        Shape::Natural => Kinds::NATURAL,
        Shape::Float => Kinds::FLOAT,
        Shape::Compound => Kinds::COMPOUND,
        Shape::Callable => Kinds::CALLABLE,
    };
    kinds.contains(term.resolved().kind())
}

pub fn may_keep(signature: &Signature) -> bool {
    signature.effect == Effect::Control
        || signature.args.iter().any(|arg| matches!(arg.role, Role::Store | Role::Meta(_)))
}

/// The hidden subterms whose name starts like one of these.
pub fn hidden_parts(machine: &Machine, term: Cell, names: &[&str]) -> Vec<Cell> {
    let mut found = Vec::new();
    term.any_subterm(|part| {
        if let Some(Sealed::Term { term, .. }) = machine.sealed(part)
            && names.iter().any(|name| machine.text(term.name).starts_with(name))
        {
            found.push(part);
        }
        false
    });
    found
}

/// The analysis of a module of calls.
pub struct Model {
    analysis: Analysis,
    leaked: TypeId,
    false_calls: Vec<PredKey>,
}

impl Model {
    pub fn new(mut analysis: Analysis, program: &Program) -> Model {
        assert!(analysis.is_complete);
        let leaked = leaked_terms(&mut analysis.types, &analysis.findings);
        let errors = analysis.diagnostics.iter().filter(|found| found.code == "false-call");
        let lines: Vec<_> = errors.map(|error| error.span.line).collect();
        let is_false = |key: &&PredKey| lines.contains(&program.definitions[*key].span.line);
        let false_calls = analysis.exports.iter().filter(is_false).copied().collect();
        Model { analysis, leaked, false_calls }
    }

    pub fn effects(&self, export: PredKey) -> Effects {
        self.analysis.findings.predicates[&export].outer_effects.expect("it is exported")
    }

    pub fn is_false(&self, export: PredKey) -> bool {
        self.false_calls.contains(&export)
    }

    /// Whether the analysis foresaw that the export would call `after` with these arguments.
    pub fn foresees(&self, machine: &Machine, export: PredKey, after: &str, args: &[Cell]) -> bool {
        let predicates = &self.analysis.findings.predicates;
        predicates[&export].outer_success.is_some()
            && predicates[&PredKey::new(after, args.len())].calls.iter().any(|pattern| {
                pattern.iter().zip(args).all(|(&(ty, is_unbound), &arg)| {
                    (!is_unbound || arg.is_var()) && self.is_in(machine, arg, ty, MAX_DEPTH)
                })
            })
    }

    pub fn has_leaked(&self, machine: &Machine, term: Cell) -> bool {
        let parts = hidden_parts(machine, term, &["own"]);
        parts.into_iter().all(|part| self.is_in(machine, part, self.leaked, MAX_DEPTH))
    }

    fn is_in(&self, machine: &Machine, term: Cell, ty: TypeId, depth: usize) -> bool {
        let (types, term) = (&self.analysis.types, term.resolved());
        let kind = match machine.sealed(term) {
            Some(Sealed::Closure { .. }) => Kinds::CLOSURE,
            _ if term.is_compound() => Kinds::COMPOUND.without(Kinds::CLOSURE),
            _ => term.kind(),
        };
        if types.kinds(ty).contains(if term.is_ground() { kind & Kinds::GROUND } else { kind }) {
            return true;
        }
        let (name, args) = match (term.view(), machine.sealed(term)) {
            (View::Atom(name), _) => (Some(name), Vec::new()),
            (View::Compound(term), _) | (_, Some(Sealed::Term { term, .. })) => {
                (Some(term.name), term.args().collect())
            }
            _ => (None, Vec::new()),
        };
        let is_its_functor = |functor: &Functor| match (functor, term.view()) {
            (Functor::Int(value), View::Int(small)) => *value == small.into(),
            (Functor::Int(value), View::Big(large)) => *value == large.value(),
            (Functor::Symbol(symbol), _) => {
                name.is_some_and(|name| symbol.name == machine.text(name))
                    && symbol.arity as usize == args.len()
                    && symbol.owner.is_some() == term.is_hidden()
            }
            _ => false,
        };
        depth > 0
            && types.rules(ty).iter().any(|rule| {
                let mut pairs = args.iter().zip(&rule.args);
                is_its_functor(types.functor(rule.functor))
                    && pairs.all(|(&arg, &ty)| self.is_in(machine, arg, ty, depth - 1))
            })
    }
}
