//! The goals of a guard: its test in the wrappers of the module's exports, and a caller's word that
//! a call needs none.

use super::checks::uses_proofs;
use crate::base::ir::{Call, Callee, Clause, Entry, Goal, GuardGoal, PredId, Term, Var};
use crate::base::{CheckOptions, ModuleId, Span};
use crate::checker::analysis::{CallOutputs, GuardedOutput};

/// Makes the test the first thing that each call from another module does.
pub fn add_test(
    wrappers: &mut Vec<(Entry, Clause)>,
    id: PredId,
    outputs: &[GuardedOutput],
    options: CheckOptions,
) {
    let proved = uses_proofs(options).then_some(Entry::OuterProved);
    for entry in [Entry::Outer].into_iter().chain(proved) {
        let at = wrappers.iter().position(|(other, _)| *other == entry).unwrap_or_else(|| {
            wrappers.push((entry, wrapper_without_checks(id)));
            wrappers.len() - 1
        });
        let wrapper = &mut wrappers[at].1;
        let mut goals = wrapper.body.conjuncts().to_vec();
        // The first goal notes the place of the call.
        goals.insert(1, test(id, &wrapper.args, outputs));
        wrapper.body = Goal::all(goals);
    }
}

fn wrapper_without_checks(id: PredId) -> Clause {
    let args: Box<[Term]> = (0..id.key.arity).map(|index| Var(index).into()).collect();
    let (callee, span) = (Callee::Defined(id), Span::default());
    let call = Goal::Call(Call { callee, entry: Entry::Body, args: args.clone(), span });
    let body = Goal::all([Goal::CallSite(Var(id.key.arity)), call]);
    Clause { args, body, stored_body: None, var_count: id.key.arity + 1, span }
}

fn test(PredId { module, .. }: PredId, args: &[Term], outputs: &[GuardedOutput]) -> Goal {
    let is_output = |position: &usize| outputs.iter().any(|output| output.position == *position);
    let others = (0..args.len()).filter(|position| !is_output(position));
    let list = |positions: Vec<usize>| {
        Term::list(positions.into_iter().map(|at| args[at].clone()).collect(), Term::nil())
    };
    let unbound = outputs.iter().filter(|output| !output.may_be_bound);
    Goal::from(GuardGoal::Test {
        module,
        outputs: list(outputs.iter().map(|output| output.position).collect()),
        unbound: list(unbound.map(|output| output.position).collect()),
        others: list(others.collect()),
    })
}

/// A test that fails once the module's guard has tripped. Without a module it is `test` itself.
pub fn while_intact(guard: Option<ModuleId>, test: Goal) -> Goal {
    Goal::all(guard.map(|module| GuardGoal::IsIntact(module).into()).into_iter().chain([test]))
}

/// The goal that goes before a call whose outputs are known to be new.
pub fn vouch(call: &Call, outputs: CallOutputs) -> Option<Goal> {
    let Callee::Defined(PredId { module, .. }) = call.callee else { return None };
    (outputs == CallOutputs::New).then(|| GuardGoal::Vouch(module).into())
}
