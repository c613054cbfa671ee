//! Holds the proofs against the real arithmetic, on random expressions.

use std::cmp::Ordering;

use super::{Inequalities, Linear};
use crate::base::arithmetic::{Evaluator, Number, compare, evaluable};
use crate::checker::analysis::state::Interval;

const UNARY: [&str; 5] = ["-", "abs", "sign", "++", "--"];
const BINARY: [&str; 16] = [
    "+", "-", "-", "-", "*", "min", "max", "//", "div", "mod", "rem", ">>", "<<", "/\\", "^", "gcd",
];
const INTERVALS: [Interval; 5] = [
    Interval::ALL,
    Interval::NATURAL,
    Interval::NATURAL,
    Interval::NEGATIVE,
    Interval { low: 1, high: 3 },
];

#[derive(Debug)]
enum Expression {
    Variable(usize),
    Constant(i32),
    Apply(&'static str, Vec<Expression>),
}

impl Expression {
    fn random(random: &mut fastrand::Rng, depth: u32) -> Expression {
        let (names, arity): (&[&'static str], _) =
            match random.u32(..if depth == 0 { 3 } else { 12 }) {
                0 => return Expression::Constant(random.i32(-2..5)),
                1 | 2 => return Expression::Variable(random.usize(..2)),
                3 => (&UNARY, 1),
                _ => (&BINARY, 2),
            };
        let name = names[random.usize(..names.len())];
        // A deep exponent would make the value huge.
        let depths = [depth - 1, if matches!(name, "^" | "<<" | ">>") { 0 } else { depth - 1 }];
        let args = depths[..arity].iter().map(|&depth| Expression::random(random, depth));
        Expression::Apply(name, args.collect())
    }

    fn form(&self, system: &mut Inequalities, variables: &[Linear]) -> Option<Linear> {
        match self {
            Expression::Variable(index) => Some(variables[*index].clone()),
            Expression::Constant(value) => Some(Linear::constant(*value)),
            Expression::Apply(name, args) => {
                let args: Option<Vec<_>> =
                    args.iter().map(|it| it.form(system, variables)).collect();
                system.apply(name, &args?)
            }
        }
    }

    /// The value, or `None` if the expression raises an error.
    fn value(&self, variables: [i64; 2]) -> Option<Number> {
        match self {
            Expression::Variable(index) => Some(Number::Int(variables[*index])),
            Expression::Constant(value) => Some(Number::Int((*value).into())),
            Expression::Apply(name, args) => {
                let args: Vec<_> =
                    args.iter().map(|it| it.value(variables)).collect::<Option<_>>()?;
                match evaluable(name, args.len())?.code {
                    Evaluator::Unary(code) => code(&args[0]).ok(),
                    Evaluator::Binary(code) => code(&args[0], &args[1]).ok(),
                    Evaluator::Constant(_) => None,
                }
            }
        }
    }
}

#[test]
fn no_value_has_a_sign_that_was_ruled_out() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut beyond_intervals = 0;
    for _ in 0..6000 {
        let intervals = [(); 2].map(|()| INTERVALS[random.usize(..INTERVALS.len())]);
        let mut system = Inequalities::default();
        let variables = intervals.map(|interval| system.unknown(interval));
        let [assumed, left, right] = [1, 2, 2].map(|depth| Expression::random(&mut random, depth));
        let goal = Expression::Apply("-", vec![left, right]);
        if let Some(assumed) = assumed.form(&mut system, &variables) {
            system.assume_within(&assumed, Interval::NATURAL);
        }
        let Some(form) = goal.form(&mut system, &variables) else { continue };
        let sign = system.sign(&form);
        beyond_intervals += usize::from(!sign.less && system.interval(&form).low < 0);
        let [xs, ys] = intervals.map(|interval| interval.low.max(-5)..=interval.high.min(5));
        for values in xs.flat_map(|x| ys.clone().map(move |y| [x, y])) {
            let sign_of = |it: &Expression| compare(&it.value(values)?, &Number::Int(0));
            let is_allowed = match sign_of(&goal) {
                _ if sign_of(&assumed).is_none_or(Ordering::is_lt) => true,
                Some(Ordering::Less) => sign.less,
                Some(Ordering::Equal) => sign.equal,
                Some(Ordering::Greater) => sign.greater,
                None => true,
            };
            assert!(is_allowed, "{goal:?} is {sign:?} if {assumed:?} >= 0, but not at {values:?}");
        }
    }
    assert!(beyond_intervals > 200, "only {beyond_intervals} proofs needed an inequality");
}
