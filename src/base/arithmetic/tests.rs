//! Tests of the evaluables, at the edges of each kind of number.

use dashu_int::IBig;

use super::table::EVALUABLES;
use super::*;
use crate::base::syntax::{Ast, AstKind, Dialect, read_one};

fn apply(row: &Evaluable, args: &[Number]) -> ArithResult {
    match row.code {
        Evaluator::Constant(code) => Ok(code()),
        Evaluator::Unary(code) => code(&args[0]),
        Evaluator::Binary(code) => code(&args[0], &args[1]),
    }
}

fn value_of(term: &Ast) -> ArithResult {
    match &term.kind {
        AstKind::Int(value) => Ok(value.clone().into()),
        AstKind::Float(value) => Ok(Number::Float(value.get())),
        AstKind::Compound(name, args) => {
            let values = args.iter().map(value_of).collect::<Result<Vec<_>, _>>()?;
            apply(evaluable(name.as_str(), args.len()).unwrap(), &values)
        }
        other => panic!("not an expression: {other:?}"),
    }
}

fn eval(text: &str) -> ArithResult {
    value_of(&read_one(text, &Dialect::default()).unwrap().term)
}

#[test]
fn gives_the_right_values() {
    for (expression, value) in [
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("-9223372036854775808 // -1", "9223372036854775808"),
        ("-9223372036854775808 mod -1", "0"),
        ("abs(-9223372036854775808)", "9223372036854775808"),
        ("-7 // 2", "-3"),
        ("-7 div 2", "-4"),
        ("7 div -2", "-4"),
        ("17 mod -5", "-3"),
        ("-7 rem 2", "-1"),
        ("6 / 2", "3.0"),
        ("2 ** 3", "8.0"),
        ("1 / 0", "0.Inf"),
        ("2 ^ 64", "18446744073709551616"),
        ("-1 ^ -3", "-1"),
        ("-1 ^ (1 << 70)", "1"),
        ("0 ^ 0", "1"),
        ("3 << 62", "13835058055282163712"),
        ("8 >> -1", "16"),
        ("-(1 << 70) >> (1 << 70)", "-1"),
        ("(-1 - (1 << 70)) >> 70", "-2"),
        ("\\ (1 << 64) /\\ 255", "255"),
        ("gcd(-4, 6) + gcd(0, 0) + gcd(0, -3)", "5"),
        ("round(-2.5)", "-3"),
        ("integer(2.7)", "2"),
        ("floor(-1.0e19)", "-10000000000000000000"),
        ("msb(1 << 80)", "80"),
    ] {
        assert_eq!(eval(expression), eval(value), "{expression}");
    }
}

#[test]
fn raises_iso_errors() {
    let type_error = |expected, culprit| ArithError::Type { expected, culprit };
    for (expression, error) in [
        ("1 // 0", ArithError::ZERO_DIVISOR),
        ("(1 << 70) mod 0", ArithError::ZERO_DIVISOR),
        ("2.5 mod 2", type_error("integer", Number::Float(2.5))),
        ("2 ^ -1", type_error("float", Number::Int(2))),
        ("truncate(0.Inf)", ArithError::UNDEFINED),
        ("round(0.Nan)", ArithError::UNDEFINED),
        ("atan2(0, 0)", ArithError::UNDEFINED),
        ("asin(2)", ArithError::UNDEFINED),
        ("1 << (1 << 40)", ArithError::Resource),
        ("1 >> -(1 << 70)", ArithError::Resource),
        ("10 ^ 10 ^ 10", ArithError::Resource),
    ] {
        assert_eq!(eval(expression), Err(error), "{expression}");
    }
}

#[test]
fn every_row_yields_what_it_says() {
    let integers = [0, 1, -1, 2, -3, 63, 64, i64::MAX, i64::MIN].map(Number::Int);
    let floats = [0.0, -0.0, 2.0, -2.5, 1e300, f64::INFINITY, f64::NAN].map(Number::Float);
    let large = [IBig::ONE << 63, -(IBig::ONE << 2000usize)].map(Number::from);
    let samples = [&integers[..], &floats, &large].concat();
    for row in EVALUABLES {
        for args in samples.iter().flat_map(|x| samples.iter().map(|y| [x.clone(), y.clone()])) {
            let Ok(result) = apply(row, &args) else { continue };
            let holds = match row.yields {
                Yields::Integer => !result.is_float(),
                Yields::Float => result.is_float(),
                Yields::IntegerOnIntegers => {
                    !result.is_float() || args[..row.arity()].iter().any(Number::is_float)
                }
            };
            let is_normal = !matches!(&result, Number::Big(value) if i64::try_from(value).is_ok());
            assert!(holds && is_normal, "{} of {args:?} is {result:?}", row.name);
        }
    }
}
