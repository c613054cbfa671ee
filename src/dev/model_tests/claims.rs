//! What a signature and the analysis say of a call, as tests on the engine's terms.

use crate::base::ir::{Kinds, PredKey};
use crate::checker::analysis::{Analysis, Effects, leaked_terms};
use crate::checker::types::{Functor, TypeId};
use crate::front::resolve::Program;
use crate::runtime::{Effect, HeapNode, HeapTerm, Role, Shape, Signature};

/// No generated term is this deep, unless it is cyclic.
const MAX_DEPTH: usize = 500;

pub fn has_shape(term: HeapTerm, shape: Shape) -> bool {
    let is_list_of =
        |shape| term.items().is_some_and(|items| items.iter().all(|&item| has_shape(item, shape)));
    let kinds = match shape {
        Shape::Ground | Shape::Evaluable => return term.variables().is_empty(),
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
    kinds.contains(term.kind())
}

/// Whether the signature allows the built-in to keep an argument, or to hand it to other code.
pub fn may_keep(signature: &Signature) -> bool {
    signature.effect == Effect::Control
        || signature.args.iter().any(|arg| matches!(arg.role, Role::Store | Role::Meta(_)))
}

/// The hidden subterms whose names start with one of `names`.
pub fn hidden_parts<'h>(term: HeapTerm<'h>, names: &[&str]) -> Vec<HeapTerm<'h>> {
    let is_wanted = |part: &HeapTerm| match part.node() {
        HeapNode::App { name, owner: Some(_), .. } => names.iter().any(|it| name.starts_with(it)),
        _ => false,
    };
    term.subterms().into_iter().filter(is_wanted).collect()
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

    /// Whether the analysis reported the export's call as one that always raises an error.
    pub fn is_false(&self, export: PredKey) -> bool {
        self.false_calls.contains(&export)
    }

    /// Whether the analysis foresaw that the export would call `after` with these arguments.
    pub fn predicts(&self, export: PredKey, after: &str, args: &[HeapTerm]) -> bool {
        let predicates = &self.analysis.findings.predicates;
        predicates[&export].outer_success.is_some()
            && predicates[&PredKey::new(after, args.len())].calls.iter().any(|pattern| {
                pattern.iter().zip(args).all(|(&(ty, is_unbound), &arg)| {
                    (!is_unbound || arg.is_var()) && self.is_in(arg, ty, MAX_DEPTH)
                })
            })
    }

    /// Whether the analysis counts each of the module's hidden terms in `term` as leaked.
    pub fn covers_leaks(&self, term: HeapTerm) -> bool {
        let parts = hidden_parts(term, &["own"]);
        parts.into_iter().all(|part| self.is_in(part, self.leaked, MAX_DEPTH))
    }

    fn is_in(&self, term: HeapTerm, ty: TypeId, depth: usize) -> bool {
        let (types, node) = (&self.analysis.types, term.node());
        let kind = match (&node, term.kind()) {
            (HeapNode::Closure { .. }, _) => Kinds::CLOSURE,
            (_, Kinds::COMPOUND) => Kinds::COMPOUND.without(Kinds::CLOSURE),
            (_, kind) => kind,
        };
        let is_ground = term.variables().is_empty();
        if types.kinds(ty).contains(if is_ground { kind & Kinds::GROUND } else { kind }) {
            return true;
        }
        let is_its_functor = |functor: &Functor| match (functor, &node) {
            (Functor::Int(value), HeapNode::Int(own)) => value == own,
            (Functor::Symbol(symbol), HeapNode::App { name, args, owner }) => {
                symbol.name == &**name
                    && symbol.arity as usize == args.len()
                    && symbol.owner.is_some() == owner.is_some()
            }
            _ => false,
        };
        let args = term.args();
        depth > 0
            && types.rules(ty).iter().any(|rule| {
                let mut pairs = args.iter().zip(&rule.args);
                is_its_functor(types.functor(rule.functor))
                    && pairs.all(|(&arg, &ty)| self.is_in(arg, ty, depth - 1))
            })
    }
}
