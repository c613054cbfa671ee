//! Calls of goals that are terms. `base::resolution` says what each names, as it does for the engine.

use super::{Interpreter, Paths};
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey, Symbol};
use crate::base::resolution::{Form, GoalName, Resolution, acts_for_owner, is_taken_apart};
use crate::base::{ModuleId, Name, Route};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, Interval, TermShape};
use crate::checker::types::{Functor, TypeId};

/// A computed goal with more subgoals than this is taken for an unknown goal.
const MAX_PARTS: u32 = 64;
/// A goal whose type has more rules than this, or whose first conjunct ends in more paths, is taken
/// for an unknown goal.
const MAX_TARGETS: usize = 12;

/// Where the names of a goal are looked up.
#[derive(Clone, Copy)]
struct GoalScope {
    /// The module of the innermost closure around the goal, or else the one that calls it.
    module: ModuleId,
    qualifier: Option<Name>,
    /// Whether arguments were added that may be goals of another module than `module`.
    has_foreign_arguments: bool,
}

impl GoalScope {
    fn of(module: ModuleId) -> GoalScope {
        GoalScope { module, qualifier: None, has_foreign_arguments: false }
    }

    /// The scope inside a closure of `owner`, to which the arguments `added` go.
    fn inside(self, owner: ModuleId, added: &[CellId]) -> GoalScope {
        let is_foreign = self.has_foreign_arguments || !acts_for_owner(self.module, owner);
        GoalScope { has_foreign_arguments: is_foreign && !added.is_empty(), ..GoalScope::of(owner) }
    }
}

impl Interpreter<'_, '_> {
    /// Analyses `call(Goal, Extra...)`.
    pub(super) fn call_term(
        &mut self,
        state: AbstractState,
        goal: CellId,
        extra: &[CellId],
    ) -> Paths {
        self.context.goal_parts = 0;
        self.call_in(state, goal, extra, GoalScope::of(self.context.module))
    }

