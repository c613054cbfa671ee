//! Arguments of the wrong shape: two that are swapped, or a list and an element confused.

use rustc_hash::FxHashSet;

use super::call_graph::own_key;
use super::rules::{LIST_FOR_ELEMENT, SWAPPED_ARGUMENTS};
use super::shapes::{CallInClause, ClauseShapes, Shape, Shapes};
use super::signatures::{Parameter, signature, standard_name};
use super::traversal::{for_each_goal, items_of};
use super::{Module, NamedClause, recursion};
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::{Goal, PredKey, Term};
use crate::base::syntax::Ast;
use crate::checker::analysis::Imports;
use crate::front::parse::terms::children;

/// The most arguments of a call among which a swap is looked for.
const MAX_ARITY: usize = 32;

pub fn find(module: &Module, imports: &dyn Imports, slips: &mut Vec<Diagnostic>) {
    let shapes = Shapes::of(module, imports);
    // The shapes of a predicate with a slip are wrong, and so are those of its callers.
    let mut tainted: FxHashSet<PredKey> = FxHashSet::default();
    for keys in &module.calls.components {
        let (mut is_tainted, count) = (false, slips.len());
        for named in keys.iter().flat_map(|&key| module.clauses_of(key)) {
            slips.extend(in_clause(module, &shapes, named, &tainted, &mut is_tainted));
        }
        if is_tainted || slips.len() > count {
            tainted.extend(keys);
        }
    }
    for named in module.initialization() {
        slips.extend(in_clause(module, &shapes, named, &tainted, &mut false));
    }
}

/// One slip may make several calls disagree, so this gives only the best explanation.
fn in_clause(
    module: &Module,
    shapes: &Shapes,
    named: NamedClause,
    tainted: &FxHashSet<PredKey>,
    calls_tainted: &mut bool,
) -> Option<Diagnostic> {
    let mut in_recursion = recursion::in_head(module, named);
    let mut best: Option<(Certainty, Diagnostic)> = None;
    ClauseShapes::for_each_call(shapes, named, &mut |at| {
        in_recursion = in_recursion.take().or_else(|| recursion::in_call(module, named, at));
        let call = Suspect { module, shapes, named, at };
        if own_key(module.program, at.call.callee).is_some_and(|key| tainted.contains(&key)) {
            *calls_tainted = true;
        } else if call.may_be_judged()
            && let Some(found) =
                call.swap().or_else(|| call.reversed_member()).or_else(|| call.nesting())
            && best.as_ref().is_none_or(|(certainty, _)| found.0 > *certainty)
        {
            best = Some(found);
        }
    });
    in_recursion.or(best.map(|(_, slip)| slip))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    /// The nesting is wrong, and no edit is known to mend it.
    Mismatch,
    /// An edit mends one argument.
    OneMended,
    /// An edit mends two arguments at once.
    TwoMended,
}

struct Suspect<'c> {
    module: &'c Module<'c>,
    shapes: &'c Shapes<'c, 'c>,
    named: NamedClause<'c>,
    at: &'c CallInClause<'c>,
}

