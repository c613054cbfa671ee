//! Meta-calls: closures, computed goals, and the closures that leak to other modules.

use super::roots::Root;
use super::{Interpreter, Paths};
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey};
use crate::base::{ModuleId, Name, Route};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, Interval, TermShape};
use crate::checker::types::{Functor, FunctorId, TypeId, TypeRule};

/// A computed goal with more subgoals than this is taken for an unknown goal.
const MAX_PARTS: u32 = 64;
/// A goal whose type has more rules than this, or whose first conjunct ends in more paths, is taken
/// for an unknown goal.
const MAX_TARGETS: usize = 12;
/// The most arguments that another module is expected to add to a closure's own.
const MAX_EXTRA: usize = 8;

impl Interpreter<'_, '_> {
    /// Analyses `call(Goal, Extra...)`.
    pub(super) fn call_term(
        &mut self,
        state: AbstractState,
        goal: CellId,
        extra: &[CellId],
    ) -> Paths {
        self.context.goal_parts = 0;
        self.call_in(state, goal, extra, self.context.module)
    }

    /// Whether `body` is certainly a closure that lacks exactly two arguments. `phrase/3` then has
    /// nothing to translate, and only calls it.
    pub(super) fn is_nonterminal(&mut self, state: &AbstractState, body: CellId) -> bool {
        let ty = self.type_of(state, body);
        self.types.kinds(ty) == Kinds::NONE
            && self.types.rules(ty).iter().all(|rule| {
                matches!(self.types.functor(rule.functor),
                    Functor::Closure { callee, given, .. } if callee.key().arity == given + 2)
            })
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
    /// are. It seals each meta-argument that is bound, and not yet a closure, when the term is
    /// called or asserted.
    pub(super) fn are_stored_as_given(
        &mut self,
        state: &AbstractState,
        callee: Callee,
        args: &[CellId],
    ) -> bool {
        let spec = self.modules.meta_spec(callee).unwrap_or_default();
        spec.iter().zip(args).all(|(spec, &arg)| {
            let (ty, sealed) = (self.type_of(state, arg), self.sealed_type(spec));
            matches!(state.shape(arg), TermShape::Free(_)) || self.types.is_subtype(ty, sealed)
        })
    }

    /// Analyses a call to unknown code, whose arguments may be goals of `module`. If that is the
    /// home module, any of its predicates may be called.
    pub(super) fn call_unknown(
        &mut self,
        mut state: AbstractState,
        args: &[CellId],
        module: ModuleId,
    ) -> Paths {
        if !self.context.is_replay {
            if module == self.home && !args.is_empty() {
                self.add_all_as_roots();
            }
            self.call_external(&mut state, args, Route::ClosureCall);
        }
        vec![state]
    }

    /// Analyses the call of a term whose names are resolved in `module`.
    fn call_in(
        &mut self,
        state: AbstractState,
        goal: CellId,
        extra: &[CellId],
        module: ModuleId,
    ) -> Paths {
        self.types.steps += 4;
        self.context.goal_parts += 1;
        let whole: CellIds = std::iter::once(goal).chain(extra.iter().copied()).collect();
        let (functor, given) = match state.shape(goal) {
            _ if self.is_exhausted() => return Paths::new(),
            _ if self.context.goal_parts > MAX_PARTS => {
                return self.call_unknown(state, &whole, module);
            }
            TermShape::Leaf(ty, _) => return self.call_leaf(state, ty, &whole, module),
            TermShape::Struct(functor, arguments) => (functor, state.children(arguments)),
            TermShape::Free(_) | TermShape::Link(_) => {
                self.add_effects(Effects::THROWS | Effects::FAILS_EXPLICITLY | Effects::INSPECTS);
                return Paths::new();
            }
        };
        let args: CellIds = given.iter().chain(extra).copied().collect();
        match *self.types.functor(functor) {
            Functor::Sealed(module) => self.call_in(state, given[0], extra, module),
            Functor::Closure { module, callee, .. }
                if callee.key().arity as usize == args.len() =>
            {
                self.call_sealing(state, callee, args, given.len(), module)
            }
            Functor::Closure { module, callee, .. } => {
                self.call_name(state, callee.key().name, args, module)
            }
            Functor::Symbol(symbol) => {
                // Calling a hidden term passes its arguments to a predicate, each on its own.
                self.findings.subterms_may_leak |= symbol.owner.is_some();
                self.call_name(state, symbol.name, args, module)
            }
            Functor::Int(_) | Functor::Float(_) => unreachable!("numbers are leaves"),
        }
    }

    /// Analyses the call of a goal that is known only by its type, one rule at a time. `whole` is
    /// the goal followed by the extra arguments.
    fn call_leaf(
        &mut self,
        state: AbstractState,
        ty: TypeId,
        whole: &[CellId],
        module: ModuleId,
    ) -> Paths {
        let node = self.types.node(ty);
        if node.rules.len() > MAX_TARGETS {
            return self.call_unknown(state, whole, module);
        }
        if !self.types.is_subtype(ty, TypeId::CLOSURE) {
            self.add_effects(Effects::THROWS);
        }
        let mut paths = Paths::new();
        for rule in node.rules.iter() {
            if !self.types.functor(rule.functor).kinds().intersects(Kinds::NUMBER) {
                let mut case = state.clone();
                let args: CellIds = rule.args.iter().map(|&arg| case.leaf(arg)).collect();
                let goal = case.structure(rule.functor, &args);
                case.link(whole[0], goal);
                paths.extend(self.call_in(case, goal, &whole[1..], module));
            }
        }
        if node.kinds.intersects(Kinds::CALLABLE) {
            let mut case = state;
            let unknown = self.types.of_kinds(node.kinds & Kinds::CALLABLE);
            case.set(whole[0], TermShape::Leaf(unknown, Interval::ALL));
            if !Kinds::CLOSURE.contains(node.kinds & Kinds::CALLABLE) {
                paths.extend(self.call_unknown(case, whole, module));
            } else {
                if !self.context.is_replay {
                    self.call_external(&mut case, whole, Route::ClosureCall);
                }
                paths.push(case);
            }
        }
        paths
    }

    /// Analyses the call of the control construct or predicate that `name` means in `module`.
    fn call_name(
        &mut self,
        state: AbstractState,
        name: Name,
        args: CellIds,
        module: ModuleId,
    ) -> Paths {
        let key = PredKey::new(name, args.len());
        if self.context.is_replay {
            return vec![state];
        }
        let part = |this: &mut Self, state: AbstractState, index: usize| {
            this.call_in(state, args[index], &[], module)
        };
        // Cuts are ignored and `->` is read as a conjunction, which can only add solutions.
        let mut paths = match key.parts() {
            ("true" | "!", 0) => vec![state],
            ("fail" | "false", 0) => Paths::new(),
            ("," | "->", 2) => {
                let first = part(self, state.clone(), 0);
                if first.len() > MAX_TARGETS {
                    return self.call_unknown(state, &args, module);
                }
                self.each(first, |this, state| part(this, state, 1))
            }
            (";", 2) => [part(self, state.clone(), 0), part(self, state, 1)].concat(),
            ("\\+", 1) => {
                part(self, state.clone(), 0);
                vec![state]
            }
            _ => {
                return match self.modules.lookup(module, key) {
                    Some(callee) => self.call_sealing(state, callee, args, 0, module),
                    None => self.call_unknown(state, &args, module),
                };
            }
        };
        self.add_effects(Effects::FAILS | Effects::FAILS_EXPLICITLY | Effects::THROWS);
        paths.iter_mut().for_each(|state| state.has_choice = true);
        paths
    }

    /// Seals the meta-arguments from position `first_open` on, as the engine does, and analyses the
    /// call.
    fn call_sealing(
        &mut self,
        mut state: AbstractState,
        callee: Callee,
        mut args: CellIds,
        first_open: usize,
        module: ModuleId,
    ) -> Paths {
        let is_stored = match callee {
            Callee::Defined(id) => self.is_dynamic(id),
            _ => matches!(callee, Callee::Multifile(_)),
        };
        if is_stored {
            return match self.are_stored_as_given(&state, callee, &args) {
                true => self.call(state, callee, &args, module),
                false => self.call_unknown(state, &args, module),
            };
        }
        let spec = self.modules.meta_spec(callee).unwrap_or_default();
        for (position, spec) in spec.iter().enumerate().skip(first_open) {
            match spec {
                MetaArg::Plain => {}
                MetaArg::List(_) => return self.call_unknown(state, &args, module),
                _ => args[position] = self.seal(&mut state, args[position], module),
            }
        }
        self.call(state, callee, &args, module)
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

    /// Analyses the calls that another module can make of a leaked closure: one for each number of
    /// extra arguments with which it names a predicate.
    pub(super) fn run_leaked_closure(&mut self, functor: FunctorId, args: &[TypeId]) {
        let goals = match *self.types.functor(functor) {
            Functor::Closure { callee, .. } => {
                let arity = callee.key().arity as usize;
                vec![(
                    self.types.of_rule(functor, args),
                    callee.key().name,
                    args.len(),
                    Some(arity),
                )]
            }
            _ => self.sealed_goals(args[0]),
        };
        for (goal, name, given, declared) in goals {
            let own = self.program.definitions.iter().filter(|(key, _)| key.name == name);
            let own: Vec<_> = own.map(|(key, d)| (*key, d.traits.dynamic)).collect();
            let most =
                own.iter().map(|(key, _)| key.arity as usize).fold(given + MAX_EXTRA, usize::max);
            let mut arities: Vec<usize> = (given..=most.max(declared.unwrap_or(0)))
                .filter(|&arity| {
                    Some(arity) == declared
                        || self.modules.lookup(self.home, PredKey::new(name, arity)).is_some()
                })
                .collect();
            if arities.is_empty() {
                arities.push(given);
            }
            // The closure may also be asserted or retracted, so dynamic predicates of its name are
            // shared.
            own.into_iter().filter(|own| own.1).for_each(|(key, _)| self.share_table(key));
            let rule = self.types.rules(goal)[0].functor;
            let coarse = self.types.of_rule(rule, &vec![TypeId::ANY; given]);
            for &arity in &arities {
                // A call of another arity is merely possible, so it gets arguments of type `any`,
                // which cannot make a condition false.
                let is_meant = Some(arity) == declared || arities.len() == 1;
                let mut state = AbstractState::default();
                let goal = state.leaf(if is_meant { goal } else { coarse });
                let extra: CellIds = (given..arity).map(|_| state.leaf(TypeId::ANY)).collect();
                for mut solution in self.call_term(state, goal, &extra) {
                    self.leak_all_pending(&mut solution, Route::ExportExit);
                }
            }
        }
    }

    /// The goals that a computed closure over this type may call. Each has its type, its name, its
    /// number of arguments, and no declared arity. If they cannot be listed, every predicate
    /// becomes a root.
    fn sealed_goals(&mut self, ty: TypeId) -> Vec<(TypeId, Name, usize, Option<usize>)> {
        let node = self.types.node(ty);
        // The parts of a control construct may be run as goals, or as a grammar body.
        let is_control = |rule: &TypeRule| {
            matches!(self.types.functor(rule.functor), Functor::Symbol(symbol)
                if matches!(symbol.name.as_str(), "," | ";" | "->" | "\\+" | "|" | "if"))
        };
        if node.kinds.intersects(Kinds::CALLABLE.without(Kinds::CLOSURE))
            || node.rules.iter().any(is_control)
        {
            self.add_all_as_roots();
        }
        let goals = node.rules.iter().filter_map(|rule| match *self.types.functor(rule.functor) {
            Functor::Symbol(symbol) => Some((
                self.types.of_rule(rule.functor, &rule.args),
                symbol.name,
                rule.args.len(),
                None,
            )),
            _ => None,
        });
        goals.collect()
    }
}
