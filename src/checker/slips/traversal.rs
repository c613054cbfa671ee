//! Walks a clause in the order in which it runs, and knows which variables are still new.

use fixedbitset::FixedBitSet;

use crate::base::Span;
use crate::base::ir::{Clause, Goal, Term, Var};
use crate::front::resolve::Program;

/// A set of one clause's variables.
#[derive(Clone)]
pub struct VarSet(FixedBitSet);

impl VarSet {
    pub fn empty(clause: &Clause) -> VarSet {
        VarSet(FixedBitSet::with_capacity(clause.var_count as usize))
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.contains(var.index())
    }

    /// Adds the variable, and returns whether it is new to the set.
    pub fn insert(&mut self, var: Var) -> bool {
        !self.0.put(var.index())
    }

    pub fn add_term(&mut self, term: &Term) {
        term.for_each_var(&mut |var| self.0.insert(var.index()));
    }

    pub fn add_all(&mut self, other: &VarSet) {
        self.0.union_with(&other.0);
    }

    /// The first variable of the term that is not in the set.
    pub fn first_missing(&self, term: &Term) -> Option<Var> {
        match term {
            Term::Var(var) => Some(*var).filter(|&var| !self.contains(var)),
            _ => term.children().find_map(|child| self.first_missing(child)),
        }
    }
}

/// The terms that a goal holds itself, with those of a program-point assertion.
pub fn terms<'a>(program: &'a Program, goal: &'a Goal) -> Vec<&'a Term> {
    match goal {
        Goal::Point(index) => {
            let literals = program.points[index.0 as usize].formula.literals();
            literals.into_iter().map(|literal| &literal.written).collect()
        }
        _ => goal.terms(),
    }
}

/// The elements of a proper list.
pub fn items_of(term: &Term) -> Option<&[Term]> {
    match term {
        Term::List(items, tail) if **tail == Term::nil() => Some(items),
        _ => (*term == Term::nil()).then_some(&[]),
    }
}

pub fn for_each_subterm<'a>(term: &'a Term, visit: &mut impl FnMut(&'a Term)) {
    visit(term);
    term.children().for_each(|child| for_each_subterm(child, visit));
}

/// Visits each goal that holds terms, with the variables that may be bound before it runs.
pub fn for_each_goal<'a>(
    program: &'a Program,
    clause: &'a Clause,
    visit: &mut impl FnMut(&'a Goal, &VarSet),
) {
    let mut seen = VarSet::empty(clause);
    clause.args.iter().for_each(|arg| seen.add_term(arg));
    walk(program, &clause.body, &mut seen, visit);
}

fn walk<'a>(
    program: &'a Program,
    goal: &'a Goal,
    seen: &mut VarSet,
    visit: &mut impl FnMut(&'a Goal, &VarSet),
) {
    match goal {
        Goal::And(goals) => goals.iter().for_each(|goal| walk(program, goal, seen, visit)),
        Goal::Barrier(goal) => walk(program, goal, seen, visit),
        Goal::Or(branches) => {
            let before = seen.clone();
            for branch in branches {
                let mut inside = before.clone();
                walk(program, branch, &mut inside, visit);
                seen.add_all(&inside);
            }
        }
        // The resolver copies the body for a meta-argument that is left unbound. One copy will do.
        Goal::If { condition, otherwise, .. } if matches!(&**condition, Goal::Call(call) if call.span == Span::default()) =>
        {
            walk(program, otherwise, seen, visit);
        }
        Goal::If { condition, then, otherwise } | Goal::SoftIf { condition, then, otherwise } => {
            let mut inside = seen.clone();
            walk(program, condition, &mut inside, visit);
            walk(program, then, &mut inside, visit);
            walk(program, otherwise, seen, visit);
            seen.add_all(&inside);
        }
        Goal::Not(goal) => walk(program, goal, &mut seen.clone(), visit),
        Goal::Catch { goal: inner, ball, recovery } => {
            walk(program, inner, seen, visit);
            visit(goal, seen);
            seen.add_term(ball);
            walk(program, recovery, seen, visit);
        }
        _ => {
            goal.children().into_iter().for_each(|inner| walk(program, inner, seen, visit));
            visit(goal, seen);
            terms(program, goal).into_iter().for_each(|term| seen.add_term(term));
        }
    }
}
