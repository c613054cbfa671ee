//! Weighs whether a symbol that meets no other was meant to be a near one.
//!
//! Each sign adds or takes away points. Two points are about a factor of e in the odds between a
//! planted slip and a correct line; docs/slips.md says how the weights were found.

use super::census::{Census, common_role};
use super::spelling::Difference;
use crate::base::ir::{Goal, Symbol};
use crate::checker::slips::places::{Occurrence, Role, Site, Uses};

/// The points by which a suspicion is above the threshold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Margin(i32);

const THRESHOLD: i32 = 4;

pub struct Suspicion<'c> {
    pub census: &'c Census<'c, 'c>,
    pub written: Symbol,
    pub intended: Symbol,
}

impl Suspicion<'_> {
    /// `neighbours` is the number of names that are as near to the written one.
    pub fn of_misspelling(&self, difference: Difference, neighbours: usize) -> Option<Margin> {
        let kind = match difference {
            Difference::Doubling => 11,
            Difference::Transposition => 9,
            Difference::Inside => 7,
            Difference::Substitution => 4,
            Difference::Style | Difference::Affix => 3,
            Difference::Series => 0,
        };
        let length = self.intended.name.as_str().chars().count();
        let is_atom = self.written.arity == 0;
        let is_in_fact = self.at().clause.clause.body == Goal::True;
        // Short words lie close together, but seldom by a doubled or a swapped letter.
        let is_crowded = difference > Difference::Style;
        self.margin(
            kind,
            &[
                (self.census.is_known_word(self.written.name), -7),
                (self.census.is_known_word(self.intended.name), 3),
                (neighbours > 1, -3),
                (length <= 2, -7),
                (length <= 3 && is_crowded, -2),
                (is_atom, -2),
                // Two words of one table, neither of which anything else uses.
                (is_atom && matches!(self.others(), [only] if only.site == self.at().site), -6),
                (is_atom && is_crowded && is_in_fact && length <= 5, -2),
                (self.census.unmet_in_class(self.at().place) > 8, -3),
                (self.census.unmet_count() > 64, -1),
            ],
        )
    }

    pub fn of_wrong_arity(&self) -> Option<Margin> {
        let (written, intended) = (self.written.arity, self.intended.arity);
        let (at, others) = (self.at(), self.others());
        let is_related =
            self.count_in_class() > 0 || self.census.is_in_context(at.context, self.intended);
        self.margin(
            2,
            &[
                // A shorter form is often meant, with a default for what it lacks.
                (written > intended, 2),
                (written.abs_diff(intended) > 1, -2),
                (written.min(intended) == 0, -8),
                (written.min(intended) >= 2, 1),
                (others.len() >= 5, 1),
                (!self.census.is_unmet(self.intended), 1),
                (!is_related && others.len() == 1, -2),
                (others.len() == 1 && self.are_side_by_side(), -1),
                // Two terms that are only built need not agree.
                (
                    at.role == Role::Built && matches!(others, [only] if only.role == Role::Built),
                    -5,
                ),
                // Goals are often passed as data, in several arities.
                (self.census.names_predicate(self.intended), -2),
            ],
        )
    }

    fn margin(&self, start: i32, own_signs: &[(bool, i32)]) -> Option<Margin> {
        let (census, at, others) = (self.census, self.at(), self.others());
        let all = census.occurrences(self.written);
        let is_imported = census.import_with(at.place, self.intended).is_some();
        if others.is_empty() && !is_imported {
            return None;
        }
        let has_counterpart =
            common_role(all).zip(common_role(others)).is_some_and(|(a, b)| a != b);
        let signs = [
            // The near symbol is well used, and in the places that this one can reach.
            (others.len() >= 3, 1),
            (self.count_in_class() >= 1, 2),
            (self.count_in_class() >= 2, 1),
            (self.count_in_class() >= 3, 2),
            (is_imported, 5),
            // Each of the two is just what the other lacks.
            (has_counterpart, 2),
            (!census.places.uses(at.place).has_any(Uses::OPEN), 1),
            (self.are_side_by_side(), -2),
            // A type lists what is meant.
            (census.is_in_type(self.intended), 2),
            (census.is_in_type(self.written) && others.len() == 1, -2),
            // In a table of many symbols that are written once, one more is no surprise.
            (census.unmet_in_class(at.place) > 2, -2),
            (census.unmet_count() > 16, -1),
            (census.names_predicate(self.written), -3),
            // A slip is seldom made twice.
            (all.len() > 1, -4),
            (all.len() > 1 && common_role(all).is_none(), -4),
        ];
        let seen = signs.iter().chain(own_signs).filter(|(is_seen, _)| *is_seen);
        let margin = start + seen.map(|(_, points)| points).sum::<i32>() - THRESHOLD;
        (margin >= 0).then_some(Margin(margin))
    }

    /// Whether the two are only ever cases of one argument of one predicate.
    fn are_side_by_side(&self) -> bool {
        let (site, others) = (self.at().site, self.others());
        matches!(site, Site::Head(..))
            && (1..=3).contains(&others.len())
            && others.iter().all(|other| other.site == site)
    }

    fn at(&self) -> &Occurrence<'_> {
        self.census.occurrences(self.written)[0]
    }

    fn others(&self) -> &[&Occurrence<'_>] {
        self.census.occurrences(self.intended)
    }

    fn count_in_class(&self) -> u32 {
        self.census.count_in_class(self.at().place, self.intended)
    }
}
