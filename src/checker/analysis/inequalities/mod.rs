//! Linear inequalities between integers, for what intervals cannot show: that `N - N//2` is not
//! negative, for example.
//!
//! The result of an operation that is not linear is a new unknown, which some inequalities tie to
//! its operands. A proof eliminates one unknown after another, as Fourier and Motzkin's method does,
//! but gives up after a few steps.

mod form;
mod operations;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

pub use form::Linear;
use form::Unknown;

use super::state::{Interval, Orders};

/// The most facts that one branch of a proof uses.
const MAX_DEPTH: usize = 6;
/// The most eliminations that one proof tries.
const MAX_ELIMINATIONS: usize = 64;

/// States that at least one of the forms is not negative.
type Fact = SmallVec<[Linear; 1]>;

/// The name and the operands of an operation that is not linear.
type Operation = (&'static str, Vec<Linear>);

/// Some unknown integers, and what is known of them.
#[derive(Default)]
pub struct Inequalities {
    /// The interval of each unknown, and the operation whose result it is, if there is one.
    unknowns: Vec<(Interval, Option<Operation>)>,
    facts: Vec<Fact>,
    /// How many eliminations all proofs so far have tried.
    pub eliminations: usize,
}

impl Inequalities {
    /// A new unknown in the interval, or the constant if the interval holds only one.
    pub fn unknown(&mut self, interval: Interval) -> Linear {
        match interval.single().and_then(|value| i32::try_from(value).ok()) {
            Some(value) => Linear::constant(value),
            None => self.add_unknown(interval, None),
        }
    }

    fn add_unknown(&mut self, interval: Interval, operation: Option<Operation>) -> Linear {
        let interval = if interval.is_empty() { Interval::ALL } else { interval };
        self.unknowns.push((interval, operation));
        Linear::of(Unknown(self.unknowns.len() - 1))
    }

    /// Records that the form's value lies in the interval.
    pub fn assume_within(&mut self, form: &Linear, interval: Interval) {
        let known = self.interval(form);
        if let Some(low) = i32::try_from(interval.low).ok().filter(|_| interval.low > known.low) {
            self.assume([form.minus(&Linear::constant(low))]);
        }
        if let Some(high) = i32::try_from(interval.high).ok().filter(|_| interval.high < known.high)
        {
            self.assume([Linear::constant(high).minus(form)]);
        }
    }

    /// Records that at least one of the forms is not negative. Nothing is recorded if one of them
    /// has overflowed.
    fn assume<const N: usize>(&mut self, cases: [Option<Linear>; N]) {
        self.facts.extend(cases.into_iter().collect::<Option<Fact>>());
    }

    /// The results that comparing the form with zero may have.
    pub fn sign(&mut self, form: &Linear) -> Orders {
        let mut is_at_least = |factor: i32, low: i32| {
            let rest = form.times(factor).and_then(|form| form.plus(-low));
            rest.is_some_and(|rest| self.is_natural(&rest))
        };
        let (less, greater) = (!is_at_least(1, 0), !is_at_least(-1, 0));
        let is_nonzero = !less && is_at_least(1, 1) || !greater && is_at_least(-1, 1);
        Orders { less, equal: !is_nonzero, greater }
    }

    /// Whether the form can be shown not to be negative.
    fn is_natural(&mut self, form: &Linear) -> bool {
        let limit = self.eliminations + MAX_ELIMINATIONS;
        self.prove(form, &mut Vec::new(), limit)
    }

    /// Tries to show that `goal >= 0`, without the facts that are already `used`.
    fn prove(&mut self, goal: &Linear, used: &mut Vec<usize>, limit: usize) -> bool {
        if self.interval(goal).low >= 0 {
            return true;
        }
        if used.len() == MAX_DEPTH {
            return false;
        }
        // An unknown that leaves the goal without a lower bound has to go in any proof.
        let mut pivots = goal.terms.clone();
        if pivots.iter().any(|&term| self.is_unbounded(term)) {
            pivots.retain(|term| self.is_unbounded(*term));
        }
        // The latest come first, since their facts are in terms of the earlier ones.
        for &(pivot, _) in pivots.iter().rev() {
            for index in (0..self.facts.len()).rev() {
                let cases = self.facts[index].iter().map(|case| eliminate(goal, pivot, case));
                let Some(rests) = cases.collect::<Option<Fact>>() else { continue };
                if used.contains(&index) || self.eliminations >= limit {
                    continue;
                }
                self.eliminations += 1;
                used.push(index);
                let is_proved = rests.iter().all(|rest| self.prove(rest, used, limit));
                used.pop();
                if is_proved {
                    return true;
                }
            }
        }
        false
    }

    /// The interval of the form, going by the intervals of its unknowns alone.
    fn interval(&self, form: &Linear) -> Interval {
        let constant = Interval::new(form.constant.into(), form.constant.into());
        form.terms.iter().map(|&term| self.term_interval(term)).fold(constant, Interval::plus)
    }

    fn term_interval(&self, (Unknown(index), coefficient): (Unknown, i32)) -> Interval {
        self.unknowns[index].0.times(Interval::new(coefficient.into(), coefficient.into()))
    }

    fn is_unbounded(&self, term: (Unknown, i32)) -> bool {
        self.term_interval(term).low == i64::MIN
    }

    /// The interval of the form, less its negative part if the facts rule that out.
    fn proved_interval(&mut self, form: &Linear) -> Interval {
        let interval = self.interval(form);
        let is_natural = interval.high >= 0 && self.is_natural(form);
        if is_natural { interval.meet(Interval::NATURAL) } else { interval }
    }
}

/// A form without `pivot` that, if neither it nor `fact` is negative, shows that `goal` is not.
/// `None` unless the fact bounds the pivot on the side that the goal needs.
fn eliminate(goal: &Linear, pivot: Unknown, fact: &Linear) -> Option<Linear> {
    let (in_goal, in_fact) = (goal.coefficient(pivot), fact.coefficient(pivot));
    if in_goal.signum() != in_fact.signum() {
        return None;
    }
    // The goal is an integer, so it is enough that `scale * goal > -scale`.
    let scale = in_fact.checked_abs()?;
    goal.times(scale)?.plus_multiple(-in_goal.checked_abs()?, fact)?.plus(scale - 1)
}
