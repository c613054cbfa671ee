//! Walks over one term, or over two side by side, depth first and from left to right.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Cell, Revisits, Tag};

/// What a walk over two terms makes of two resolved subterms that are not the same cell.
pub(super) enum PairStep<T> {
    Equal,
    /// They are compound terms of one functor, whose arguments come next.
    Descend,
    Stop(T),
}

/// A walk recurses over at most so many pairs of compound terms.
const SHORT_WALK: u32 = 48;

/// Visits the arguments of two compound terms of one functor, and their subterms. The walk may
/// start over, so `meet` may see a pair again.
#[inline(always)]
pub(super) fn side_by_side<T>(
    left: Cell,
    right: Cell,
    mut meet: impl FnMut(Cell, Cell) -> PairStep<T>,
) -> Option<T> {
    let mut budget = SHORT_WALK;
    let stopped = short_walk(left, right, &mut meet, &mut budget);
    if budget > 0 { stopped } else { long_walk(left, right, meet) }
}

/// Walks by recursion, since most terms are small and not worth a stack. Gives up when the budget
/// is spent.
fn short_walk<T>(
    left: Cell,
    right: Cell,
    meet: &mut impl FnMut(Cell, Cell) -> PairStep<T>,
    budget: &mut u32,
) -> Option<T> {
    let ((mut lefts, mut count), mut rights) = (left.arguments(), right.arguments().0);
    while count > 0 {
        // SAFETY: both terms have `count` more arguments.
        let (left, right) = unsafe { ((*lefts).resolved(), (*rights).resolved()) };
        (lefts, rights, count) = (lefts.wrapping_add(1), rights.wrapping_add(1), count - 1);
        match if left == right { PairStep::Equal } else { meet(left, right) } {
            PairStep::Equal => continue,
            PairStep::Stop(outcome) => return Some(outcome),
            PairStep::Descend => *budget -= 1,
        }
        if *budget == 0 {
            break;
        } else if count == 0 {
            ((lefts, count), rights) = (left.arguments(), right.arguments().0);
        } else {
            let stopped = short_walk(left, right, meet, budget);
            if stopped.is_some() || *budget == 0 {
                return stopped;
            }
        }
    }
    None
}

#[inline(never)]
fn long_walk<T>(
    left: Cell,
    right: Cell,
    mut meet: impl FnMut(Cell, Cell) -> PairStep<T>,
) -> Option<T> {
    let mut revisits = Revisits::new();
    let run = |left: Cell, right: Cell| (left.arguments(), right.arguments().0);
    let mut waiting = vec![run(left, right)];
    while let Some(((mut lefts, mut count), mut rights)) = waiting.pop() {
        while count > 0 {
            // SAFETY: both terms have `count` more arguments.
            let (left, right) = unsafe { ((*lefts).resolved(), (*rights).resolved()) };
            (lefts, rights, count) = (lefts.wrapping_add(1), rights.wrapping_add(1), count - 1);
            match if left == right { PairStep::Equal } else { meet(left, right) } {
                PairStep::Stop(outcome) => return Some(outcome),
                PairStep::Descend if !revisits.seen((left, right)) => {
                    waiting.extend((count > 0).then_some(((lefts, count), rights)));
                    ((lefts, count), rights) = run(left, right);
                }
                _ => {}
            }
        }
    }
    None
}

/// Compares the principal symbols of two resolved cells that differ. A variable matches nothing.
#[inline(always)]
pub(super) fn meet_outermost(left: Cell, right: Cell) -> PairStep<()> {
    match (left.tag(), right.tag()) {
        (Tag::List, Tag::List) => PairStep::Descend,
        (Tag::Struct, Tag::Struct) if left.header().same_functor(right.header()) => {
            PairStep::Descend
        }
        (Tag::Boxed, Tag::Boxed) if left.has_same_blob(right) => PairStep::Equal,
        _ => PairStep::Stop(()),
    }
}

/// Walks two resolved terms side by side, and returns whether `meet` never stopped the walk.
#[inline(always)]
pub(super) fn agree(
    left: Cell,
    right: Cell,
    mut meet: impl FnMut(Cell, Cell) -> PairStep<()>,
) -> bool {
    match if left == right { PairStep::Equal } else { meet(left, right) } {
        PairStep::Equal => true,
        PairStep::Stop(()) => false,
        PairStep::Descend => side_by_side(left, right, meet).is_none(),
    }
}

impl Cell {
    /// Whether `test` accepts some subterm. It sees each at least once, resolved.
    #[inline]
    pub fn any_subterm(self, mut test: impl FnMut(Cell) -> bool) -> bool {
        self.any_subterm_within(|term| test(term).then_some(true))
    }

    /// Whether `test` accepts some subterm. The walk goes into a subterm only if it gives no verdict.
    #[inline]
    pub fn any_subterm_within(self, mut test: impl FnMut(Cell) -> Option<bool>) -> bool {
        let mut waiting = SmallVec::<[(*mut Cell, usize); 16]>::new();
        let mut revisits = Revisits::new();
        let mut root = self;
        let (mut next, mut count) = (&raw mut root, 1);
        loop {
            if count == 0 {
                let Some(run) = waiting.pop() else { return false };
                (next, count) = run;
            }
            // SAFETY: `next` is the root, or one of `count` remaining arguments of a live term.
            let term = unsafe { *next }.resolved();
            (next, count) = (next.wrapping_add(1), count - 1);
            match test(term) {
                Some(true) => return true,
                Some(false) => continue,
                None => {}
            }
            if term.is_compound() && !revisits.seen(term) {
                if count > 0 {
                    waiting.push((next, count));
                }
                (next, count) = term.arguments();
            }
        }
    }

    #[inline]
    fn any_variable(self, mut test: impl FnMut(Cell) -> bool) -> bool {
        self.any_subterm(|term| term.is_var() && test(term))
    }

    pub fn is_ground(self) -> bool {
        !self.any_variable(|_| true)
    }

    /// The distinct variables, in the order of their first occurrence.
    pub fn variables(self) -> Vec<Cell> {
        let mut found = Vec::new();
        // SAFETY: a variable is a heap cell. Each is bound only during the walk, which then does
        // not meet it again, and nothing else looks at the heap meanwhile.
        let set = |variable: Cell, value| unsafe { *variable.address() = value };
        self.any_variable(|variable| {
            found.push(variable);
            set(variable, Cell::NIL);
            false
        });
        found.iter().for_each(|&variable| set(variable, variable));
        found
    }

    pub fn is_cyclic(self) -> bool {
        // Most terms are small trees, and a plain walk ends on those.
        let mut budget = 1024;
        let is_large = self.any_subterm(|_| {
            budget -= 1;
            budget == 0
        });
        if !is_large {
            return false;
        }
        let mut is_open = FxHashMap::default();
        let mut path = vec![(self.resolved(), 0)];
        is_open.insert(path[0].0, true);
        while let Some((term, next)) = path.last_mut() {
            let (first, arity) = term.arguments();
            if *next == arity {
                is_open.insert(*term, false);
                path.pop();
                continue;
            }
            // SAFETY: the term has more than `next` arguments.
            let child = unsafe { *first.add(*next) }.resolved();
            *next += 1;
            if child.is_compound() {
                match is_open.get(&child) {
                    Some(true) => return true,
                    Some(false) => {}
                    None => {
                        is_open.insert(child, true);
                        path.push((child, 0));
                    }
                }
            }
        }
        false
    }
}
