//! From a type expression, and the grammars that it names, to an automaton.

use std::collections::BTreeSet;

use super::{Draft, DraftArg, Functor, TypeExpr, TypeId, Types};
use crate::base::ir::{Kinds, PredId};

/// The largest size of a named type with its parameters. Parameters that grow at each step, as in
/// `t(T, f(X)) :- t(list(T), X)`, give no regular type.
const MAX_PARAMETER_SIZE: usize = 32;
const MAX_RULES: usize = 100_000;

/// A function that gives the grammar of a predicate, if it has one.
pub type Grammars<'a> = &'a mut dyn FnMut(PredId) -> Option<TypeExpr>;

impl Types {
    /// The type that the expression denotes. `None` if some predicate that it leads to is not a
    /// regular type, or if it is too large.
    pub fn instantiate(&mut self, expr: &TypeExpr, grammars: Grammars) -> Option<TypeId> {
        self.build(BTreeSet::from([expr.clone()]), |types, conjunction| {
            let mut expander = Expander { types, grammars, chain: Vec::new() };
            let draft = expander.all(conjunction.iter())?;
            Some(draft.map(|parts| DraftArg::Todo(parts.into_iter().collect())))
        })
    }
}

struct Expander<'a> {
    types: &'a mut Types,
    grammars: Grammars<'a>,
    /// The names being expanded, with no functor in between.
    chain: Vec<TypeExpr>,
}

impl Expander<'_> {
    fn all<'e>(
        &mut self,
        parts: impl Iterator<Item = &'e TypeExpr>,
    ) -> Option<Draft<Vec<TypeExpr>>> {
        let mut product = Draft::of_kinds(Kinds::ANY);
        for part in parts {
            let next = self.expand(part)?;
            if product.rules.len() * next.rules.len() > MAX_RULES {
                return None;
            }
            product = self.types.conjoin(&product, &next, &TypeExpr::Kinds(Kinds::GROUND));
        }
        Some(product)
    }

    fn expand(&mut self, expr: &TypeExpr) -> Option<Draft<Vec<TypeExpr>>> {
        let mut rule = |functor: Functor, args: &[TypeExpr]| {
            let args = args.iter().map(|arg| vec![arg.clone()]).collect();
            let rules = vec![(self.types.intern_functor(functor), args)];
            Some(Draft { kinds: Kinds::NONE, rules })
        };
        match expr {
            TypeExpr::Kinds(kinds) => Some(Draft::of_kinds(*kinds)),
            TypeExpr::Int(value) => rule(Functor::Int(value.clone()), &[]),
            TypeExpr::Float(value) => rule(Functor::Float(*value), &[]),
            TypeExpr::App(symbol, args) => rule(Functor::Symbol(*symbol), args),
            TypeExpr::Parameter(_) => None,
            TypeExpr::Meet(parts) => self.all(parts.iter()),
            TypeExpr::Union(parts) => {
                let mut union = Draft::of_kinds(Kinds::NONE);
                for part in parts {
                    let Draft { kinds, rules } = self.expand(part)?;
                    union.kinds = union.kinds | kinds;
                    union.rules.extend(rules);
                }
                (union.rules.len() <= MAX_RULES).then_some(union)
            }
            TypeExpr::Named(id, parameters) => {
                let mut size = 0;
                expr.walk(&mut |_| size += 1);
                if size > MAX_PARAMETER_SIZE {
                    return None;
                }
                // A name that leads straight back to itself adds no term.
                if self.chain.contains(expr) {
                    return Some(Draft::of_kinds(Kinds::NONE));
                }
                let body = (self.grammars)(*id)?.substitute(parameters);
                self.chain.push(expr.clone());
                let draft = self.expand(&body);
                self.chain.pop();
                draft
            }
        }
    }
}
