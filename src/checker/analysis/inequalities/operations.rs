//! The evaluable functors on linear forms.

use super::{Inequalities, Linear, Unknown};
use crate::checker::analysis::state::Interval;

/// A product of more factors is not taken apart.
const MAX_FACTORS: usize = 8;

impl Inequalities {
    /// The result of an operation on integers that gives an integer. What is recorded of it holds
    /// only if the operation raises no error.
    pub fn apply(&mut self, name: &'static str, args: &[Linear]) -> Option<Linear> {
        match (name, args) {
            ("+", [a]) => Some(a.clone()),
            ("-", [a]) => a.times(-1),
            ("++", [a]) => a.plus(1),
            ("--", [a]) => a.plus(-1),
            ("+", [a, b]) => a.plus_multiple(1, b),
            ("-", [a, b]) => a.minus(b),
            ("*", [a, b]) => self.product(a, b),
            ("^", [a, b]) if b.as_constant() == Some(2) => self.product(a, a),
            ("<<", [a, b]) if let Some(factor) = power_of_two(b) => a.times(factor),
            (">>", [a, b]) if let Some(divisor) = power_of_two(b) => {
                self.apply("div", &[a.clone(), Linear::constant(divisor)])
            }
            _ if let Some(known) = self.result_of(name, args) => Some(known),
            _ => {
                let intervals: Vec<Interval> =
                    args.iter().map(|arg| self.proved_interval(arg)).collect();
                let (interval, _) = Interval::apply(name, &intervals);
                let result = self.add_unknown(interval, Some((name, args.to_vec())));
                self.relate(name, &result, args, &intervals);
                Some(result)
            }
        }
    }

    /// The unknown that already stands for this operation.
    fn result_of(&self, name: &str, args: &[Linear]) -> Option<Linear> {
        let index = self.unknowns.iter().position(|(_, operation)| {
            operation.as_ref().is_some_and(|known| known.0 == name && known.1 == args)
        });
        Some(Linear::of(Unknown(index?)))
    }

    /// Records how the result of an operation compares with its operands.
    fn relate(&mut self, name: &str, result: &Linear, args: &[Linear], intervals: &[Interval]) {
        let is_natural = |position: usize| intervals[position].low >= 0;
        match (name, args) {
            ("min", [a, b]) => {
                self.assume([a.minus(result)]);
                self.assume([b.minus(result)]);
                self.assume([result.minus(a), result.minus(b)]);
            }
            ("max", [a, b]) => self.assume_greatest(result, a, b),
            ("abs", [a]) if let Some(negated) = a.times(-1) => {
                self.assume_greatest(result, a, &negated);
            }
            ("//" | "div", [a, b]) if let Some(divisor @ 1..) = b.as_constant() => {
                let Some(remainder) = a.plus_multiple(-divisor, result) else { return };
                let most = i64::from(divisor) - 1;
                // `//` rounds toward zero, so it rounds a negative quotient up.
                let least = if name == "div" || is_natural(0) { 0 } else { -most };
                self.assume_within(&remainder, Interval::new(least, most));
            }
            ("//" | "div", [a, _]) if is_natural(0) => self.assume([a.minus(result)]),
            (">>", [a, _]) if is_natural(0) && is_natural(1) => self.assume([a.minus(result)]),
            ("mod" | "rem", [a, b]) => {
                if is_natural(0) {
                    self.assume([a.minus(result)]);
                }
                if is_natural(1) {
                    self.assume([b.minus(result).and_then(|gap| gap.plus(-1))]);
                }
            }
            ("/\\", _) => {
                for (_, arg) in args.iter().enumerate().filter(|&(at, _)| is_natural(at)) {
                    self.assume([arg.minus(result)]);
                }
            }
            _ => {}
        }
    }

    fn assume_greatest(&mut self, result: &Linear, a: &Linear, b: &Linear) {
        self.assume([result.minus(a)]);
        self.assume([result.minus(b)]);
        self.assume([a.minus(result), b.minus(result)]);
    }

    fn product(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        let mut factors = Vec::new();
        let scale = self.factorize(a, &mut factors).checked_mul(self.factorize(b, &mut factors))?;
        factors.sort();
        let product = match &factors[..] {
            [] => Linear::constant(1),
            [only] => only.clone(),
            _ if let Some(known) = self.result_of("*", &factors) => known,
            _ => self.new_product(factors),
        };
        product.times(scale)
    }

    /// Adds the form's factors to `factors`, but for its constant one, which it returns.
    fn factorize(&self, form: &Linear, factors: &mut Vec<Linear>) -> i32 {
        match form.terms[..] {
            [] => form.constant,
            [(unknown, coefficient)] if form.constant == 0 => {
                match &self.unknowns[unknown.0].1 {
                    Some(("*", parts)) if parts.len() <= MAX_FACTORS => {
                        factors.extend_from_slice(parts);
                    }
                    _ => factors.push(Linear::of(unknown)),
                }
                coefficient
            }
            _ => {
                factors.push(form.clone());
                1
            }
        }
    }

    /// A new unknown for the product of sorted factors.
    fn new_product(&mut self, factors: Vec<Linear>) -> Linear {
        let intervals: Vec<Interval> = factors.iter().map(|it| self.proved_interval(it)).collect();
        let (mut interval, mut at) = (Interval::new(1, 1), 0);
        while at < factors.len() {
            // Two integers that differ by one at most never have opposite signs.
            let gap = factors.get(at + 1).and_then(|next| next.minus(&factors[at])?.as_constant());
            if matches!(gap, Some(0 | 1)) {
                let pair = intervals[at].times(intervals[at + 1]).meet(Interval::NATURAL);
                (interval, at) = (interval.times(pair), at + 2);
            } else {
                (interval, at) = (interval.times(intervals[at]), at + 1);
            }
        }
        let product = self.add_unknown(interval, Some(("*", factors.clone())));
        match &factors[..] {
            [a, b] if a == b => {
                self.assume([product.minus(a)]);
                self.assume([product.plus_multiple(1, a)]);
            }
            [_, _] => {
                for (this, other) in [(0, 1), (1, 0)] {
                    if intervals[this].low >= 0 && intervals[other].low >= 1 {
                        self.assume([product.minus(&factors[this])]);
                    }
                }
            }
            _ => {}
        }
        product
    }
}

/// Two to the power of the form, if that is a small constant.
fn power_of_two(exponent: &Linear) -> Option<i32> {
    2_i32.checked_pow(exponent.as_constant()?.try_into().ok()?)
}
