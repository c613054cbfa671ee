//! Intervals of integers.

use dashu_int::IBig;

/// The integers from `low` to `high`, inclusive. `i64::MIN` and `i64::MAX` stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ALL: Interval = Interval { low: i64::MIN, high: i64::MAX };
    pub const EMPTY: Interval = Interval { low: i64::MAX, high: i64::MIN };
    pub const NATURAL: Interval = Interval { low: 0, high: i64::MAX };
    pub const NEGATIVE: Interval = Interval { low: i64::MIN, high: -1 };
    /// The greatest magnitude of a bound. Larger ones are relaxed, so that sums and products of
    /// bounds never overflow.
    const LIMIT: i64 = 1 << 31;

    pub fn new(low: i64, high: i64) -> Interval {
        let low = if low < -Self::LIMIT { i64::MIN } else { low.min(Self::LIMIT) };
        let high = if high > Self::LIMIT { i64::MAX } else { high.max(-Self::LIMIT) };
        Interval { low, high }
    }

    pub fn of(value: &IBig) -> Interval {
        let far = if *value < IBig::ZERO { i64::MIN } else { i64::MAX };
        let value = i64::try_from(value).unwrap_or(far);
        Interval::new(value, value)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn intersects(self, other: Interval) -> bool {
        !self.meet(other).is_empty()
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// This interval without the value of `other`, if `other` is a single integer at one of its
    /// ends.
    pub fn avoiding(self, other: Interval) -> Interval {
        match other.single() {
            Some(value) if value == self.low => Interval { low: value + 1, ..self },
            Some(value) if value == self.high => Interval { high: value - 1, ..self },
            _ => self,
        }
    }

    /// The integers that are at least `gap` below some integer of this interval.
    pub fn below(self, gap: i64) -> Interval {
        Interval::new(i64::MIN, self.high.saturating_sub(gap))
    }

    /// The integers that are at least `gap` above some integer of this interval.
    pub fn above(self, gap: i64) -> Interval {
        Interval::new(self.low.saturating_add(gap), i64::MAX)
    }

    pub fn negated(self) -> Interval {
        Interval::new(self.high.saturating_neg(), self.low.saturating_neg())
    }

    pub fn plus(self, other: Interval) -> Interval {
        Interval::new(self.low.saturating_add(other.low), self.high.saturating_add(other.high))
            .with_open_ends_of(self)
            .with_open_ends_of(other)
    }

    fn with_open_ends_of(self, other: Interval) -> Interval {
        let low = if other.low == i64::MIN { i64::MIN } else { self.low };
        Interval { low, high: if other.high == i64::MAX { i64::MAX } else { self.high } }
    }

    pub fn times(self, other: Interval) -> Interval {
        let corners = [self.low, self.high]
            .map(|a| [other.low, other.high].map(|b| a.saturating_mul(b)))
            .concat();
        let (low, high) = corners
            .iter()
            .fold((i64::MAX, i64::MIN), |(low, high), &corner| (low.min(corner), high.max(corner)));
        Interval::new(low, high)
    }

    pub fn min(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub fn max(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    /// The interval of an evaluable functor's results on integers in the intervals `args`, and
    /// whether it can raise an error on them.
    pub fn apply(name: &str, args: &[Interval]) -> (Interval, bool) {
        let is_natural = |interval: Interval| interval.low >= 0;
        match (name, args) {
            ("+", &[a]) => (a, false),
            ("-", &[a]) => (a.negated(), false),
            ("+", &[a, b]) => (a.plus(b), false),
            ("-", &[a, b]) => (a.plus(b.negated()), false),
            ("*", &[a, b]) => (a.times(b), false),
            ("min", &[a, b]) => (a.min(b), false),
            ("max", &[a, b]) => (a.max(b), false),
            ("abs", &[a]) => (a.join(a.negated()).meet(Interval::NATURAL), false),
            ("sign", _) => (Interval::new(-1, 1), false),
            ("mod", &[_, b]) if is_natural(b) => (Interval::NATURAL.meet(b.below(1)), b.low == 0),
            ("//" | "div" | "rem", &[a, b]) if is_natural(a) && is_natural(b) => {
                (Interval::new(0, a.high), b.low == 0)
            }
            (">>", &[a, b]) if is_natural(a) && is_natural(b) => (Interval::new(0, a.high), false),
            ("/\\", &[a, b]) if is_natural(a) || is_natural(b) => (Interval::NATURAL, false),
            ("<<" | "\\/" | "^", &[a, b]) if is_natural(a) && is_natural(b) => {
                (Interval::NATURAL, true)
            }
            ("rem", &[a, _]) if is_natural(a) => (Interval::new(0, a.high), true),
            ("^", &[_, b]) if b.single().is_some_and(|it| it % 2 == 0) => (Interval::NATURAL, true),
            ("gcd" | "msb", _) => (Interval::NATURAL, true),
            _ => (Interval::ALL, true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_lies_in_the_range_of_its_operation() {
        let far = 1_i128 << 70;
        let values =
            [-far, -(1 << 31) - 1, -(1 << 31), -3, -1, 0, 1, 2, 1 << 31, (1 << 31) + 1, far];
        let of = |value: i128| Interval::of(&value.into());
        let has = |interval: Interval, value: i128| {
            (interval.low == i64::MIN || i128::from(interval.low) <= value)
                && (interval.high == i64::MAX || value <= i128::from(interval.high))
        };
        for (a, b, c) in values.iter().flat_map(|&a| {
            values.iter().flat_map(move |&b| values.into_iter().map(move |c| (a, b, c)))
        }) {
            let (left, right) = (of(a).join(of(c)), of(b));
            assert!(has(left.plus(right), a + b), "{a} + {b}");
            assert!(has(left.times(right), a.saturating_mul(b)), "{a} * {b}");
            assert!(has(left.negated(), -a));
            assert!(a >= b || has(right.below(1), a) && has(left.above(1), b));
            assert!(a == b || has(left.avoiding(right), a));
        }
    }
}
