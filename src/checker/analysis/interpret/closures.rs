//! Goals that are terms: closures, computed goals, and the closures that get out.

use super::roots::Root;
use super::{Flow, Interpreter};
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey};
use crate::base::{ModuleId, Name, Route};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Range, Ref, Refs, Shape, State};
use crate::checker::types::{Functor, FunctorId, Rule, TypeId};

/// A goal with more parts, or that may be more predicates, is taken for an unknown one.
const MAX_PARTS: u32 = 64;
const MAX_TARGETS: usize = 12;
/// The most arguments that another module is expected to add to a closure's own.
const MAX_EXTRA: usize = 8;

impl Interpreter<'_, '_> {
    pub(super) fn call_term(&mut self, state: State, goal: Ref, extra: &[Ref]) -> Flow {
        self.frame.goal_parts = 0;
        self.call_in(state, goal, extra, self.frame.module)
    }

    /// Whether `phrase/3` has nothing to translate, and only calls it.
    pub(super) fn is_nonterminal(&mut self, state: &State, body: Ref) -> bool {
        let ty = self.type_of(state, body);
        self.types.kinds(ty) == Kinds::NONE
            && self.types.rules(ty).iter().all(|rule| {
                matches!(self.types.functor(rule.functor),
                    Functor::Closure { callee, given, .. } if callee.key().arity == given + 2)
            })
    }

    /// Whether the term may be the closure of an unbound variable.
    pub(super) fn may_seal_variable(&mut self, state: &State, term: Ref) -> bool {
        let ty = self.type_of(state, term);
        let is_open = |goal: TypeId| {
            self.types.may_be_unbound(goal) || self.types.root_kinds(goal).meets(Kinds::CLOSURE)
        };
        self.types.kinds(ty).meets(Kinds::CLOSURE)
            || self.types.rules(ty).iter().any(|rule| {
                matches!(self.types.functor(rule.functor), Functor::Sealed(_))
                    && is_open(rule.args[0])
            })
    }

    /// Whether the engine will find nothing to seal in these arguments, if the predicate is dynamic
    /// or multifile. It seals those that are bound by the time that a term is called or asserted.
    pub(super) fn are_stored_as_given(
        &mut self,
        state: &State,
        callee: Callee,
        args: &[Ref],
    ) -> bool {
        let spec = self.modules.meta_spec(callee).unwrap_or_default();
        spec.iter().zip(args).all(|(spec, &arg)| {
            let (ty, sealed) = (self.type_of(state, arg), self.sealed_type(spec));
            matches!(state.shape(arg), Shape::Free(_)) || self.types.is_subtype(ty, sealed)
        })
    }

    /// Calls code of which nothing is known, with arguments that may be goals of `module`.
    pub(super) fn call_unknown(
        &mut self,
        mut state: State,
        args: &[Ref],
        module: ModuleId,
    ) -> Flow {
        if !self.frame.in_hindsight {
            if module == self.home && !args.is_empty() {
                self.open_all();
            }
            self.leave(&mut state, args, Route::ClosureCall);
        }
        vec![state]
    }

