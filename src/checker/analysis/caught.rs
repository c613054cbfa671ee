//! The errors of built-ins that a `catch/3` in the same clause takes. Those are meant, as in a test
//! that `atom_length(f(x), _)` raises one, so they are not reported.

use rustc_hash::FxHashMap;

use crate::base::Span;
use crate::base::ir::{Goal, Term};
use crate::checker::types::{TypeId, Types};
use crate::front::resolve::Program;

/// The kinds of error that a catcher can take.
#[derive(Clone, Copy, Default)]
struct Catches {
    instantiation_errors: bool,
    /// The errors that a bound argument causes, such as type errors.
    value_errors: bool,
}

/// What is caught around each call, by the call's place.
pub struct CaughtErrors(FxHashMap<Span, Catches>);

impl CaughtErrors {
    pub fn of(program: &Program) -> CaughtErrors {
        let mut caught = CaughtErrors(FxHashMap::default());
        let clauses = program.definitions.values().flat_map(|definition| &definition.clauses);
        for clause in clauses.chain(&program.initialization) {
            caught.add(&clause.body, Catches::default());
        }
        caught
    }

    /// Whether the error that a wrong argument of this type causes at a call may be caught.
    pub fn includes(&self, call: Span, found: Option<TypeId>, types: &Types) -> bool {
        let Catches { instantiation_errors, value_errors } =
            self.0.get(&call).copied().unwrap_or_default();
        let may_have_variables = |ty| ty == TypeId::UNBOUND || types.content(ty).variables;
        instantiation_errors && found.is_none_or(may_have_variables)
            || value_errors && found != Some(TypeId::UNBOUND)
    }

    fn add(&mut self, goal: &Goal, around: Catches) {
        let span = match goal {
            Goal::Call(call) => call.span,
            Goal::Meta { span, .. } => *span,
            Goal::Catch { goal, ball, recovery } => {
                self.add(goal, around.and(ball));
                return self.add(recovery, around);
            }
            _ => return goal.children().into_iter().for_each(|part| self.add(part, around)),
        };
        if around.instantiation_errors || around.value_errors {
            self.0.insert(span, around);
        }
    }
}

impl Catches {
    fn and(mut self, catcher: &Term) -> Catches {
        let formal = match catcher {
            Term::App(symbol, args) if symbol.is_public("error", 2) => &args[0],
            Term::Var(_) => catcher,
            _ => return self,
        };
        match formal {
            Term::Var(_) => return Catches { instantiation_errors: true, value_errors: true },
            Term::App(symbol, _) => match symbol.name.as_str() {
                "instantiation_error" => self.instantiation_errors = true,
                "assertion_violation" => {}
                _ => self.value_errors = true,
            },
            _ => {}
        }
        self
    }
}
