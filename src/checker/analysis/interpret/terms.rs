//! From a clause's terms to cells, and from cells to types.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::Interpreter;
use crate::base::ModuleId;
use crate::base::ir::{Closure, Kinds, Term};
use crate::checker::analysis::state::{Range, Reach, Ref, Refs, Shape, State};
use crate::checker::types::{Functor, FunctorId, Rule, TypeId, Types};

/// Terms beyond these sizes are summed up in a leaf.
const MAX_LIST_LENGTH: usize = 10;
const MAX_DEPTH: usize = 40;
/// The widest range that is spelt out as single integers.
const MAX_ENUMERATION: i64 = 8;

/// The integers of the declared types, and their neighbours: what a step up or down makes of them.
pub fn landmarks(types: &Types) -> BTreeSet<i64> {
    let rules = types.declared().flat_map(|(id, _)| types.rules(id));
    let values = rules.filter_map(|rule| match types.functor(rule.functor) {
        Functor::Int(value) => Range::of(value).single(),
        _ => None,
    });
    values.flat_map(|value| value - 1..=value + 1).collect()
}

impl Interpreter<'_, '_> {
    pub(super) fn fresh(&self, state: &mut State) -> Ref {
        // In hindsight a variable stands for the value that it came to have.
        let free = Shape::Free(Reach::Private);
        if self.frame.in_hindsight { state.leaf(TypeId::ANY) } else { state.add(free) }
    }

    pub(super) fn build_all(&mut self, state: &mut State, terms: &[Term]) -> Refs {
        terms.iter().map(|term| self.build(state, term)).collect()
    }

    pub(super) fn build(&mut self, state: &mut State, term: &Term) -> Ref {
        self.build_at(state, term, 0)
    }