    fn call_in(&mut self, state: State, goal: Ref, extra: &[Ref], module: ModuleId) -> Flow {
        self.types.steps += 4;
        self.frame.goal_parts += 1;
        let whole: Refs = std::iter::once(goal).chain(extra.iter().copied()).collect();
        let (functor, given) = match state.shape(goal) {
            _ if self.is_exhausted() => return Flow::new(),
            _ if self.frame.goal_parts > MAX_PARTS => {
                return self.call_unknown(state, &whole, module);
            }
            Shape::Leaf(ty, _) => return self.call_leaf(state, ty, &whole, module),
            Shape::Struct(functor, arguments) => (functor, state.children(arguments)),
            Shape::Free(_) | Shape::Link(_) => {
                self.note(Effects::THROWS | Effects::GIVES_UP | Effects::INSPECTS);
                return Flow::new();
            }
        };
        let args: Refs = given.iter().chain(extra).copied().collect();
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
                // A hidden term that is called gives up its arguments.
                self.findings.parts_may_leak |= symbol.owner.is_some();
                self.call_name(state, symbol.name, args, module)
            }
            Functor::Int(_) | Functor::Float(_) => unreachable!("numbers are leaves"),
        }
    }

    fn call_leaf(&mut self, state: State, ty: TypeId, whole: &[Ref], module: ModuleId) -> Flow {
        let node = self.types.node(ty);
        if node.rules.len() > MAX_TARGETS {
            return self.call_unknown(state, whole, module);
        }
        if !self.types.is_subtype(ty, TypeId::CLOSURE) {
            self.note(Effects::THROWS);
        }
        let mut flow = Flow::new();
        for rule in node.rules.iter() {
            if !self.types.functor(rule.functor).kinds().meets(Kinds::NUMBER) {
                let mut case = state.clone();
                let args: Refs = rule.args.iter().map(|&arg| case.leaf(arg)).collect();
                let goal = case.structure(rule.functor, &args);
                case.link(whole[0], goal);
                flow.extend(self.call_in(case, goal, &whole[1..], module));
            }
        }
        if node.kinds.meets(Kinds::CALLABLE) {
            let mut case = state;
            let unknown = self.types.of_kinds(node.kinds & Kinds::CALLABLE);
            case.set(whole[0], Shape::Leaf(unknown, Range::ALL));
            if !Kinds::CLOSURE.contains(node.kinds & Kinds::CALLABLE) {
                flow.extend(self.call_unknown(case, whole, module));
            } else {
                if !self.frame.in_hindsight {
                    self.leave(&mut case, whole, Route::ClosureCall);
                }
                flow.push(case);
            }
        }
        flow
    }

    fn call_name(&mut self, state: State, name: Name, args: Refs, module: ModuleId) -> Flow {
        let key = PredKey::new(name, args.len());
        if self.frame.in_hindsight {
            return vec![state];
        }
        let part = |this: &mut Self, state: State, index: usize| {
            this.call_in(state, args[index], &[], module)
        };
        // Cuts and conditions are passed over: that only adds solutions.
        let mut flow = match key.parts() {
            ("true" | "!", 0) => vec![state],
            ("fail" | "false", 0) => Flow::new(),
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
        self.note(Effects::FAILS | Effects::GIVES_UP | Effects::THROWS);
        flow.iter_mut().for_each(|state| state.has_choice = true);
        flow
    }

    /// The meta-arguments from `first_open` on are still to be sealed.
    fn call_sealing(
        &mut self,
        mut state: State,
        callee: Callee,
        mut args: Refs,
        first_open: usize,
        module: ModuleId,
    ) -> Flow {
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

    /// Other modules can now call the closures in a type.
    pub(super) fn release_closures(&mut self, ty: TypeId) {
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

    /// Calls a closure that got out, with every number of further arguments that names something.
    pub(super) fn run_released(&mut self, functor: FunctorId, args: &[TypeId]) {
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
            // It may be used as a clause, too.
            own.into_iter().filter(|own| own.1).for_each(|(key, _)| self.share_table(key));
            let rule = self.types.rules(goal)[0].functor;
            let vague = self.types.of_rule(rule, &vec![TypeId::ANY; given]);
            for &arity in &arities {
                // A call that is merely possible must not make a condition false.
                let is_meant = Some(arity) == declared || arities.len() == 1;
                let mut state = State::default();
                let goal = state.leaf(if is_meant { goal } else { vague });
                let extra: Refs = (given..arity).map(|_| state.leaf(TypeId::ANY)).collect();
                for mut solution in self.call_term(state, goal, &extra) {
                    self.flush(&mut solution, Route::ExportExit);
                }
            }
        }
    }

    /// Each goal of the type, with its name and its number of arguments.
    fn sealed_goals(&mut self, ty: TypeId) -> Vec<(TypeId, Name, usize, Option<usize>)> {
        let node = self.types.node(ty);
        // The parts of a control construct may be run as goals, or as a grammar body.
        let is_control = |rule: &Rule| {
            matches!(self.types.functor(rule.functor), Functor::Symbol(symbol)
                if matches!(symbol.name.as_str(), "," | ";" | "->" | "\\+" | "|" | "if"))
        };
        if node.kinds.meets(Kinds::CALLABLE.without(Kinds::CLOSURE))
            || node.rules.iter().any(is_control)
        {
            self.open_all();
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
