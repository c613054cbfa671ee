//! From a clause's terms to cells, and from cells to types.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Interpreter;
use crate::base::ir::{Closure, Kinds, Term};
use crate::checker::analysis::state::{
    AbstractState, CellId, CellIds, Interval, Sharing, TermShape,
};
use crate::checker::types::{Functor, FunctorId, TypeId, TypeRule, Types};

/// A longer list in the text is abstracted to one leaf.
const MAX_LIST_LENGTH: usize = 10;
/// A subterm nested deeper in the text is abstracted to one leaf.
const MAX_DEPTH: usize = 40;
/// The most integers of an interval that get a rule each.
const MAX_ENUMERATION: i64 = 8;

/// The integers of the declared types, and their neighbours, which `N + 1` and `N - 1` yield.
pub fn thresholds(types: &Types) -> BTreeSet<i64> {
    let rules = types.declared().flat_map(|(id, _)| types.rules(id));
    let values = rules.filter_map(|rule| match types.functor(rule.functor) {
        Functor::Int(value) => Interval::of(value).single(),
        _ => None,
    });
    values.flat_map(|value| value - 1..=value + 1).collect()
}

impl Interpreter<'_, '_> {
    /// A cell for the first occurrence of a variable.
    pub(super) fn fresh(&self, state: &mut AbstractState) -> CellId {
        // In a replay a variable stands for its final value, so it is not known to be unbound.
        let free = TermShape::Free(Sharing::Private);
        if self.context.is_replay { state.leaf(TypeId::ANY) } else { state.add(free) }
    }

    pub(super) fn build_all(&mut self, state: &mut AbstractState, terms: &[Term]) -> CellIds {
        terms.iter().map(|term| self.build(state, term)).collect()
    }

    /// The cell for a term of the clause's text.
    pub(super) fn build(&mut self, state: &mut AbstractState, term: &Term) -> CellId {
        self.build_at(state, term, 0)
    }

