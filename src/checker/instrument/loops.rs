//! Finds the wrappers that stand in a loop of last calls. It marks them, so that the engine keeps
//! one waiting check in place of many, and notes the loops where it cannot.

use std::collections::hash_map::Entry::Vacant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::remembered::PropertyPlans;
use super::{RuntimeCost, Verdict};
use crate::base::diagnostics::{Diagnostic, Rule, Severity};
use crate::base::ir::{Call, Callee, Clause, Entry, Goal, PredKey, Term, Var, ViolationKind};
use crate::base::object::Object;
use crate::base::{CheckOptions, Graph, Span, reach};

pub static LOST_LAST_CALL: Rule = Rule {
    code: "lost-last-call",
    severity: Severity::Note,
    summary: "A check at exit makes a loop take stack space for each round",
    explanation: "A postcondition that is not proved has to wait for its call to exit. In a loop, \
        checks that wait for the same terms are kept once, so the loop still runs in constant \
        space. That does not work if the terms differ from round to round, if a property may have a \
        side effect, or for a computation property such as `det`. Put the assertion on a predicate \
        that only starts the loop, and recurse in a helper.",
    example: "\
:- module(example, [last_of/3], [assertions]).

:- prop at_least/2.
at_least(Low, X) :- X >= Low.

:- success last_of(_, Seen, Last) => at_least(Seen, Last).
last_of([], Last, Last).
last_of([X|Xs], _, Last) :- last_of(Xs, X, Last).
",
};

/// A call in last position of one of the module's own predicates.
struct LastCall<'a> {
    caller: usize,
    clause: &'a Clause,
    call: &'a Call,
    callee: usize,
}

fn each_last_goal<'a>(goal: &'a Goal, visit: &mut impl FnMut(&'a Goal)) {
    match goal {
        Goal::And(goals) => goals.last().into_iter().for_each(|goal| each_last_goal(goal, visit)),
        Goal::Or(goals) => goals.iter().for_each(|goal| each_last_goal(goal, visit)),
        Goal::If { then, otherwise, .. } | Goal::SoftIf { then, otherwise, .. } => {
            each_last_goal(then, visit);
            each_last_goal(otherwise, visit);
        }
        Goal::Barrier(goal) => each_last_goal(goal, visit),
        goal => visit(goal),
    }
}

/// The goals of a wrapper that wait for its call. `None` if the call stands inside a monitor.
fn waiting_goals(wrapper: &Clause) -> Option<&[Goal]> {
    let goals = wrapper.body.conjuncts();
    let call =
        goals.iter().position(|it| matches!(it, Goal::Call(it) if it.entry == Entry::Body))?;
    let mut is_monitored = false;
    wrapper.body.walk(&mut |goal| {
        is_monitored |= matches!(goal, Goal::Violate(it) | Goal::Disagree(it) if it.kind == ViolationKind::Comp);
    });
    (!is_monitored).then_some(&goals[call + 1..])
}

pub fn mark_loops(
    object: &mut Object,
    verdicts: &[Verdict],
    plans: &mut PropertyPlans,
    options: CheckOptions,
) -> Vec<Diagnostic> {
    let wrappers = || object.predicates.iter().flat_map(|predicate| &predicate.wrappers);
    if wrappers().all(|(_, wrapper)| waiting_goals(wrapper).is_some_and(<[Goal]>::is_empty)) {
        return Vec::new();
    }
    let loops = Loops::of(object);
    let notes = loops.notes(verdicts, plans);
    for index in loops.may_repeat() {
        for (_, wrapper) in &mut object.predicates[index].wrappers {
            if let Some(waiting) = waiting_goals(wrapper).map(<[Goal]>::len).filter(|&it| it > 0) {
                let mut goals = wrapper.body.conjuncts().to_vec();
                goals.insert(
                    goals.len() - waiting - 1,
                    Goal::Loop { is_counted: options.reports_violations },
                );
                wrapper.body = Goal::And(goals);
            }
        }
    }
    notes
}

/// The last calls of a module. Predicates go by their index in its object.
struct Loops<'a> {
    object: &'a Object,
    /// The calls that lie in a cycle of last calls.
    cyclic: Vec<LastCall<'a>>,
    /// For each predicate, those that call it last.
    callers: Vec<Vec<usize>>,
    /// The predicates that end in a call of unknown code, which may call them again.
    open: Vec<usize>,
}