    fn build_at(&mut self, state: &mut State, term: &Term, depth: usize) -> Ref {
        self.types.steps += 1;
        let (functor, args) = match term {
            Term::Var(var) => {
                if state.vars.len() <= var.index() {
                    state.vars.resize(var.index() + 1, None);
                }
                let known = state.vars[var.index()].unwrap_or_else(|| self.fresh(state));
                return *state.vars[var.index()].insert(known);
            }
            Term::Int(value) => return self.integer(state, Range::of(value)),
            Term::Float(_) => return state.leaf(self.types.of_kinds(Kinds::FLOAT)),
            _ if depth > MAX_DEPTH => return self.build_vaguely(state, term),
            Term::List(items, tail) => return self.build_list(state, items, tail, depth),
            Term::App(symbol, args) => (Functor::Symbol(*symbol), args),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    let (module, given) = (self.frame.module, args.len() as u32);
                    (Functor::Closure { module, callee: *callee, given }, args)
                }
                Closure::Computed(goal) => {
                    let goal = self.build_at(state, goal, depth + 1);
                    return self.seal(state, goal, self.frame.module);
                }
            },
        };
        let args: Refs = args.iter().map(|arg| self.build_at(state, arg, depth + 1)).collect();
        let functor = self.types.intern_functor(functor);
        self.mark_parts(state, functor, &args);
        state.structure(functor, &args)
    }

    fn build_list(&mut self, state: &mut State, items: &[Term], tail: &Term, depth: usize) -> Ref {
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
                Term::Int(value) => self.narrow(TypeId::INTEGER, Range::of(value)),
                _ => {
                    let item = self.build_at(state, item, depth + 1);
                    self.lasting_type(state, item)
                }
            };
            element = self.join(element, ty);
        }
        let end = self.lasting_type(state, list);
        let rest = self.types.list_ending_in(element, end);
        let whole = self.types.of_rule(FunctorId::CONS, &[element, rest]);
        let one = self.types.of_rule(FunctorId::CONS, &[element, end]);
        self.absorb(one, rest);
        state.leaf(whole)
    }

    fn build_vaguely(&mut self, state: &mut State, term: &Term) -> Ref {
        let mut is_ground = true;
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            match term {
                Term::Closure(_) => self.give_up(),
                Term::App(symbol, _) if symbol.owner.is_some() => self.give_up(),
                Term::Var(_) => {
                    let var = self.build(state, term);
                    let ty = self.lasting_type(state, var);
                    self.absorb(ty, TypeId::ANY);
                    is_ground &= !self.types.content(ty).variables;
                }
                _ => {}
            }
            todo.extend(term.children());
        }
        state.leaf(if is_ground { TypeId::GROUND } else { TypeId::NONVAR })
    }

    /// The closure that a meta-argument becomes in a module.
    pub(super) fn seal(&mut self, state: &mut State, goal: Ref, module: ModuleId) -> Ref {
        let ty = self.type_of(state, goal);
        if self.types.is_subtype(ty, TypeId::CLOSURE) {
            return goal;
        }
        let functor = self.types.intern_functor(Functor::Sealed(module));
        state.structure(functor, &[goal])
    }

    pub(super) fn integer(&mut self, state: &mut State, range: Range) -> Ref {
        let ty = self.narrow(TypeId::INTEGER, range);
        state.add(Shape::Leaf(ty, range))
    }

    /// Drops the integers outside the range.
    pub(super) fn narrow(&mut self, ty: TypeId, range: Range) -> TypeId {
        if range == Range::ALL || self.types.may_be_unbound(ty) {
            return ty;
        }
        let node = self.types.node(ty);
        let mut kinds = node.kinds;
        let mut rules: Vec<Rule> = node.rules.to_vec();
        rules.retain(|rule| match self.types.functor(rule.functor) {
            Functor::Int(value) => range.meets(Range::of(value)),
            _ => true,
        });
        for (sign, values) in [(Kinds::NATURAL, Range::NATURAL), (Kinds::NEGATIVE, Range::NEGATIVE)]
        {
            let Range { low, high } = range.meet(values);
            if kinds.contains(sign)
                && high.saturating_sub(low) < MAX_ENUMERATION
                && (low..=high).all(|value| self.landmarks.contains(&value))
            {
                kinds = kinds.without(sign);
                for value in low..=high {
                    let functor = self.types.intern_functor(Functor::Int(value.into()));
                    rules.push(Rule { functor, args: SmallVec::new() });
                }
            }
        }
        self.types.make(kinds, rules)
    }

    /// The least range that holds the type's integers.
    pub(super) fn range_of(&self, ty: TypeId) -> Range {
        let signs = [(Kinds::NATURAL, Range::NATURAL), (Kinds::NEGATIVE, Range::NEGATIVE)];
        let of_kinds = signs.into_iter().filter(|&(sign, _)| self.types.kinds(ty).meets(sign));
        let of_rules =
            self.types.rules(ty).iter().filter_map(|rule| match self.types.functor(rule.functor) {
                Functor::Int(value) => Some(Range::of(value)),
                _ => None,
            });
        of_kinds.map(|(_, range)| range).chain(of_rules).fold(Range::EMPTY, Range::join)
    }

    /// The type that the term has now, and will keep.
    pub(super) fn type_of(&mut self, state: &State, term: Ref) -> TypeId {
        self.type_with(state, term, TypeId::ANY, &mut SmallVec::new())
    }

    /// As `type_of`, but telling unbound variables from the rest: for what a check would find.
    pub(super) fn present_type(&mut self, state: &State, term: Ref) -> TypeId {
        self.type_with(state, term, TypeId::UNBOUND, &mut SmallVec::new())
    }

    /// The type, for a description that outlives the term's cells.
    pub(super) fn lasting_type(&mut self, state: &mut State, term: Ref) -> TypeId {
        state.expose_holes(term);
        self.lose_sight_of_parts(state, term);
        self.type_of(state, term)
    }

    fn type_with(
        &mut self,
        state: &State,
        term: Ref,
        unbound: TypeId,
        known: &mut SmallVec<[(Ref, TypeId); 8]>,
    ) -> TypeId {
        let term = state.find(term);
        match state.shape(term) {
            Shape::Free(_) | Shape::Link(_) => unbound,
            Shape::Leaf(ty, _) => ty,
            Shape::Struct(functor, arguments) => {
                if let Some(&(_, ty)) = known.iter().find(|(other, _)| *other == term) {
                    return ty;
                }
                let args = state.children(arguments).into_iter();
                let args: SmallVec<[TypeId; 6]> =
                    args.map(|arg| self.type_with(state, arg, unbound, known)).collect();
                let ty = self.types.of_rule(functor, &args);
                known.push((term, ty));
                ty
            }
        }
    }

    /// Whether the term is certainly not a variable.
    pub(super) fn is_bound(&self, state: &State, term: Ref) -> bool {
        match state.shape(term) {
            Shape::Leaf(ty, _) => !self.types.may_be_unbound(ty),
            Shape::Struct(..) => true,
            Shape::Free(_) | Shape::Link(_) => false,
        }
    }

    pub(super) fn is_ground(&mut self, state: &State, term: Ref) -> bool {
        let ty = self.type_of(state, term);
        !self.types.content(ty).variables
    }
}
