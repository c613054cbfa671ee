//! Mutual exclusion: whether two clauses can both succeed for one call.

use super::arithmetic::Comparison;
use super::clauses::leading_tests;
use super::failure::MAX_CASES;
use super::{Interpreter, Paths};
use crate::base::ir::{Call, Callee, Clause, Goal, Term, Var};
use crate::checker::analysis::state::{AbstractState, CallPattern, Sharing};
use crate::checker::types::{Coverage, TypeId};

impl Interpreter<'_, '_> {
    /// Whether no call of the pattern gets past the head and first tests of both clauses.
    pub(super) fn are_exclusive(&mut self, call: &CallPattern, a: &Clause, b: &Clause) -> bool {
        if self.differ_syntactically(call, a, b) {
            return true;
        }
        let context = self.context;
        let mut state = AbstractState::default();
        state.heads = call.slots.iter().map(|slot| state.leaf(slot.ty)).collect();
        let past_one = self.assume_head_and_tests(state, a);
        let are_exclusive =
            past_one.into_iter().all(|state| self.assume_head_and_tests(state, b).is_empty());
        self.context = context;
        are_exclusive
    }

    /// The states that a call's arguments may have been in at entry, given that the call passed the
    /// clause's head and leading tests.
    fn assume_head_and_tests(&mut self, state: AbstractState, clause: &Clause) -> Paths {
        let goals = clause.body.conjuncts();
        let mut paths = self.assume_head(state, &clause.args);
        for test in &goals[..leading_tests(goals)] {
            let Goal::Call(call) = test else { continue };
            let next = self.each(paths.clone(), |this, mut state| {
                // The test runs after head unification, on an instance of the arguments. It tells
                // something about them only if it has the same result on every instance.
                let args = this.build_all(&mut state, &call.args);
                state.forget_freeness(Sharing::Private);
                let is_decided = match call.callee.key().parts() {
                    ("==" | "\\==", 2) => true,
                    ("ground" | "gnd", 1) => false,
                    (_, 1) => this.is_bound(&state, args[0]),
                    _ => args.iter().all(|&arg| this.is_ground(&state, arg)),
                };
                if is_decided { this.assume_test(state, test) } else { vec![state] }
            });
            if next.len() <= MAX_CASES {
                paths = next;
            }
        }
        paths
    }

    /// Whether the heads clash, or the leading tests contradict each other, as `X < Y` and `X >= Y`
    /// do. Comparing the text also works for floats, and after a test that cannot be evaluated
    /// abstractly.
    fn differ_syntactically(&mut self, call: &CallPattern, a: &Clause, b: &Clause) -> bool {
        let mut same_places = Vec::new();
        let mut args = call.slots.iter().zip(a.args.iter().zip(&b.args));
        if args.any(|(slot, (a, b))| self.clash(slot.ty, a, b, &mut same_places)) {
            return true;
        }
        let tests = |clause: &'_ Clause| -> Vec<(Comparison, bool, [Term; 2])> {
            let goals = clause.body.conjuncts();
            let tests = goals[..leading_tests(goals)].iter().filter_map(|goal| match goal {
                Goal::Call(Call { callee: Callee::Builtin(key), args, .. }) => {
                    let arithmetic = Comparison::of(*key);
                    let comparison = arithmetic.or(Comparison::of_terms(*key))?;
                    Some((comparison, arithmetic.is_some(), [args[0].clone(), args[1].clone()]))
                }
                _ => None,
            });
            tests.collect()
        };
        let same = |x: &Term, y: &Term| match (x, y) {
            (Term::Var(x), Term::Var(y)) => same_places.contains(&(*x, *y)),
            _ => x.children().next().is_none() && x == y,
        };
        let others = tests(b);
        tests(a).iter().any(|(first, order, [x, y])| {
            others.iter().filter(|other| other.1 == *order).any(|(second, _, [u, v])| {
                same(x, u) && same(y, v) && first.excludes(*second)
                    || same(x, v) && same(y, u) && first.excludes(second.mirrored())
            })
        })
    }

    /// Whether no term of the type unifies with both `a` and `b`. Adds to `same_places` each pair
    /// of variables, one from each, that stand for the same ground subterm.
    fn clash(&mut self, ty: TypeId, a: &Term, b: &Term, same_places: &mut Vec<(Var, Var)>) -> bool {
        match (a, b) {
            _ if self.types.may_be_unbound(ty) => false,
            (Term::Var(a), Term::Var(b)) => {
                same_places.extend((!self.types.content(ty).variables).then_some((*a, *b)));
                false
            }
            (Term::Var(_) | Term::Closure(_), _) | (_, Term::Var(_) | Term::Closure(_)) => false,
            (Term::App(f, these), Term::App(g, those)) if f == g => {
                let functor = self.types.symbol(*f);
                let node = self.types.node(ty);
                let is_described = self.types.cover(node.kinds, functor) == Coverage::None;
                let [rule] = node.rules_for(functor) else { return false };
                let mut args = rule.args.iter().zip(these.iter().zip(those));
                is_described && args.any(|(&ty, (a, b))| self.clash(ty, a, b, same_places))
            }
            (Term::List(these, this_tail), Term::List(those, that_tail)) => {
                let (elements, end) = self.types.list_parts(ty);
                let is_closed = |tail: &Term| *tail == Term::nil();
                let differ_in_length = these.len() < those.len() && is_closed(this_tail)
                    || those.len() < these.len() && is_closed(that_tail);
                let element = self.types.union_all(&elements);
                !self.types.content(end).open
                    && (differ_in_length
                        || these
                            .iter()
                            .zip(those)
                            .any(|(a, b)| self.clash(element, a, b, same_places)))
            }
            (Term::Float(_), Term::Float(_)) => false,
            _ => a != b,
        }
    }
}