    /// Whether `body` is certainly a closure that lacks exactly two arguments. `phrase/3` then has
    /// nothing to translate, and only calls it.
    pub(super) fn is_nonterminal(&mut self, state: &AbstractState, body: CellId) -> bool {
        let ty = self.type_of(state, body);
        self.types.kinds(ty) == Kinds::NONE
            && self.types.rules(ty).iter().all(|rule| match *self.types.functor(rule.functor) {
                Functor::Closure { callee, given, .. } => {
                    let key = callee.key();
                    key.arity == given + 2 && !is_taken_apart(PredKey { arity: given, ..key })
                }
                _ => false,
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

    fn call_unknown_in(
        &mut self,
        state: AbstractState,
        args: &[CellId],
        scope: GoalScope,
    ) -> Paths {
        let module = if scope.has_foreign_arguments { self.home } else { scope.module };
        self.call_unknown(state, args, module)
    }

    fn call_in(
        &mut self,
        state: AbstractState,
        goal: CellId,
        extra: &[CellId],
        scope: GoalScope,
    ) -> Paths {
        self.types.charge(4);
        self.context.goal_parts += 1;
        let whole: CellIds = std::iter::once(goal).chain(extra.iter().copied()).collect();
        let (functor, given) = match state.shape(goal) {
            _ if self.is_exhausted() => return Paths::new(),
            _ if self.context.goal_parts > MAX_PARTS => {
                return self.call_unknown_in(state, &whole, scope);
            }
            TermShape::Leaf(ty, _) => return self.call_leaf(state, ty, &whole, scope),
            TermShape::Struct(functor, arguments) => (functor, state.children(arguments)),
            TermShape::Free(_) | TermShape::Link(_) => return self.raise(),
        };
        let (known, symbol, scope) = match self.types.functor(functor).clone() {
            // The closure of `true` is the same in every module, and has the scope of none.
            Functor::Sealed(_) if !extra.is_empty() && self.may_be_true(&state, given[0]) => {
                return self.call_unknown(state, &whole, self.home);
            }
            Functor::Sealed(owner) => {
                return self.call_in(state, given[0], extra, scope.inside(owner, extra));
            }
            Functor::Closure { callee, .. } if callee.key().parts() == ("true", 0) => {
                return if extra.is_empty() {
                    vec![state]
                } else {
                    self.call_unknown_in(state, &whole, scope)
                };
            }
            Functor::Closure { module, callee, .. } => {
                let symbol = Symbol::public(callee.key().name, given.len());
                (Some(callee), symbol, scope.inside(module, extra))
            }
            Functor::Symbol(symbol) if symbol.is_public(":", 2) => {
                return match self.public_atom(&state, given[0]) {
                    None => self.call_unknown_in(state, &whole, scope),
                    qualifier => {
                        self.call_in(state, given[1], extra, GoalScope { qualifier, ..scope })
                    }
                };
            }
            Functor::Symbol(symbol) => {
                // Calling a hidden term passes its arguments to a predicate, each on its own.
                self.findings.subterms_may_leak |= symbol.owner.is_some();
                (None, symbol, scope)
            }
            Functor::Int(_) | Functor::Float(_) => unreachable!("numbers are leaves"),
        };
        let qualifier = scope.qualifier.map(Name::as_str);
        let name = GoalName { known, qualifier, symbol, added: extra.len() };
        let args: CellIds = given.iter().chain(extra).copied().collect();
        match self.modules.resolve(scope.module, name) {
            _ if self.context.is_replay && name.known_predicate().is_none() => vec![state],
            Resolution::Predicate(callee) => self.call_sealing(state, callee, args, scope),
            Resolution::Form(form) => {
                self.call_form(state, form, &args, GoalScope { qualifier: None, ..scope })
            }
            Resolution::QualifiedParts(form) => self.call_form(state, form, &args, scope),
            Resolution::Hidden => self.raise(),
            Resolution::Unknown => self.call_unknown_in(state, &args, scope),
        }
    }

    /// The result of a call that raises an error because its goal is none.
    fn raise(&mut self) -> Paths {
        self.add_effects(Effects::THROWS | Effects::FAILS_EXPLICITLY | Effects::INSPECTS);
        Paths::new()
    }

    fn public_atom(&self, state: &AbstractState, term: CellId) -> Option<Name> {
        let TermShape::Struct(functor, _) = state.shape(term) else { return None };
        match *self.types.functor(functor) {
            Functor::Symbol(Symbol { name, arity: 0, owner: None }) => Some(name),
            _ => None,
        }
    }

    fn may_be_true(&mut self, state: &AbstractState, goal: CellId) -> bool {
        let (ty, atom) = (self.type_of(state, goal), self.types.symbol(Symbol::public("true", 0)));
        !self.types.node(ty).rules_for(atom).is_empty()
    }

    /// Analyses the call of a goal that is known only by its type, one rule at a time. `whole` is
    /// the goal followed by the extra arguments.
    fn call_leaf(
        &mut self,
        state: AbstractState,
        ty: TypeId,
        whole: &[CellId],
        scope: GoalScope,
    ) -> Paths {
        let node = self.types.node(ty);
        if node.rules.len() > MAX_TARGETS {
            return self.call_unknown_in(state, whole, scope);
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
                paths.extend(self.call_in(case, goal, &whole[1..], scope));
            }
        }
        if node.kinds.intersects(Kinds::CALLABLE) {
            let mut case = state;
            let unknown = self.types.of_kinds(node.kinds & Kinds::CALLABLE);
            case.set(whole[0], TermShape::Leaf(unknown, Interval::ALL));
            let is_closure = Kinds::CLOSURE.contains(node.kinds & Kinds::CALLABLE);
            let adds_own = whole.len() > 1
                && (scope.module == self.home || scope.has_foreign_arguments)
                && self.modules.may_get_meta_closures();
            if is_closure && !adds_own {
                if !self.context.is_replay {
                    self.call_external(&mut case, whole, Route::ClosureCall);
                }
                paths.push(case);
            } else {
                paths.extend(self.call_unknown_in(case, whole, scope));
            }
        }
        paths
    }

    /// Analyses a form. Cuts are ignored and `->` is read as a conjunction, which can only add
    /// solutions.
    fn call_form(
        &mut self,
        state: AbstractState,
        form: Form,
        args: &[CellId],
        scope: GoalScope,
    ) -> Paths {
        let part =
            |this: &mut Self, state, index: usize| this.call_in(state, args[index], &[], scope);
        let first_two = |this: &mut Self, state: &AbstractState| {
            let first = part(this, state.clone(), 0);
            match first.len() > MAX_TARGETS {
                true => this.call_unknown_in(state.clone(), args, scope),
                false => this.each(first, |this, state| part(this, state, 1)),
            }
        };
        let mut paths = match form {
            _ if scope.has_foreign_arguments => return self.call_unknown_in(state, args, scope),
            Form::Catch | Form::FindAll => return self.call_unknown_in(state, args, scope),
            Form::Call => return self.call_in(state, args[0], &args[1..], scope),
            Form::Cut => vec![state],
            Form::Conjunction | Form::IfThen => first_two(self, &state),
            Form::Disjunction => [part(self, state.clone(), 0), part(self, state, 1)].concat(),
            Form::SoftIf => [first_two(self, &state), part(self, state, 2)].concat(),
            Form::Once => part(self, state, 0),
            Form::Not => {
                part(self, state.clone(), 0);
                vec![state]
            }
            Form::ForAll => {
                first_two(self, &state);
                vec![state]
            }
        };
        self.add_effects(Effects::FAILS | Effects::FAILS_EXPLICITLY | Effects::THROWS);
        paths.iter_mut().for_each(|state| state.has_choice = true);
        paths
    }

    /// Seals the meta-arguments and analyses the call. As in the engine, that includes those of a
    /// known closure, which are bare if it was made for a `fact` argument.
    fn call_sealing(
        &mut self,
        mut state: AbstractState,
        callee: Callee,
        mut args: CellIds,
        scope: GoalScope,
    ) -> Paths {
        let module = scope.module;
        let kinds = self.modules.declaration_in(module, callee).unwrap_or_default();
        if scope.has_foreign_arguments && kinds.iter().any(|kind| *kind != MetaArg::Plain) {
            return self.call_unknown_in(state, &args, scope);
        }
        let stores_goals = match callee {
            Callee::Defined(id) => self.is_dynamic(id),
            _ => matches!(callee, Callee::Multifile(_)),
        };
        if stores_goals {
            return match self.are_stored_as_given(&state, &kinds, &args) {
                true => self.call(state, callee, &args, module),
                false => self.call_unknown_in(state, &args, scope),
            };
        }
        for (position, kind) in kinds.iter().enumerate() {
            match kind {
                MetaArg::Plain => {}
                MetaArg::List(_) if self.is_left_as_given(&state, kind, args[position]) => {}
                MetaArg::List(_) => return self.call_unknown_in(state, &args, scope),
                _ => args[position] = self.seal(&mut state, args[position], module),
            }
        }
        self.call(state, callee, &args, module)
    }
}
