//! Sealing goals into closures, and the closures that leak to other modules.

use super::Interpreter;
use super::roots::Root;
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey};
use crate::base::resolution::{Form, is_taken_apart, takes_added_goals};
use crate::base::{ModuleId, Route};
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, TermShape};
use crate::checker::types::{Functor, FunctorId, TypeId};

/// One of the goals that a leaked closure may hold.
struct LeakedGoal {
    /// The closure's type if its predicate is known, and else the goal's.
    ty: TypeId,
    /// The goal's name, and the number of arguments that it has already.
    key: PredKey,
    known: Option<Callee>,
}

impl Interpreter<'_, '_> {
    /// The closure that a meta-argument becomes in a module.
    pub(super) fn seal(
        &mut self,
        state: &mut AbstractState,
        goal: CellId,
        module: ModuleId,
    ) -> CellId {
        let ty = self.type_of(state, goal);
        if module == self.home && self.may_become_own_closure(ty) && !self.context.is_replay {
            self.add_all_as_roots();
        }
        if self.types.is_subtype(ty, TypeId::CLOSURE) {
            return goal;
        }
        let functor = self.types.intern_functor(Functor::Sealed(module));
        state.structure(functor, &[goal])
    }

    /// Whether the term may be an import's closure that takes goals. When the home module passes
    /// one on, the engine makes it a closure of the home module, so that the goals are its own.
    fn may_become_own_closure(&mut self, ty: TypeId) -> bool {
        self.types.kinds(ty).intersects(Kinds::CLOSURE) && self.modules.may_get_meta_closures()
    }

    /// Whether the term may be the closure of an unbound variable.
    pub(super) fn may_seal_variable(&mut self, state: &AbstractState, term: CellId) -> bool {
        let ty = self.type_of(state, term);
        let is_open = |goal: TypeId| {
            self.types.may_be_unbound(goal)
                || self.types.root_kinds(goal).intersects(Kinds::CLOSURE)
        };
        self.types.kinds(ty).intersects(Kinds::CLOSURE)
            || self.types.rules(ty).iter().any(|rule| {
                matches!(self.types.functor(rule.functor), Functor::Sealed(_))
                    && is_open(rule.args[0])
            })
    }

    /// Whether the engine will leave these arguments of a dynamic or multifile predicate as they
    /// are. It seals each meta-argument that is bound when the term is called or asserted.
    pub(super) fn are_stored_as_given(
        &mut self,
        state: &AbstractState,
        kinds: &[MetaArg],
        args: &[CellId],
    ) -> bool {
        kinds.iter().zip(args).all(|(kind, &arg)| {
            matches!(state.shape(arg), TermShape::Free(_))
                || self.is_left_as_given(state, kind, arg)
        })
    }

    /// Whether sealing an argument of this kind certainly changes nothing.
    pub(super) fn is_left_as_given(
        &mut self,
        state: &AbstractState,
        kind: &MetaArg,
        arg: CellId,
    ) -> bool {
        *kind == MetaArg::Plain || {
            let (ty, sealed) = (self.type_of(state, arg), self.sealed_type(kind));
            self.types.is_subtype(ty, sealed) && !self.modules.may_get_meta_closures()
        }
    }

    /// Makes a root of each closure of the home module in a leaked type, since other modules can
    /// now call it.
    pub(super) fn leak_closures(&mut self, ty: TypeId) {
        if self.overlooks(Route::OwnClosure) {
            return;
        }
        for id in self.types.reachable(ty) {
            for rule in self.types.node(id).rules.iter() {
                if !self.types.is_own(rule.functor)
                    || !self.types.functor(rule.functor).is_closure()
                {
                    continue;
                }
                let (args, round) = match self.closures.get(&rule.functor).cloned() {
                    Some((old, round)) => {
                        let pairs = old.iter().zip(&rule.args);
                        let new: Vec<_> =
                            pairs.map(|(&a, &b)| self.types.widen(a, b, round)).collect();
                        let round = round + u32::from(new != old);
                        (new, round)
                    }
                    None => (rule.args.to_vec(), 0),
                };
                self.closures.insert(rule.functor, (args.clone(), round));
                self.add_root(Root::Closure(rule.functor, args));
            }
        }
    }

