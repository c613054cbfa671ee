//! Compares a call with the head of a clause, and describes the place where the two differ.

use smallvec::SmallVec;

use super::index::Arguments;
use crate::runtime::engine::Cell;
use crate::runtime::engine::terms::{Revisits, Tag};

/// A probe covers at least so many nodes after the difference that it was made for.
const LEAST_NODES_AFTER: usize = 32;

/// The part of a head that a key is made of: the symbols on the way to a subterm, and the first
/// nodes of that subterm in prefix order. Two heads that unify have the same key, if both have one.
pub struct Probe {
    /// The index of an argument of the head, then of an argument of that one, and so on.
    path: Box<[u32]>,
    nodes: usize,
}

impl Probe {
    /// The hash of what the probe covers. `None` if there is a variable in it.
    pub fn key(&self, head: Arguments) -> Option<u64> {
        let mut term = head.get(self.path[0] as usize)?;
        let mut hash = 0;
        for &index in &self.path[1..] {
            hash = mix_symbol(hash, term);
            if index as usize >= term.arguments().1 {
                return Some(hash);
            }
            term = head.follow(argument(term, index as usize))?;
        }
        let mut walk = PrefixWalk::default();
        for left in (0..self.nodes).rev() {
            hash = mix_symbol(hash, term);
            match walk.after(term).filter(|_| left > 0) {
                Some(next) => term = head.follow(next)?,
                None => break,
            }
        }
        Some(hash)
    }
}

/// Adds the principal symbol of a term to a hash, or the whole of a number.
#[inline]
fn mix_symbol(hash: u64, term: Cell) -> u64 {
    let mix = |hash: u64, &word: &u64| {
        let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ product >> 32
    };
    match term.tag() {
        Tag::Boxed => term.blob().iter().fold(hash, mix),
        _ => mix(hash, &term.key().bits()),
    }
}

/// An argument of a compound term that has more than `index` of them.
#[inline(always)]
fn argument(term: Cell, index: usize) -> Cell {
    term.word(index + usize::from(term.tag() == Tag::Struct))
}

/// A walk in prefix order. It holds the terms that have arguments left, each with the next one's
/// index.
#[derive(Default)]
struct PrefixWalk(SmallVec<[(Cell, usize); 8]>);

impl PrefixWalk {
    /// The cell of the node after `term`, which is the last one that the walk gave.
    #[inline(always)]
    fn after(&mut self, term: Cell) -> Option<Cell> {
        let (parent, index) = if term.is_compound() { (term, 0) } else { self.0.pop()? };
        if index + 1 < parent.arguments().1 {
            self.0.push((parent, index + 1));
        }
        Some(argument(parent, index))
    }
}

/// Whether there is a variable among the first `budget` nodes of a term. The nodes that it visits
/// are taken off the budget.
fn has_variable(head: Arguments, mut cell: Cell, budget: &mut usize) -> bool {
    let mut walk = PrefixWalk::default();
    while *budget > 0 {
        *budget -= 1;
        let Some(term) = head.follow(cell) else { return true };
        let Some(next) = walk.after(term) else { break };
        cell = next;
    }
    false
}

/// A compound term of the call and one of the clause, at the same place and with the same functor.
struct Ancestor {
    terms: [Cell; 2],
    /// The argument that is being compared.
    index: usize,
    /// How many nodes were visited before this one.
    start: usize,
}

/// A walk over a call and a clause's head together. It binds nothing, so it takes each occurrence of
/// a variable to match any term.
pub struct HeadComparison<'a> {
    heads: [Arguments<'a>; 2],
    /// The argument of the heads that is being compared.
    index: usize,
    ancestors: SmallVec<[Ancestor; 8]>,
    /// How many pairs of nodes were visited.
    pub visited: usize,
    /// The value of `visited` after the last variable, or the last subterm that was passed over.
    last_gap: usize,
    /// The subterms of the call and of the clause that clash, once they are found.
    clash: [Cell; 2],
}

