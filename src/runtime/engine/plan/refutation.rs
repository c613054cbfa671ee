//! Turns a predicate round, for a property that passes when the predicate fails.
//!
//! `\+ member(0, L)` walks the list by failing, and backtracking would undo whatever it recorded.
//! The *refutation* of a predicate walks by succeeding. It succeeds only if each path through each
//! clause fails without an error, and may fail for any other reason. The negation itself then runs.

use super::{MOST_VERSIONS, Planner, Source};
use crate::base::ir::{AttemptStep, Call, Callee, Clause, Closure, Entry, Goal, Term, Var};
use crate::base::{Reached, Span};
use crate::runtime::engine::table::{BuiltinTable, Solutions};

/// The most paths of a predicate that is refuted path by path, and the most goals of one.
const MOST_PATHS: usize = 32;
const LONGEST_PATH: usize = 48;
/// A chain of more calls than this is taken for a recursion.
const LONGEST_CHAIN: usize = 64;

impl Planner<'_> {
    /// Whether to try a call's refutation before its negation. Where negations of recursions nest,
    /// trying both at each level would take exponential time.
    pub fn is_worth_refuting(&mut self, callee: Callee, entry: Entry) -> bool {
        let (mut below, mut done) = (Reached::from_iter([(callee, entry)]), 0);
        while let Some(&(callee, entry)) = below.get_index(done) {
            done += 1;
            let Ok(source) = self.source(callee, entry) else { continue };
            let mut negated = Vec::new();
            for clause in &source.clauses {
                below.extend(calls_in(&clause.body));
                clause.body.walk(&mut |goal| {
                    if let Goal::Not(inner) = goal {
                        negated.extend(calls_in(inner));
                    }
                });
            }
            if done > MOST_VERSIONS || negated.into_iter().any(|it| self.may_recurse(it.0, it.1)) {
                return false;
            }
        }
        self.may_recurse(callee, entry)
    }

    /// Whether a call may lead to a recursion, and so may be worth refuting.
    pub fn may_recurse(&mut self, callee: Callee, entry: Entry) -> bool {
        fn visit(planner: &mut Planner, call: (Callee, Entry), depth: usize) -> bool {
            let Callee::Defined(_) = call.0 else { return false };
            let Ok(source) = planner.source(call.0, call.1) else { return false };
            let key = (source.callee, source.entry);
            if let Some(&known) = planner.recursive.get(&key) {
                return known;
            }
            // It stands until the visit ends, so that meeting it again counts as a recursion.
            planner.recursive.insert(key, true);
            let calls = Vec::from_iter(source.clauses.iter().flat_map(|it| calls_in(&it.body)));
            let answer =
                depth == LONGEST_CHAIN || calls.into_iter().any(|it| visit(planner, it, depth + 1));
            planner.recursive.insert(key, answer);
            answer
        }
        visit(self, (callee, entry), 0)
    }
}

/// The predicates that a goal calls, other than built-ins.
fn calls_in(goal: &Goal) -> Vec<(Callee, Entry)> {
    let mut calls = Vec::new();
    goal.walk(&mut |part| {
        if let Goal::Call(Call { callee: callee @ Callee::Defined(_), entry, .. }) = part {
            calls.push((*callee, *entry));
        }
    });
    calls
}

/// The refutation of a predicate, as a source of one clause. It fails if the predicate is too large.
pub fn refutation(source: &Source, builtins: &BuiltinTable) -> Source {
    let (arity, span) = (source.callee.key().arity, Span::default());
    let args: Box<[Term]> = (0..arity).map(|index| Var(index).into()).collect();
    let mut refuter = Refuter { builtins, var_count: arity, goals: Vec::new() };
    let is_whole = source
        .clauses
        .iter()
        .all(|clause| refuter.add_paths(clause, Vec::new(), vec![&clause.body]));
    let body = if is_whole { Goal::all(refuter.goals) } else { Goal::Fail };
    let clause = Clause { args, body, stored_body: None, var_count: refuter.var_count, span };
    Source { clauses: vec![clause], meta: source.meta.clone(), ..*source }
}

struct Refuter<'a> {
    builtins: &'a BuiltinTable,
    var_count: u32,
    /// For each path so far, a goal that succeeds only if it fails.
    goals: Vec<Goal>,
}