    /// Analyses all that another module can do with a leaked closure.
    pub(super) fn run_leaked_closure(&mut self, functor: FunctorId, args: &[TypeId]) {
        let goals = match *self.types.functor(functor) {
            Functor::Closure { callee, .. } => {
                let key = PredKey::new(callee.key().name, args.len());
                vec![LeakedGoal { ty: self.types.of_rule(functor, args), key, known: Some(callee) }]
            }
            _ => self.sealed_goals(args[0]),
        };
        for goal in goals {
            // A plain file's predicate of this name may turn any argument into a goal.
            let may_name_anything = self.modules.reaches_plain_files()
                && !goal.known.is_some_and(|callee| self.is_auxiliary(callee));
            let callees = self.modules.callees_named(goal.key.name);
            let kinds = callees.iter().filter_map(|&it| self.modules.declaration_in(self.home, it));
            let takes_goals = takes_added_goals(goal.key.name, goal.key.arity as usize, kinds);
            self.findings.leaks_meta_closures |= takes_goals;
            if may_name_anything
                || is_taken_apart(goal.key)
                || self.calls_added_goal(&goal, takes_goals)
            {
                self.add_all_as_roots();
            }
            self.run_leaked_goal(&goal, &callees);
        }
    }

    fn is_auxiliary(&self, callee: Callee) -> bool {
        let definition = self.program.definitions.get(&callee.key());
        definition.is_some_and(|definition| definition.traits.auxiliary)
    }

    /// Whether the goal can be given a goal to run. `call(G, ...)` only hands its arguments to `G`,
    /// so it is no worse than `G` if that is a closure, which has leaked with it.
    fn calls_added_goal(&mut self, goal: &LeakedGoal, takes_goals: bool) -> bool {
        let first = self.types.rules(goal.ty)[0].args.first().copied();
        match first.filter(|_| goal.key.name == "call") {
            Some(first) => {
                !self.types.is_subtype(first, TypeId::CLOSURE) || self.may_become_own_closure(first)
            }
            None => takes_goals,
        }
    }

    /// Analyses one call for each number of added arguments with which the goal names a predicate.
    fn run_leaked_goal(&mut self, goal: &LeakedGoal, callees: &[Callee]) {
        let (given, declared) = (goal.key.arity, goal.known.map(|callee| callee.key().arity));
        // `calls_added_goal` has covered `call/N` with added arguments.
        let forms = Form::named(goal.key.name)
            .filter(|&(form, arity)| form != Form::Call || arity == given);
        let named = callees
            .iter()
            .map(|callee| callee.key().arity)
            .chain(declared)
            .chain(forms.map(|(_, arity)| arity));
        let mut arities: std::collections::BTreeSet<u32> = named.filter(|&n| n >= given).collect();
        // The goal may name a predicate that is asserted.
        if arities.is_empty() || goal.key.name == "call" {
            arities.insert(given);
        }
        // The closure may also be asserted or retracted.
        for callee in callees {
            if self.program.definitions.get(&callee.key()).is_some_and(|it| it.traits.dynamic) {
                self.share_table(callee.key());
            }
        }
        let functor = self.types.rules(goal.ty)[0].functor;
        let coarse = self.types.of_rule(functor, &vec![TypeId::ANY; given as usize]);
        for &arity in &arities {
            // A call of another arity is merely possible, so it gets arguments of type `any`,
            // which cannot make a condition false.
            let is_meant = Some(arity) == declared || arities.len() == 1;
            let mut state = AbstractState::default();
            let term = state.leaf(if is_meant { goal.ty } else { coarse });
            let extra: CellIds = (given..arity).map(|_| state.leaf(TypeId::ANY)).collect();
            for mut solution in self.call_term(state, term, &extra) {
                self.leak_all_pending(&mut solution, Route::ExportExit);
            }
        }
    }

    /// The goals that a computed closure over this type may hold. If they cannot be listed, every
    /// predicate becomes a root.
    fn sealed_goals(&mut self, ty: TypeId) -> Vec<LeakedGoal> {
        let node = self.types.node(ty);
        if node.kinds.intersects(Kinds::CALLABLE.without(Kinds::CLOSURE)) {
            self.add_all_as_roots();
        }
        let goals = node.rules.iter().filter_map(|rule| match *self.types.functor(rule.functor) {
            Functor::Symbol(symbol) => Some(LeakedGoal {
                ty: self.types.of_rule(rule.functor, &rule.args),
                key: PredKey { name: symbol.name, arity: symbol.arity },
                known: None,
            }),
            _ => None,
        });
        goals.collect()
    }
}
