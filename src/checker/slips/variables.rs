//! Variables that cannot have the value that their author expects: one that is alone in a branch
//! or under a negation, and a new one that `==/2` compares.

use rustc_hash::FxHashMap;

use super::rules::{BRANCH_SINGLETON, UNBOUND_COMPARISON};
use super::traversal::{VarSet, for_each_goal, terms};
use super::{Module, NamedClause, arithmetic, signatures};
use crate::base::Span;
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::{Call, Goal, Term, Var};
use crate::front::resolve::Program;

pub fn find(module: &Module, named: NamedClause, slips: &mut Vec<Diagnostic>) {
    let (program, clause) = (module.program, named.clause);
    if clause.body == Goal::True || named.is_huge() {
        return;
    }
    let mut last_uses = LastUses { program, named, found: FxHashMap::default() };
    if !module.parsed.allows_singletons {
        last_uses.walk(&clause.body, &mut VarSet::empty(clause), None);
    }
    for_each_goal(program, clause, &mut |goal, seen| {
        if let Goal::Call(call) = goal
            && let Some(slip) = unbound_comparison(module, named, call, seen)
        {
            return slips.push(slip);
        }
        let Some((enclosure, vars)) = last_uses.found.get(&std::ptr::from_ref(goal)) else {
            return;
        };
        let alone = vars.iter().filter(|&&var| !seen.contains(var));
        slips.extend(alone.filter_map(|&var| singleton(module, named, goal, var, *enclosure)));
    });
}

/// The construct that keeps a variable from its other occurrences.
#[derive(Clone, Copy)]
enum Enclosure {
    Branch,
    Negation,
}

/// Finds, for each goal in a branch or under a negation, the variables that it holds once and that
/// no later goal can see.
struct LastUses<'a> {
    program: &'a Program,
    named: NamedClause<'a>,
    found: FxHashMap<*const Goal, (Enclosure, Vec<Var>)>,
}

impl LastUses<'_> {
    /// Walks backwards. `live` holds the variables of the goals that may run later.
    fn walk(&mut self, goal: &Goal, live: &mut VarSet, enclosure: Option<Enclosure>) {
        let mut alternatives = |this: &mut Self, branches: &[&[&Goal]]| {
            let after = live.clone();
            for branch in branches {
                let mut inside = after.clone();
                for goal in branch.iter().rev() {
                    this.walk(goal, &mut inside, Some(Enclosure::Branch));
                }
                live.add_all(&inside);
            }
        };
        match goal {
            Goal::Or(_) => {
                let branches = goal.children();
                alternatives(self, &branches.chunks(1).collect::<Vec<_>>());
            }
            Goal::If { condition, then, otherwise }
            | Goal::SoftIf { condition, then, otherwise } => {
                alternatives(self, &[&[condition, then], &[otherwise]]);
            }
            Goal::Not(inner) => {
                let mut inside = VarSet::empty(self.named.clause);
                self.walk(inner, &mut inside, Some(Enclosure::Negation));
                live.add_all(&inside);
            }
            _ => {
                let mut last = Vec::new();
                for term in terms(self.program, goal) {
                    term.for_each_var(&mut |var| match live.insert(var) {
                        true => last.push(var),
                        false => last.retain(|&it| it != var),
                    });
                }
                if let Some(enclosure) = enclosure.filter(|_| !last.is_empty()) {
                    self.found.insert(goal, (enclosure, last));
                }
                let inner = goal.children().into_iter().rev();
                inner.for_each(|inner| self.walk(inner, live, enclosure));
            }
        }
    }
}

fn singleton(
    module: &Module,
    named: NamedClause,
    goal: &Goal,
    var: Var,
    enclosure: Enclosure,
) -> Option<Diagnostic> {
    let name = *named.var_names.get(var.index()).filter(|it| !it.as_str().starts_with('_'))?;
    let (Goal::Call(Call { span, .. }) | Goal::Meta { span, .. }) = *goal else { return None };
    // A variable that occurs only once in the whole clause has its own diagnostic.
    let mut count = 0;
    for_each_goal(module.program, named.clause, &mut |goal, _| {
        let held = terms(module.program, goal).into_iter();
        held.for_each(|term| term.for_each_var(&mut |it| count += usize::from(it == var)));
    });
    let span = module.text.variable(span, name).filter(|_| count > 1)?;
    let (message, help) = match enclosure {
        Enclosure::Branch => (
            format!(
                "`{name}` is alone in this branch: nothing before binds it, and nothing after uses it"
            ),
            "a binding that another branch makes is not seen here; if that is meant, write `_`",
        ),
        Enclosure::Negation => (
            format!("`{name}` is alone under this negation, which binds nothing"),
            "move the negation after the goal that binds it; if any value is meant, write `_`",
        ),
    };
    // The mend keeps the program's meaning, but would hide the slip if there is one.
    let mend =
        Mend::suggested(format!("Replace `{name}` with `_`"), vec![Edit::replace(span, "_")]);
    Some(BRANCH_SINGLETON.at(span, message).with_help(help).with_mend(mend))
}

fn unbound_comparison(
    module: &Module,
    named: NamedClause,
    call: &Call,
    seen: &VarSet,
) -> Option<Diagnostic> {
    let (outcome, unifier) = match signatures::standard_name(call.callee)? {
        ("==", 2) => ("fails", "="),
        ("\\==", 2) => ("succeeds", "\\="),
        _ => return None,
    };
    let [left, right] = &*call.args else { return None };
    let only_in = |one: &Term, other: &Term| {
        let mut bound = seen.clone();
        bound.add_term(other);
        bound.first_missing(one)
    };
    let var = only_in(left, right).or_else(|| only_in(right, left))?;
    let name = named.var_names.get(var.index()).map_or("_", |name| name.as_str());
    // `X \== _` is a way to say that a variable is used, and a test of `==/2` itself has them too.
    if name.starts_with('_') && (left.as_var() == Some(var) || right.as_var() == Some(var)) {
        return None;
    }
    let message = format!("`{name}` is still unbound, so this comparison always {outcome}");
    let slip = UNBOUND_COMPARISON.at(call.span, message);
    let is_result = left.as_var() == Some(var) && arithmetic::is_expression(right, seen);
    let (word, help) = match unifier {
        "=" if is_result => ("is", "to compute a number, use `is`"),
        "=" => ("=", "`==` binds nothing; to unify, use `=`"),
        _ if left.as_var() == Some(var) || right.as_var() == Some(var) => {
            return Some(slip.with_help("move it after the goal that binds the variable"));
        }
        _ => (unifier, "to test that the terms do not unify, use `\\=`"),
    };
    let mut slip = slip.with_help(help);
    slip.mends.extend(module.text.operator(call).map(|operator: Span| {
        let edit = Edit::replace(operator, module.text.spaced(operator, word));
        Mend::suggested(format!("Use `{word}`"), vec![edit])
    }));
    Some(slip)
}