impl<'a> HeadComparison<'a> {
    #[inline(always)]
    pub fn new(call: Arguments<'a>, clause: Arguments<'a>) -> Self {
        let (ancestors, clash) = (SmallVec::new(), [Cell::NIL; 2]);
        HeadComparison {
            heads: [call, clause],
            index: 0,
            ancestors,
            visited: 0,
            last_gap: 0,
            clash,
        }
    }

    /// Whether the two have different symbols at some place, and so cannot unify. The walk stops at
    /// the first such place.
    pub fn finds_clash(&mut self) -> bool {
        let [call, clause] = self.heads;
        let mut revisits = Revisits::new();
        while self.index < call.count() {
            let pair = match self.ancestors.last() {
                Some(&Ancestor { terms: [left, right], index, .. }) => {
                    call.follow(argument(left, index)).zip(clause.follow(argument(right, index)))
                }
                None => call.get(self.index).zip(clause.get(self.index)),
            };
            self.visited += 1;
            match pair {
                Some((left, right)) if !have_same_symbol(left, right) => {
                    self.clash = [left, right];
                    return true;
                }
                Some((left, _)) if !left.is_compound() => {}
                Some(pair) if !revisits.seen(pair) => {
                    let start = self.visited - 1;
                    self.ancestors.push(Ancestor { terms: pair.into(), index: 0, start });
                    continue;
                }
                _ => self.last_gap = self.visited,
            }
            while let Some(parent) = self.ancestors.last()
                && parent.index + 1 == parent.terms[0].arguments().1
            {
                self.ancestors.pop();
            }
            *self.ancestors.last_mut().map_or(&mut self.index, |parent| &mut parent.index) += 1;
        }
        false
    }

    /// A probe that gives the two heads different keys, once a clash was found. It covers the
    /// largest subterm around the clash in which neither has a variable, so that it tells many other
    /// clauses apart too. It takes about twice as long to apply as the clash took to find.
    pub fn probe(&self) -> Probe {
        let after = self.visited.max(LEAST_NODES_AFTER);
        let (mut depth, mut nodes, mut budgets) = (self.ancestors.len(), 1, [after; 2]);
        for (level, parent) in self.ancestors.iter().enumerate().rev() {
            // The arguments that clash were not entered, so they are still to be searched.
            let first = parent.index + usize::from(level + 1 < self.ancestors.len());
            let is_open = |side: usize| {
                let (term, budget) = (parent.terms[side], &mut budgets[side]);
                let mut rest = (first..term.arguments().1).take(*budget);
                rest.any(|index| has_variable(self.heads[side], argument(term, index), budget))
            };
            if parent.start < self.last_gap || (0..2).any(is_open) {
                break;
            }
            (depth, nodes) = (level, self.visited - 1 - parent.start + after);
        }
        let below = self.ancestors[..depth].iter().map(|parent| parent.index);
        let mut path: Vec<_> = std::iter::once(self.index).chain(below).collect();
        if depth == self.ancestors.len() && !self.clash[0].is_compound() {
            path.extend(self.last_arguments_after_clash().take(after));
        }
        Probe { path: path.into_iter().map(|index| index as u32).collect(), nodes }
    }

    /// The way on through the clause's last arguments, as far as they are bound. Where the call's
    /// list ends and the clause's does not, a probe that goes this way tells longer lists apart too.
    fn last_arguments_after_clash(&self) -> impl Iterator<Item = usize> {
        let mut term = self.clash[1];
        std::iter::from_fn(move || {
            let last = term.arguments().1.checked_sub(1)?;
            term = self.heads[1].follow(argument(term, last))?;
            Some(last)
        })
    }
}

#[inline(always)]
fn have_same_symbol(left: Cell, right: Cell) -> bool {
    left.key() == right.key() && (left.tag() != Tag::Boxed || left.has_same_blob(right))
}