impl<'a> Loops<'a> {
    fn of(object: &'a Object) -> Loops<'a> {
        let indices: FxHashMap<PredKey, usize> =
            object.predicates.iter().map(|it| it.key).zip(0..).collect();
        let (mut calls, mut open) = (Vec::new(), Vec::new());
        for (caller, predicate) in object.predicates.iter().enumerate() {
            open.extend((predicate.traits.dynamic || predicate.traits.multifile).then_some(caller));
            for clause in &predicate.clauses {
                each_last_goal(&clause.body, &mut |goal| match goal {
                    Goal::Call(call @ Call { callee: Callee::Defined(id), .. })
                        if id.module == object.linkage.module && indices.contains_key(&id.key) =>
                    {
                        calls.push(LastCall { caller, clause, call, callee: indices[&id.key] });
                    }
                    Goal::Call(call)
                        if call.callee.is_standard() && call.callee.key().name != "call" => {}
                    Goal::Call(_) | Goal::Meta { .. } => open.push(caller),
                    _ => {}
                });
            }
        }
        let mut callers = vec![Vec::new(); indices.len()];
        calls.iter().for_each(|it| callers[it.callee].push(it.caller));
        let graph = Graph::new(&Vec::from_iter(0..callers.len()), |index| callers[index].clone());
        let mut components = vec![0; callers.len()];
        for (id, component) in graph.components.iter().enumerate() {
            component.members.iter().for_each(|&member| components[graph.nodes[member]] = id);
        }
        calls.retain(|it| components[it.caller] == components[it.callee]);
        Loops { object, cyclic: calls, callers, open }
    }

    /// The predicates that may be called again as the last call of their own call.
    fn may_repeat(&self) -> FxHashSet<usize> {
        let open = reach(self.open.iter().copied(), |index| self.callers[index].iter().copied());
        open.into_iter().chain(self.cyclic.iter().map(|it| it.callee)).collect()
    }

    /// The arguments that may get a new term in each round of a loop, each with a call to blame.
    /// The others only pass constants and the first call's terms among them.
    fn changing_arguments(&self) -> FxHashMap<(usize, usize), Span> {
        let mut changing = FxHashMap::default();
        let mut passed_to = FxHashMap::<_, Vec<_>>::default();
        for LastCall { caller, clause, call, callee } in &self.cyclic {
            for (position, arg) in call.args.iter().enumerate() {
                let mut is_constant = true;
                arg.for_each_var(&mut |_| is_constant = false);
                match clause.args.iter().position(|it| it == arg).filter(|_| arg.as_var().is_some())
                {
                    Some(from) => {
                        passed_to.entry((*caller, from)).or_default().push((*callee, position))
                    }
                    None if is_constant => {}
                    None => _ = changing.entry((*callee, position)).or_insert(call.span),
                }
            }
        }
        let mut waiting =
            Vec::from_iter(changing.iter().map(|(&argument, &span)| (argument, span)));
        waiting.sort();
        while let Some((argument, span)) = waiting.pop() {
            for &next in passed_to.get(&argument).into_iter().flatten() {
                if let Vacant(unknown) = changing.entry(next) {
                    unknown.insert(span);
                    waiting.push((next, span));
                }
            }
        }
        changing
    }

    fn notes(&self, verdicts: &[Verdict], plans: &mut PropertyPlans) -> Vec<Diagnostic> {
        let changing = self.changing_arguments();
        let mut assertions = FxHashMap::default();
        for verdict in verdicts.iter().filter(|it| it.runtime != RuntimeCost::None) {
            if !matches!(verdict.kind, ViolationKind::Calls | ViolationKind::Check) {
                assertions.entry(verdict.predicate).or_insert(verdict.span);
            }
        }
        let (mut seen, mut notes) = (FxHashSet::default(), Vec::new());
        for &LastCall { call, callee, .. } in
            self.cyclic.iter().filter(|it| seen.insert((it.callee, it.call.entry)))
        {
            let predicate = &self.object.predicates[callee];
            let wrapper = predicate.wrappers.iter().find(|(entry, _)| *entry == call.entry);
            let (Some((_, wrapper)), Some(&assertion)) = (wrapper, assertions.get(&predicate.key))
            else {
                continue;
            };
            let waiting = waiting_goals(wrapper).map(|goals| Goal::all(goals.to_vec()));
            let (cause, span) = match &waiting {
                None => {
                    ("a computation property is checked around each call".to_owned(), call.span)
                }
                Some(goal) if !plans.is_pure(goal) => (
                    "its postcondition may have a side effect, or read some state".to_owned(),
                    call.span,
                ),
                Some(goal) => match checked_arguments(goal)
                    .find_map(|it| Some((it, *changing.get(&(callee, it))?)))
                {
                    Some((position, span)) => (
                        format!(
                            "its postcondition waits for another argument {} each time",
                            position + 1
                        ),
                        span,
                    ),
                    None => continue,
                },
            };
            let key = predicate.key;
            assertions.remove(&key);
            let note = LOST_LAST_CALL.at(
                assertion,
                format!("the loop through {key} takes stack space for each round: {cause}"),
            );
            let help =
                "put the assertion on a predicate that starts the loop, and recurse in a helper";
            notes.push(note.with_related(span, "the last call").with_help(help));
        }
        notes
    }
}

/// The variables of a wrapper that a goal mentions, in ascending order. The arguments come first.
fn checked_arguments(goal: &Goal) -> impl Iterator<Item = usize> {
    let mut vars = std::collections::BTreeSet::new();
    goal.walk(&mut |part| {
        part.terms()
            .into_iter()
            .for_each(|term: &Term| term.for_each_var(&mut |var| _ = vars.insert(var)))
    });
    vars.into_iter().map(Var::index)
}
