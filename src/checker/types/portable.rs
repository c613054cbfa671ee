//! Types outside their arena: as the automata that objects and summaries hold.

use rustc_hash::FxHashMap;

use super::{Draft, Functor, Part, Rule, TypeId, Types};
use crate::base::ir::{Automaton, Kinds, State, StateId, Term, Transition};

#[derive(Debug, Default)]
pub struct AutomatonBuilder {
    automaton: Automaton,
    states: FxHashMap<TypeId, StateId>,
}

impl AutomatonBuilder {
    /// Closures are not told apart. States are numbered by the type's shape alone.
    pub fn add(&mut self, types: &Types, id: TypeId) -> StateId {
        if let Some(&known) = self.states.get(&id) {
            return known;
        }
        let index = self.automaton.states.len();
        self.states.insert(id, StateId(index as u32));
        self.automaton.states.push(State::default());
        let mut state = State { kinds: types.kinds(id), ..State::default() };
        let mut rules: Vec<&Rule> = types.rules(id).iter().collect();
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
    /// The state's type, or `any` if that is too large.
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
                let args = transition.args.iter().map(|&arg| Part::Todo(arg)).collect();
                draft.rules.push((types.symbol(transition.symbol), args));
            }
            Some(draft)
        });
        imported.unwrap_or(TypeId::ANY)
    }
}
