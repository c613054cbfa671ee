//! Types outside their arena: as the automata that objects and summaries hold.

use rustc_hash::FxHashMap;

use super::{Draft, DraftArg, Functor, TypeId, TypeRule, Types};
use crate::base::ir::{Automaton, AutomatonState, Kinds, StateId, Term, Transition};

/// Copies types out of their arena into one `Automaton`.
#[derive(Debug, Default)]
pub struct AutomatonBuilder {
    automaton: Automaton,
    states: FxHashMap<TypeId, StateId>,
}

impl AutomatonBuilder {
    /// Adds a type and returns its state. Any closure becomes the kind of all closures. States are
    /// numbered by the type's structure alone, not by its ids in the arena.
    pub fn add(&mut self, types: &Types, id: TypeId) -> StateId {
        if let Some(&known) = self.states.get(&id) {
            return known;
        }
        let index = self.automaton.states.len();
        self.states.insert(id, StateId(index as u32));
        self.automaton.states.push(AutomatonState::default());
        let mut state = AutomatonState { kinds: types.kinds(id), ..AutomatonState::default() };
        let mut rules: Vec<&TypeRule> = types.rules(id).iter().collect();
        rules.sort_by_key(|rule| types.functor(rule.functor));
        for rule in rules {
            match types.functor(rule.functor) {
                Functor::Int(value) => state.numbers.push(Term::Int(value.clone())),
                Functor::Float(value) => state.numbers.push(Term::Float(*value)),
                Functor::Closure { .. } | Functor::Sealed(_) => {
                    state.kinds = state.kinds | Kinds::CLOSURE;
                }
                &Functor::Symbol(symbol) => {
                    let args = rule.args.iter().map(|&arg| self.add(types, arg)).collect();
                    state.transitions.push(Transition { symbol, args });
                }
            }
        }
        self.automaton.states[index] = state;
        StateId(index as u32)
    }

    pub fn finish(self) -> Automaton {
        self.automaton
    }
}

impl Types {
    /// The type of an automaton's state, or `any` if that is too large.
    pub fn import(&mut self, automaton: &Automaton, root: StateId) -> TypeId {
        let imported = self.build(root, |types, &id| {
            let state = automaton.state(id);
            let mut draft = Draft::of_kinds(state.kinds);
            for number in &state.numbers {
                let functor = match number {
                    Term::Int(value) => Functor::Int(value.clone()),
                    Term::Float(value) => Functor::Float(*value),
                    _ => return None,
                };
                draft.rules.push((types.intern_functor(functor), Vec::new()));
            }
            for transition in &state.transitions {
                let args = transition.args.iter().map(|&arg| DraftArg::Todo(arg)).collect();
                draft.rules.push((types.symbol(transition.symbol), args));
            }
            Some(draft)
        });
        imported.unwrap_or(TypeId::ANY)
    }
}