impl Refuter<'_> {
    /// Whether a goal has at most one answer, and no cut that reaches outside it.
    fn is_test(&self, goal: &Goal) -> bool {
        match goal {
            Goal::Call(call) => self
                .builtins
                .row_of(call.callee)
                .is_some_and(|it| it.signature.solutions != Solutions::Many),
            Goal::And(goals) => goals.iter().all(|goal| self.is_test(goal)),
            Goal::If { then, otherwise, .. } => self.is_test(then) && self.is_test(otherwise),
            Goal::Cut
            | Goal::Or(_)
            | Goal::SoftIf { .. }
            | Goal::Barrier(_)
            | Goal::Catch { .. } => false,
            Goal::Meta { .. } | Goal::Rows { .. } | Goal::Listen { .. } => false,
            _ => true,
        }
    }

    /// Adds the paths that go on from `tests` through the goals of `rest`, the next one last.
    /// Returns false if there are too many.
    fn add_paths(&mut self, clause: &Clause, mut tests: Vec<Goal>, mut rest: Vec<&Goal>) -> bool {
        let end = loop {
            if self.goals.len() == MOST_PATHS || tests.len() + rest.len() > LONGEST_PATH {
                return false;
            }
            // Past a cut the other paths do not run, so a path that gets there is not refuted.
            let Some(goal) = rest.pop().filter(|goal| **goal != Goal::Cut) else {
                break Goal::Fail;
            };
            let mut branch = |test: Goal, next| {
                self.add_paths(
                    clause,
                    [&tests[..], &[test]].concat(),
                    [&rest[..], &[next]].concat(),
                )
            };
            match goal {
                Goal::And(goals) => rest.extend(goals.iter().rev()),
                // Its condition is as good as a last call, since the clause succeeds if that does.
                Goal::If { condition, then, otherwise }
                    if **then == Goal::True && rest.is_empty() =>
                {
                    return branch(Goal::True, condition) && branch(Goal::True, otherwise);
                }
                Goal::Or(goals) => return goals.iter().all(|next| branch(Goal::True, next)),
                Goal::If { condition, then, otherwise }
                    if !is_complaint(otherwise) || **then != Goal::True =>
                {
                    let once = Goal::if_then_else((**condition).clone(), Goal::True, Goal::Fail);
                    return branch(once, then) && branch(Goal::Not(condition.clone()), otherwise);
                }
                _ if self.is_test(goal) => tests.push(goal.clone()),
                Goal::Call(call @ Call { callee: Callee::Defined(_), .. })
                    if rest.last().is_none_or(|next| **next == Goal::Cut) =>
                {
                    break Goal::Attempt(
                        AttemptStep::Refute(call.callee, call.entry),
                        call.args.clone(),
                    );
                }
                _ => {
                    let others = rest.iter().rev().take_while(|next| !next.cuts());
                    let goals = Goal::all([goal].into_iter().chain(others.copied()).cloned());
                    break if goal.cuts() { Goal::Fail } else { Goal::Not(goals.into()) };
                }
            }
        };
        let mut path = Goal::if_then_else(Goal::all(tests), end, Goal::True);
        let mut head = Term::list(clause.args.to_vec(), Term::nil());
        shift_goal(&mut path, self.var_count);
        shift(&mut head, self.var_count);
        self.var_count += clause.var_count;
        let args = (0..clause.args.len() as u32).map(|index| Var(index).into()).collect();
        let matches =
            Goal::builtin("=", vec![Term::list(args, Term::nil()), head], Span::default());
        self.goals.push(Goal::if_then_else(matches, path, Goal::True));
        true
    }
}

/// Whether a goal only ends in a violation, as the else branch of a check does.
fn is_complaint(goal: &Goal) -> bool {
    match goal {
        Goal::If { then, otherwise, .. } => **then == Goal::True && is_complaint(otherwise),
        _ => matches!(goal, Goal::Violate(_)),
    }
}

/// Renames variables apart, by adding to their numbers.
fn shift(term: &mut Term, by: u32) {
    match term {
        Term::Var(var) => var.0 += by,
        Term::Int(_) | Term::Float(_) => {}
        Term::App(_, args) => args.iter_mut().for_each(|arg| shift(arg, by)),
        Term::List(items, tail) => {
            items.iter_mut().chain([&mut **tail]).for_each(|it| shift(it, by))
        }
        Term::Closure(closure) => match &mut **closure {
            Closure::Known { args, .. } => args.iter_mut().for_each(|arg| shift(arg, by)),
            Closure::Computed(goal) => shift(goal, by),
        },
    }
}

/// Renames the variables that a translation reads. It gives up at the goals that are left out.
fn shift_goal(goal: &mut Goal, by: u32) {
    let all = |terms: &mut [Term]| terms.iter_mut().for_each(|term| shift(term, by));
    match goal {
        Goal::Call(call) | Goal::Recall(call) | Goal::Remember(call) => all(&mut call.args),
        Goal::Attempt(_, args) => all(args),
        Goal::Meta { goal, extra, .. } => {
            shift(goal, by);
            all(extra);
        }
        Goal::HasType { term, .. } => shift(term, by),
        Goal::CallSite(var) => var.0 += by,
        _ => {}
    }
    goal.children_mut().into_iter().for_each(|child| shift_goal(child, by));
}
