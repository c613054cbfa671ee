//! Picks the parts of a very deep or very long body that are compiled as blocks of their own.
//!
//! The generator's work at each step grows with the choices around it and with the size of the
//! frame. Calling such parts as if they were auxiliary predicates bounds both, so that time and code
//! stay linear in the size of a clause. A clause of ordinary size has no such part.

use rustc_hash::FxHashMap;

use crate::base::ir::{Clause, Goal, Var};

/// How deeply control constructs may nest within one block.
pub const MAX_DEPTH: usize = 32;
/// The most conjuncts or disjuncts that stand side by side in one block.
pub const MAX_WIDTH: usize = 128;

/// Identifies a run of neighbouring goals by the address of the first and their number.
type PartKey = (*const Goal, usize);

/// The parts of one clause that get a block of their own.
#[derive(Default)]
pub struct Outline {
    /// For each part, its variables that also occur outside it.
    shared: FxHashMap<PartKey, Vec<Var>>,
}

impl Outline {
    pub fn of(clause: &Clause) -> Outline {
        if !is_too_large(&clause.body, 0) {
            return Outline::default();
        }
        let mut walk = Walk {
            occurrences: vec![(usize::MAX, 0); clause.var_count as usize],
            position: 0,
            parts: vec![Part::default()],
            current: 0,
        };
        clause.args.iter().for_each(|arg| arg.for_each_var(&mut |var| walk.note(var)));
        walk.goal(&clause.body, 0);
        let Walk { occurrences, mut parts, .. } = walk;
        let mut shared = FxHashMap::default();
        // A part comes after the one around it, so it is finished first.
        while let Some(Part { key: Some(key), parent, start, end, mut vars }) = parts.pop() {
            vars.sort_unstable();
            vars.dedup();
            vars.retain(|var| {
                let (first, last) = occurrences[var.index()];
                first < start || last >= end
            });
            parts[parent].vars.extend(&vars);
            shared.insert(key, vars);
        }
        Outline { shared }
    }

    /// The variables to pass to the goals, if they are a part. Each part is answered for only once,
    /// so that its own block does not call it again.
    pub fn take(&mut self, goals: &[Goal]) -> Option<Vec<Var>> {
        self.shared.remove(&key_of(goals))
    }
}

fn key_of(goals: &[Goal]) -> PartKey {
    (goals.as_ptr(), goals.len())
}

fn is_too_large(goal: &Goal, depth: usize) -> bool {
    let children = goal.children();
    children.len() > MAX_WIDTH
        || depth > MAX_DEPTH
        || children.into_iter().any(|child| is_too_large(child, depth + 1))
}

#[derive(Default)]
struct Part {
    /// `None` for the clause itself.
    key: Option<PartKey>,
    parent: usize,
    /// The positions of the part's first occurrence of a variable, and of the first after the part.
    start: usize,
    end: usize,
    vars: Vec<Var>,
}

/// A pass over a clause that numbers the occurrences of its variables, and finds its parts.
struct Walk {
    /// For each variable, the positions of its first and its last occurrence.
    occurrences: Vec<(usize, usize)>,
    position: usize,
    parts: Vec<Part>,
    /// The index of the innermost part around the present goal.
    current: usize,
}

impl Walk {
    fn note(&mut self, var: Var) {
        let (first, last) = &mut self.occurrences[var.index()];
        (*first, *last) = (self.position.min(*first), self.position);
        self.position += 1;
        self.parts[self.current].vars.push(var);
    }

    /// Notes the variables that the goal holds itself, apart from those of the goals inside it.
    fn note_own(&mut self, goal: &Goal) {
        goal.terms().iter().for_each(|term| term.for_each_var(&mut |var| self.note(var)));
        match goal {
            Goal::CallSite(var) => self.note(*var),
            Goal::Violate(violation) | Goal::Disagree(violation) => {
                violation.call_site.into_iter().for_each(|var| self.note(var));
            }
            _ => {}
        }
    }

    fn goal(&mut self, goal: &Goal, depth: usize) {
        let children = goal.children();
        match goal {
            _ if depth >= MAX_DEPTH && !children.is_empty() => {
                self.part(std::slice::from_ref(goal))
            }
            // A property's variables are all created before it runs, so none is local to a part.
            Goal::Holds(inner) => inner.walk(&mut |goal| self.note_own(goal)),
            // The first goals stay in line, where clause selection can see their tests.
            Goal::And(goals) if goals.len() > MAX_WIDTH => {
                let (first, rest) = goals.split_at(MAX_WIDTH);
                first.iter().for_each(|goal| self.goal(goal, depth + 1));
                rest.chunks(MAX_WIDTH).for_each(|chunk| self.part(chunk));
            }
            Goal::Or(goals) if goals.len() > MAX_WIDTH => {
                goals.chunks(MAX_WIDTH).for_each(|chunk| self.part(chunk));
            }
            _ => {
                self.note_own(goal);
                children.into_iter().for_each(|child| self.goal(child, depth + 1));
            }
        }
    }

    fn part(&mut self, goals: &[Goal]) {
        let (parent, index) = (self.current, self.parts.len());
        let (key, start) = (Some(key_of(goals)), self.position);
        self.parts.push(Part { key, parent, start, ..Part::default() });
        self.current = index;
        goals.iter().for_each(|goal| self.goal(goal, 0));
        self.current = parent;
        self.parts[index].end = self.position;
    }
}