impl Suspect<'_> {
    /// Whether the call is no test of a term's type or of equality, and has few enough arguments.
    fn may_be_judged(&self) -> bool {
        let call = self.at.call;
        let is_type_test = matches!(*call.args, [Term::Var(_)]) && self.at.is_guard;
        call.args.len() <= MAX_ARITY
            && !is_type_test
            && !matches!(standard_name(call.callee), Some(("=" | "\\=" | "==" | "\\==", 2)))
    }

    fn swap(&self) -> Option<(Certainty, Diagnostic)> {
        let call = self.at.call;
        let actual: Vec<Shape> = call.args.iter().map(|arg| self.at.around(arg)).collect();
        let taken = |index| self.shapes.taken(call.callee, index);
        let usual = |index| self.shapes.usual(call.callee, index);
        let wrong = (0..actual.len()).find(|&index| !actual[index].fits(taken(index)))?;
        let rank = |other: usize| {
            let fits = actual[wrong].fits(taken(other)) && actual[other].fits(taken(wrong));
            let agreements =
                [(wrong, other), (other, wrong)].map(|(a, b)| actual[a].agrees(usual(b)));
            let is_wrong_too = !actual[other].fits(usual(other));
            let is_right = actual[other].agrees(usual(other));
            let score = agreements.into_iter().chain([is_wrong_too]).filter(|&it| it).count();
            (fits && !is_right && score > 0).then_some(score)
        };
        let others = (0..actual.len()).filter(|&other| other != wrong);
        let ranked: Vec<(usize, usize)> = others.filter_map(|it| Some((rank(it)?, it))).collect();
        let &(score, other) =
            ranked.iter().max_by_key(|(score, it)| (score, MAX_ARITY - it.abs_diff(wrong)))?;
        if self.at.is_guard && score < 2 && self.at.before(&call.args[wrong]).fits(taken(wrong)) {
            return None;
        }
        let reason = self.mismatch(wrong, actual[wrong], taken(wrong));
        let slip = self.swapped(wrong.min(other), wrong.max(other), &reason);
        Some((if score > 1 { Certainty::TwoMended } else { Certainty::OneMended }, slip))
    }

    /// Finds `member(List, X)` with a new `X`. It succeeds, with a list that holds `List`.
    fn reversed_member(&self) -> Option<(Certainty, Diagnostic)> {
        let call = self.at.call;
        let (("member" | "memberchk", 2), [element, Term::Var(list)]) =
            (call.callee.key().parts(), &*call.args)
        else {
            return None;
        };
        let is_suspect =
            self.at.before(element).is_list() && !self.at.around(&call.args[1]).is_list();
        if !is_suspect || self.named.is_huge() {
            return None;
        }
        let mut is_new = false;
        for_each_goal(self.module.program, self.named.clause, &mut |goal, seen| {
            is_new |=
                matches!(goal, Goal::Call(it) if std::ptr::eq(it, call)) && !seen.contains(*list);
        });
        let reason = "the element is a list, and the list is a new variable";
        is_new.then(|| (Certainty::OneMended, self.swapped(0, 1, reason)))
    }

    fn swapped(&self, first: usize, second: usize, reason: &str) -> Diagnostic {
        let numbers = format!("{} and {}", first + 1, second + 1);
        let message = format!("arguments {numbers} of this call seem to be swapped: {reason}");
        let mut slip =
            SWAPPED_ARGUMENTS.at(self.at.call.span, message).with_help("swap the two arguments");
        let text = &self.module.text;
        let span = |index| text.plain_argument(self.written(index)?);
        if let (Some(one), Some(other)) = (span(first), span(second)) {
            let edits =
                vec![Edit::replace(one, text.at(other)), Edit::replace(other, text.at(one))];
            slip = slip.with_mend(Mend::suggested("Swap the arguments", edits));
        }
        slip
    }

    fn nesting(&self) -> Option<(Certainty, Diagnostic)> {
        let call = self.at.call;
        call.args.iter().enumerate().find_map(|(index, arg)| {
            let (actual, expected) = (self.at.before(arg), self.expected(index));
            let (inner, inner_expected) = actual.conflict(expected)?;
            let text = &self.module.text;
            let span = self.written(index).and_then(|written| text.plain_argument(written));
            let mend = match items_of(arg) {
                _ if inner.is_list() == inner_expected.is_list() => return None,
                Some([only]) if self.at.before(only).fits(expected) => {
                    let item = self.written(index).and_then(|list| children(list).next());
                    let item = item.map(|item| text.at(item.span).to_owned());
                    Some(("Remove the brackets", item))
                }
                _ if expected.is_list() && Shape::list_of(actual).fits(expected) => {
                    Some(("Put it in a list", span.map(|span| format!("[{}]", text.at(span)))))
                }
                _ => None,
            };
            // If only the callers give the wrong shape, and no edit here mends it, they are to blame.
            if mend.is_none() && self.at.before_in_clause(arg).fits(expected) {
                return None;
            }
            if self.at.is_guard && (mend.is_none() || arg.as_var().is_some()) {
                return None;
            }
            let mut slip = LIST_FOR_ELEMENT.at(call.span, self.mismatch(index, actual, expected));
            let Some((title, replacement)) = mend else {
                let slip =
                    slip.with_help("look for a list and one of its elements that are mixed up");
                return Some((Certainty::Mismatch, slip));
            };
            if let (Some(span), Some(replacement)) = (span, replacement) {
                slip =
                    slip.with_mend(Mend::suggested(title, vec![Edit::replace(span, replacement)]));
            }
            Some((Certainty::OneMended, slip.with_help(title.to_lowercase())))
        })
    }

    /// The shape that the callee takes for an argument. For an element, as in `member/2`, that
    /// follows from the list.
    fn expected(&self, index: usize) -> Shape {
        let call = self.at.call;
        let types = signature(call.callee).unwrap_or_default();
        let holds =
            |ty: &Parameter| matches!(ty, Parameter::List(it) if Some(&**it) == types.get(index));
        match types
            .iter()
            .position(holds)
            .filter(|_| matches!(types.get(index), Some(Parameter::Variable(_))))
        {
            Some(list) => self.at.before(&call.args[list]).element(),
            None => self.shapes.taken(call.callee, index),
        }
    }

    fn written(&self, index: usize) -> Option<&Ast> {
        self.module.text.arguments(self.at.call)?.get(index)
    }

    fn mismatch(&self, index: usize, actual: Shape, expected: Shape) -> String {
        let (call, number) = (self.at.call, index + 1);
        let (key, actual, expected) = (call.callee.key(), actual.describe(), expected.describe());
        match &call.args[index] {
            var @ Term::Var(_) => {
                let name = self.named.show(var);
                format!("`{name}` is {actual}, but `{key}` takes {expected} as argument {number}")
            }
            _ => format!("argument {number} is {actual}, but `{key}` takes {expected} there"),
        }
    }
}
