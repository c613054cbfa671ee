//! The states of a type automaton as tests that bind nothing.

use std::collections::BTreeMap;

use super::clauses::{TargetClause, TargetGoal, variables};
use super::unit::Unit;
use crate::base::Name;
use crate::base::ir::{Goal, Kinds, StateId, Symbol, Term, Var};
use crate::base::object::Object;

/// The built-in test for each class of terms, wider classes first. A test is used only if those
/// before it leave some of its class uncovered.
const CLASSES: [(Kinds, &str); 13] = [
    (Kinds::VARIABLE, "var"),
    (Kinds::NONVAR, "nonvar"),
    (Kinds::GROUND, "ground"),
    (Kinds::CALLABLE, "callable"),
    (Kinds::ATOMIC, "atomic"),
    (Kinds::NUMBER, "number"),
    (Kinds::INTEGER, "integer"),
    (Kinds::NATURAL, "nnegint"),
    (Kinds::NEGATIVE, "negative_integer"),
    (Kinds::FLOAT, "float"),
    (Kinds::ATOM, "atom"),
    (Kinds::COMPOUND, "compound"),
    (Kinds::GROUND_COMPOUND, "ground_compound"),
];

/// For each state that a wrapper tests, the property that it names when the test fails.
pub fn property_names(object: &Object) -> BTreeMap<StateId, Name> {
    let mut names = BTreeMap::new();
    for (_, wrapper) in object.predicates.iter().flat_map(|predicate| &predicate.wrappers) {
        wrapper.body.walk(&mut |goal| {
            if let Goal::If { condition, otherwise, .. } = goal
                && let (Goal::HasType { state, .. }, Goal::Violate(violation)) =
                    (&**condition, &**otherwise)
                && let Term::App(property, _) = &violation.literal
            {
                names.entry(*state).or_insert(property.name);
            }
        });
    }
    names
}

impl Unit<'_> {
    /// A goal that tests `term` for a state's type: a built-in test, or a call to a predicate that
    /// is defined at its first use.
    pub fn type_test(&mut self, id: StateId, term: Term) -> TargetGoal {
        let state = self.object.types.state(id);
        if state.kinds == Kinds::ANY {
            return TargetGoal::TRUE;
        }
        let mut tests = self.class_tests(state.kinds, &term);
        if state.transitions.is_empty() && state.numbers.is_empty() && tests.len() < 2 {
            return tests.pop().unwrap_or_else(|| TargetGoal::plain("fail", Vec::new()));
        }
        if !self.types.contains_key(&id) {
            // The entry comes first, since the type may be recursive.
            self.types.insert(id, Vec::new());
            let rules = self.type_rules(id);
            self.types.insert(id, rules);
        }
        TargetGoal::Call(self.name(), self.type_head("type", id, term))
    }

    fn type_head(&self, stem: &str, id: StateId, term: Term) -> Term {
        let property = self.type_names.get(&id).map(|name| format!("{name}_")).unwrap_or_default();
        let name = self.names.unused(self.id(), &format!("{property}{stem}_{}", id.0), 1);
        Term::compound(name, vec![term])
    }

    fn class_tests(&self, kinds: Kinds, term: &Term) -> Vec<TargetGoal> {
        let mut uncovered = kinds;
        let classes = CLASSES.iter().filter(|&&(class, _)| {
            let is_needed = kinds.contains(class) && uncovered.intersects(class);
            uncovered = uncovered.without(if is_needed { class } else { Kinds::NONE });
            is_needed
        });
        classes.map(|(_, test)| self.system.test(test, term.clone())).collect()
    }

    /// The clauses that test for a state. `type_N/1` tests the classes of terms, and leaves the
    /// functors to `shape_N/1`, which is indexed.
    fn type_rules(&mut self, id: StateId) -> Vec<TargetClause> {
        let state = self.object.types.state(id);
        let term = Term::Var(Var(0));
        let mut shapes: Vec<TargetClause> = (state.numbers.iter())
            .map(|number| {
                TargetClause::new(self.type_head("shape", id, number.clone()), TargetGoal::TRUE)
            })
            .collect();
        for (index, transition) in state.transitions.iter().enumerate() {
            let args = variables(transition.symbol.arity);
            let fields = transition.args.iter().zip(&args);
            let mut tests: Vec<TargetGoal> =
                fields.map(|(&it, arg)| self.type_test(it, arg.clone())).collect();
            if state.transitions[index + 1..].iter().any(|later| later.symbol == transition.symbol)
            {
                tests.push(TargetGoal::plain("!", Vec::new()));
            }
            let pattern = match transition.symbol {
                symbol if symbol == Symbol::cons() => {
                    Term::list(args[..1].to_vec(), args[1].clone())
                }
                symbol => Term::App(self.names.symbol(symbol), args.into()),
            };
            shapes.push(TargetClause::new(
                self.type_head("shape", id, pattern),
                TargetGoal::all(tests),
            ));
        }
        let by_shape = match shapes.is_empty() {
            true => TargetGoal::plain("fail", Vec::new()),
            false => TargetGoal::all([
                TargetGoal::plain("nonvar", vec![term.clone()]),
                TargetGoal::Call(self.name(), self.type_head("shape", id, term.clone())),
            ]),
        };
        let classes = self.class_tests(state.kinds, &term).into_iter().rev();
        let body = classes.fold(by_shape, |rest, test| {
            TargetGoal::conditional(test, "->", TargetGoal::TRUE, rest)
        });
        shapes.insert(0, TargetClause::new(self.type_head("type", id, term), body));
        shapes
    }
}
