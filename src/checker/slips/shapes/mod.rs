//! The shapes that each predicate's clauses take, and those that its callers give.
//!
//! A shape ignores what is bound when, so that a variable's shape follows from all the goals around
//! it, the later ones too. That lets one call be held against the rest of its clause.

mod clause;
mod shape;

use rustc_hash::{FxHashMap, FxHashSet};

pub use clause::{CallInClause, ClauseShapes};
pub use shape::Shape;

use super::call_graph::own_key;
use super::signatures::{Parameter, signature};
use super::{Module, NamedClause};
use crate::base::ir::{Callee, PredId, PredKey};
use crate::checker::analysis::Imports;

/// After this many rounds without a fixpoint, a group of recursive predicates takes any shape.
const MAX_ROUNDS: usize = 8;

pub struct Shapes<'m, 'a> {
    module: &'m Module<'a>,
    imports: &'m dyn Imports,
    /// For each predicate, shapes that its arguments have in every solution.
    taken: FxHashMap<PredKey, Vec<Shape>>,
    /// For each predicate, the shapes of the clauses that say something of an argument.
    usual: FxHashMap<PredKey, Vec<Shape>>,
    /// For each predicate whose calls are all in sight, shapes that cover their arguments.
    given: FxHashMap<PredKey, Vec<Shape>>,
}

impl<'m, 'a> Shapes<'m, 'a> {
    pub fn of(module: &'m Module<'a>, imports: &'m dyn Imports) -> Self {
        let (taken, usual, given) = Default::default();
        let mut shapes = Shapes { module, imports, taken, usual, given };
        let components = &module.calls.components;
        components.iter().for_each(|keys| shapes.infer_taken(keys));

        let closed = shapes.taken.keys().filter(|&key| !module.calls.is_called_unseen(*key));
        shapes.given = closed.map(|&key| (key, vec![Shape::NONE; key.arity as usize])).collect();
        module.initialization().for_each(|it| _ = shapes.note_calls(it));
        components.iter().rev().for_each(|keys| shapes.infer_given(keys));
        shapes
    }

    /// The shape that an argument has in every solution of the callee.
    pub fn taken(&self, callee: Callee, index: usize) -> Shape {
        self.look_up(&self.taken, callee, index)
    }

    /// The shape that the callee's clauses treat an argument as, if they look at it.
    pub fn usual(&self, callee: Callee, index: usize) -> Shape {
        self.look_up(&self.usual, callee, index)
    }

    fn look_up(&self, own: &FxHashMap<PredKey, Vec<Shape>>, callee: Callee, index: usize) -> Shape {
        let shape = match (own_key(self.module.program, callee), callee) {
            (Some(key), _) => own.get(&key).and_then(|shapes| shapes.get(index).copied()),
            (None, Callee::Defined(id)) if !id.module.is_standard() => self.imported(id, index),
            (None, _) => signature(callee).and_then(|types| types.get(index).map(shape_of_type)),
        };
        shape.unwrap_or(Shape::ANY)
    }

    fn imported(&self, id: PredId, index: usize) -> Option<Shape> {
        let summary = self.imports.summary(id.module)?;
        let state = *summary.exports.get(&id.key)?.success.as_ref()?.get(index)?;
        Some(Shape::of_state(&summary.types, state))
    }

    fn infer_taken(&mut self, keys: &[PredKey]) {
        let is_static = |key: &PredKey| {
            let traits = &self.module.program.definitions[key].traits;
            !(traits.dynamic || traits.multifile || traits.missing)
        };
        let keys: Vec<PredKey> = keys.iter().copied().filter(is_static).collect();
        self.taken.extend(keys.iter().map(|&key| (key, vec![Shape::NONE; key.arity as usize])));
        let is_recursive = keys.first().is_some_and(|&key| self.module.calls.is_recursive(key));
        for _ in 0..MAX_ROUNDS {
            let mut has_grown = false;
            for &key in &keys {
                let mut taken = self.taken[&key].clone();
                let mut usual = vec![Shape::NONE; taken.len()];
                for named in self.module.clauses_of(key) {
                    for (index, shape) in ClauseShapes::of_head(self, named).into_iter().enumerate()
                    {
                        taken[index] = taken[index].union(shape);
                        if shape.is_known() {
                            usual[index] = usual[index].union(shape);
                        }
                    }
                }
                has_grown |= self.taken[&key] != taken;
                self.taken.insert(key, taken);
                self.usual.insert(key, usual);
            }
            if !(has_grown && is_recursive) {
                return;
            }
        }
        keys.iter().for_each(|key| _ = self.taken.remove(key));
    }

    fn infer_given(&mut self, keys: &[PredKey]) {
        let (module, own) = (self.module, FxHashSet::from_iter(keys));
        for round in 0..=MAX_ROUNDS {
            if round == MAX_ROUNDS {
                keys.iter().for_each(|key| _ = self.given.remove(key));
            }
            let clauses = keys.iter().flat_map(|&key| module.clauses_of(key));
            let grown: Vec<PredKey> = clauses.flat_map(|it| self.note_calls(it)).collect();
            if !grown.iter().any(|key| own.contains(key)) {
                return;
            }
        }
    }

    /// Adds what the clause's calls give, and returns the predicates that now get more.
    fn note_calls(&mut self, named: NamedClause) -> Vec<PredKey> {
        let mut calls = Vec::new();
        ClauseShapes::for_each_call(self, named, &mut |it| {
            let key = own_key(self.module.program, it.call.callee);
            if let Some(key) = key.filter(|key| self.given.contains_key(key)) {
                calls
                    .push((key, it.call.args.iter().map(|arg| it.before(arg)).collect::<Vec<_>>()));
            }
        });
        let mut grown = Vec::new();
        for (key, shapes) in calls {
            for (old, new) in self.given.get_mut(&key).into_iter().flatten().zip(shapes) {
                grown.extend((old.union(new) != *old).then_some(key));
                *old = old.union(new);
            }
        }
        grown
    }
}

fn shape_of_type(ty: &Parameter) -> Shape {
    match ty {
        Parameter::Number | Parameter::Operand => Shape::NUMBER,
        Parameter::Atom => Shape::ATOM.union(Shape::list_of(Shape::NONE)),
        Parameter::List(element) => Shape::list_of(shape_of_type(element)),
        _ => Shape::ANY,
    }
}
