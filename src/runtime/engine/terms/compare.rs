//! The standard order of terms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::walk::{PairStep, agree, meet_outermost, side_by_side};
use super::{Cell, Tag};
use crate::runtime::engine::{Machine, large_integers};

impl Machine {
    /// Compares in the standard order: variables, floats, integers, atoms, then compound terms.
    /// Hidden symbols order by arity and name as if public, and then by module.
    #[inline]
    pub fn compare(&self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (left.resolved(), right.resolved());
        if left.is_small() && right.is_small() {
            return (left.bits() as i64).cmp(&(right.bits() as i64));
        }
        self.compare_resolved(left, right)
    }

    fn compare_resolved(&self, left: Cell, right: Cell) -> Ordering {
        let order = self.compare_outermost(left, right);
        if order.is_ne() || left == right || !left.is_compound() {
            return order;
        }
        let meet = |left: Cell, right: Cell| match self.compare_outermost(left, right) {
            Ordering::Equal if left.is_compound() => PairStep::Descend,
            Ordering::Equal => PairStep::Equal,
            order => PairStep::Stop(order),
        };
        side_by_side(left, right, meet).unwrap_or(Ordering::Equal)
    }

    #[inline(always)]
    fn compare_outermost(&self, left: Cell, right: Cell) -> Ordering {
        if left.is_small() && right.is_small() {
            return (left.bits() as i64).cmp(&(right.bits() as i64));
        }
        match (left.tag(), right.tag()) {
            (Tag::Struct, Tag::Struct) if left.header() == right.header() => Ordering::Equal,
            (Tag::Ref, Tag::Ref) => (left.bits() as i64).cmp(&(right.bits() as i64)),
            (Tag::Atom, Tag::Atom) | (Tag::Struct | Tag::List, Tag::Struct | Tag::List) => {
                let (left, right) = (left.key(), right.key());
                if left == right { Ordering::Equal } else { self.compare_symbols(left, right) }
            }
            (Tag::Int | Tag::Boxed, Tag::Int | Tag::Boxed) => compare_numbers(left, right),
            _ => rank(left).cmp(&rank(right)),
        }
    }

    #[inline(never)]
    fn compare_symbols(&self, left: Cell, right: Cell) -> Ordering {
        let owner = |symbol: Cell| self.atoms.seal(symbol.name()).map(|seal| (seal.module(), seal));
        (left.arity().cmp(&right.arity()))
            .then_with(|| self.atoms.texts.compare(left.name(), right.name()))
            .then_with(|| owner(left).cmp(&owner(right)))
    }
}

fn rank(term: Cell) -> u8 {
    match term.tag() {
        Tag::Ref => 0,
        Tag::Int | Tag::Boxed => 1,
        Tag::Struct | Tag::List => 3,
        _ => 2,
    }
}

#[inline(always)]
fn compare_numbers(left: Cell, right: Cell) -> Ordering {
    match (left.as_float(), right.as_float()) {
        (Some(left), Some(right)) => left.total_cmp(&right),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => large_integers::compare(left, right).expect("both are integers"),
    }
}

impl Cell {
    /// Prolog's `==/2`.
    #[inline]
    pub fn is_identical(self, other: Cell) -> bool {
        agree(self.resolved(), other.resolved(), meet_outermost)
    }

    /// Whether a few steps show that two terms are identical.
    #[inline]
    pub(in crate::runtime::engine) fn is_evidently(self, other: Cell) -> bool {
        let mut steps = 0;
        agree(self.resolved(), other.resolved(), |left, right| {
            steps += 1;
            if steps > 32 { PairStep::Stop(()) } else { meet_outermost(left, right) }
        })
    }

    /// A hash of the first few symbols of a term, which does not depend on where it lies.
    pub(in crate::runtime::engine) fn fingerprint(self) -> u64 {
        let (mut hasher, mut steps) = (FxHasher::default(), 0);
        self.any_subterm(|part| {
            match part.tag() {
                Tag::Ref => {}
                Tag::Boxed => part.word(1).hash(&mut hasher),
                _ => part.key().hash(&mut hasher),
            }
            steps += 1;
            steps == 12
        });
        hasher.finish()
    }

    /// Whether one of two terms has an unbound variable at the first place where they differ.
    pub(in crate::runtime::engine) fn first_differs_at_variable(self, other: Cell) -> bool {
        let mut is_variable = false;
        agree(self.resolved(), other.resolved(), |left, right| {
            is_variable |= left.is_var() || right.is_var();
            meet_outermost(left, right)
        });
        is_variable
    }
}