    fn build_at(&mut self, state: &mut AbstractState, term: &Term, depth: usize) -> CellId {
        self.types.charge(1);
        let (functor, args) = match term {
            Term::Var(var) => {
                let known = state.vars.get(*var).unwrap_or_else(|| self.fresh(state));
                state.vars.insert(*var, known);
                return known;
            }
            Term::Int(value) => return self.integer(state, Interval::of(value)),
            Term::Float(_) => return state.leaf(self.types.of_kinds(Kinds::FLOAT)),
            _ if depth > MAX_DEPTH => return self.build_as_leaf(state, term),
            Term::List(items, tail) => return self.build_list(state, items, tail, depth),
            Term::App(symbol, args) => (Functor::Symbol(*symbol), args),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    let (module, given) = (self.context.module, args.len() as u32);
                    (Functor::Closure { module, callee: *callee, given }, args)
                }
                Closure::Computed(goal) => {
                    let goal = self.build_at(state, goal, depth + 1);
                    return self.seal(state, goal, self.context.module);
                }
            },
        };
        let args: CellIds = args.iter().map(|arg| self.build_at(state, arg, depth + 1)).collect();
        let functor = self.types.intern_functor(functor);
        self.mark_subterms(state, functor, &args);
        state.structure(functor, &args)
    }

    fn build_list(
        &mut self,
        state: &mut AbstractState,
        items: &[Term],
        tail: &Term,
        depth: usize,
    ) -> CellId {
        let mut list = self.build_at(state, tail, depth + 1);
        if items.len() <= MAX_LIST_LENGTH {
            for item in items.iter().rev() {
                let item = self.build_at(state, item, depth + 1);
                list = state.structure(FunctorId::CONS, &[item, list]);
            }
            return list;
        }
        let mut element = TypeId::EMPTY;
        for item in items {
            let ty = match item {
                Term::Int(value) => self.narrow(TypeId::INTEGER, Interval::of(value)),
                _ => {
                    let item = self.build_at(state, item, depth + 1);
                    self.detached_type(state, item)
                }
            };
            element = self.join(element, ty);
        }
        let end = self.detached_type(state, list);
        let rest = self.types.list_ending_in(element, end);
        let whole = self.types.of_rule(FunctorId::CONS, &[element, rest]);
        let one = self.types.of_rule(FunctorId::CONS, &[element, end]);
        self.leak_absorbed(one, rest);
        state.leaf(whole)
    }

    /// Abstracts a deeply nested term to `gnd` or `nonvar`. The analysis gives up if the term holds
    /// a hidden functor or a closure, which would then not be accounted for.
    fn build_as_leaf(&mut self, state: &mut AbstractState, term: &Term) -> CellId {
        let mut is_ground = true;
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            match term {
                Term::Closure(_) => self.give_up(),
                Term::App(symbol, _) if symbol.owner.is_some() => self.give_up(),
                Term::Var(_) => {
                    let var = self.build(state, term);
                    let ty = self.detached_type(state, var);
                    self.leak_absorbed(ty, TypeId::ANY);
                    is_ground &= !self.types.content(ty).variables;
                }
                _ => {}
            }
            todo.extend(term.children());
        }
        state.leaf(if is_ground { TypeId::GROUND } else { TypeId::NONVAR })
    }

    pub(super) fn integer(&mut self, state: &mut AbstractState, interval: Interval) -> CellId {
        let ty = self.narrow(TypeId::INTEGER, interval);
        state.add(TermShape::Leaf(ty, interval))
    }

    /// The type without the integers outside the interval. A short interval of thresholds gets one
    /// rule for each integer.
    pub(super) fn narrow(&mut self, ty: TypeId, interval: Interval) -> TypeId {
        if interval == Interval::ALL || self.types.may_be_unbound(ty) {
            return ty;
        }
        let node = self.types.node(ty);
        let mut kinds = node.kinds;
        let mut rules: Vec<TypeRule> = node.rules.to_vec();
        rules.retain(|rule| match self.types.functor(rule.functor) {
            Functor::Int(value) => interval.intersects(Interval::of(value)),
            _ => true,
        });
        for (sign, values) in
            [(Kinds::NATURAL, Interval::NATURAL), (Kinds::NEGATIVE, Interval::NEGATIVE)]
        {
            let Interval { low, high } = interval.meet(values);
            if kinds.contains(sign)
                && high.saturating_sub(low) < MAX_ENUMERATION
                && (low..=high).all(|value| self.thresholds.contains(&value))
            {
                kinds = kinds.without(sign);
                for value in low..=high {
                    let functor = self.types.intern_functor(Functor::Int(value.into()));
                    rules.push(TypeRule { functor, args: SmallVec::new() });
                }
            }
        }
        self.types.make(kinds, rules)
    }

    /// The least interval that holds the type's integers.
    pub(super) fn interval_of(&self, ty: TypeId) -> Interval {
        let signs = [(Kinds::NATURAL, Interval::NATURAL), (Kinds::NEGATIVE, Interval::NEGATIVE)];
        let of_kinds = signs.into_iter().filter(|&(sign, _)| self.types.kinds(ty).intersects(sign));
        let of_rules =
            self.types.rules(ty).iter().filter_map(|rule| match self.types.functor(rule.functor) {
                Functor::Int(value) => Some(Interval::of(value)),
                _ => None,
            });
        of_kinds.map(|(_, interval)| interval).chain(of_rules).fold(Interval::EMPTY, Interval::join)
    }

    /// The type of the term, which also holds of all its instances. An unbound variable is `any`.
    pub(super) fn type_of(&mut self, state: &AbstractState, term: CellId) -> TypeId {
        self.type_with(state, term, TypeId::ANY, &mut FxHashMap::default())
    }

    /// The type of the term at this moment, with `TypeId::UNBOUND` for each unbound variable. It
    /// tells what a check would find now, and must not be stored in a state.
    pub(super) fn current_type(&mut self, state: &AbstractState, term: CellId) -> TypeId {
        self.type_with(state, term, TypeId::UNBOUND, &mut FxHashMap::default())
    }

    /// The type of the term, for use apart from its cells, as in a leaf or a table. The term's
    /// variables can then be reached through that type, so they become exposed.
    pub(super) fn detached_type(&mut self, state: &mut AbstractState, term: CellId) -> TypeId {
        state.expose_variables(term);
        self.untrack_subterms(state, term);
        self.type_of(state, term)
    }

    fn type_with(
        &mut self,
        state: &AbstractState,
        term: CellId,
        unbound: TypeId,
        known: &mut FxHashMap<CellId, TypeId>,
    ) -> TypeId {
        let term = state.find(term);
        match state.shape(term) {
            TermShape::Free(_) | TermShape::Link(_) => unbound,
            TermShape::Leaf(ty, _) => ty,
            TermShape::Struct(functor, arguments) => {
                if let Some(&ty) = known.get(&term) {
                    return ty;
                }
                let args = state.children(arguments).into_iter();
                let args: SmallVec<[TypeId; 6]> =
                    args.map(|arg| self.type_with(state, arg, unbound, known)).collect();
                let ty = self.types.of_rule(functor, &args);
                known.insert(term, ty);
                ty
            }
        }
    }

    /// Whether the term is certainly not a variable.
    pub(super) fn is_bound(&self, state: &AbstractState, term: CellId) -> bool {
        match state.shape(term) {
            TermShape::Leaf(ty, _) => !self.types.may_be_unbound(ty),
            TermShape::Struct(..) => true,
            TermShape::Free(_) | TermShape::Link(_) => false,
        }
    }

    pub(super) fn is_ground(&mut self, state: &AbstractState, term: CellId) -> bool {
        let ty = self.type_of(state, term);
        !self.types.content(ty).variables
    }
}
