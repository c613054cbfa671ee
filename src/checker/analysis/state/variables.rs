//! The cells of a clause's variables, and how long each variable is needed.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::CellId;
use crate::base::ir::{Clause, Goal, Var};
use crate::front::resolve::ProgramPoint;

/// A body of at most this many goals keeps all its variables to its end.
const MAX_SHORT_BODY: usize = 16;

/// The cell of each variable that has occurred so far. It is sparse, so that a path through one arm
/// of a long disjunction does not pay for the variables of the others.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    /// Sorted by variable.
    cells: Vec<(Var, CellId)>,
    /// The lifetimes of the variables, if they are those of a long body.
    pub lifetimes: Option<Rc<Lifetimes>>,
    /// The position at which this path ends, if that is before the end of the body.
    end: Option<usize>,
}

impl Variables {
    /// The variables of an assertion, whose first ones stand for the arguments.
    pub fn of_arguments(args: &[CellId]) -> Variables {
        Variables {
            cells: (0..).map(Var).zip(args.iter().copied()).collect(),
            ..Variables::default()
        }
    }

    /// No variables yet, at the same place of the same body.
    pub fn emptied(&self) -> Variables {
        Variables { cells: Vec::new(), lifetimes: self.lifetimes.clone(), end: self.end }
    }

    /// Says that the path ends with this goal, as one inside `\+` or `findall/3` does. The variables
    /// that occur only after it are then dead.
    pub fn end_with(&mut self, goal: &Goal) {
        self.end = self.positions_of(goal).map(|positions| positions.end);
    }

    fn positions_of(&self, goal: &Goal) -> Option<Range<usize>> {
        self.lifetimes.as_ref()?.positions.get(&std::ptr::from_ref(goal)).cloned()
    }

    pub fn get(&self, var: Var) -> Option<CellId> {
        self.position(var).ok().map(|index| self.cells[index].1)
    }

    pub fn insert(&mut self, var: Var, cell: CellId) {
        match self.position(var) {
            Ok(index) => self.cells[index].1 = cell,
            Err(index) => self.cells.insert(index, (var, cell)),
        }
    }

    fn position(&self, var: Var) -> Result<usize, usize> {
        self.cells.binary_search_by_key(&var, |&(var, _)| var)
    }

    pub fn clear(&mut self) {
        *self = Variables::default();
    }

    pub fn keys(&self) -> impl Iterator<Item = Var> {
        self.cells.iter().map(|&(var, _)| var)
    }

    pub(super) fn cells_mut(&mut self) -> impl Iterator<Item = &mut CellId> {
        self.cells.iter_mut().map(|(_, cell)| cell)
    }

    /// Drops the variables that occur neither in the goal nor after it. Returns false, and drops
    /// none, if the goal is not one of a long body that these variables belong to.
    pub(super) fn drop_dead_at(&mut self, goal: &Goal) -> bool {
        let Some((lifetimes, positions)) = self.lifetimes.as_ref().zip(self.positions_of(goal))
        else {
            return false;
        };
        let rest = positions.start..self.end.unwrap_or(usize::MAX);
        self.cells.retain(|&(var, _)| lifetimes.occurs_in(var, &rest));
        true
    }
}

/// Where the variables of a body occur. A goal has the positions of the goals inside it, and then
/// one for its own terms: the template of `findall/3`, for one, is read after its goal has run.
#[derive(Debug, Default)]
pub struct Lifetimes {
    /// The positions of each goal, by its address.
    positions: FxHashMap<*const Goal, Range<usize>>,
    /// The positions of each variable, in ascending order.
    occurrences: FxHashMap<Var, Vec<usize>>,
}

impl Lifetimes {
    /// The lifetimes in a clause, or `None` if its body is short. `points` are the program points of
    /// the clause's module, if they are analysed.
    pub fn of(clause: &Clause, points: &[ProgramPoint]) -> Option<Rc<Lifetimes>> {
        let mut goals = 0;
        clause.body.walk(&mut |_| goals += 1);
        (goals > MAX_SHORT_BODY).then(|| {
            let mut lifetimes = Lifetimes::default();
            lifetimes.visit(&clause.body, points);
            Rc::new(lifetimes)
        })
    }

    fn occurs_in(&self, var: Var, range: &Range<usize>) -> bool {
        self.occurrences.get(&var).is_some_and(|positions| {
            let next = positions.partition_point(|&position| position < range.start);
            positions.get(next).is_some_and(|&position| position < range.end)
        })
    }

    fn visit(&mut self, goal: &Goal, points: &[ProgramPoint]) {
        let start = self.positions.len();
        goal.children().into_iter().for_each(|child| self.visit(child, points));
        let mut terms = goal.terms();
        if let Goal::Point(index) = goal
            && let Some(point) = points.get(index.0 as usize)
        {
            for literal in point.formula.literals() {
                terms.push(&literal.written);
                literal.goal.walk(&mut |goal| terms.extend(goal.terms()));
            }
        }
        let own = self.positions.len();
        self.positions.insert(goal, start..own + 1);
        for term in terms {
            term.for_each_var(&mut |var| self.occurrences.entry(var).or_default().push(own));
        }
    }
}
