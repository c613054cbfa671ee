//! Every evaluable functor, with its code and the kind of number that it gives.

use std::f64::consts;

use super::floats::{self, checked, ieee, to_integer};
use super::{ArithResult, Number, integers};

/// A functor that `is/2` can evaluate, such as `+/2` or `pi/0`.
#[derive(Debug)]
pub struct Evaluable {
    pub name: &'static str,
    pub code: Evaluator,
    pub yields: Yields,
}

/// The function that computes an evaluable functor, by arity.
#[derive(Clone, Copy, Debug)]
pub enum Evaluator {
    Constant(fn() -> Number),
    Unary(fn(&Number) -> ArithResult),
    Binary(fn(&Number, &Number) -> ArithResult),
}

/// The kind of number that an evaluable functor always returns. The analysis relies on it in
/// proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    Integer,
    /// An integer if every operand is one, and otherwise any number.
    IntegerOnIntegers,
    Float,
}

impl Evaluable {
    pub fn arity(&self) -> usize {
        match self.code {
            Evaluator::Constant(_) => 0,
            Evaluator::Unary(_) => 1,
            Evaluator::Binary(_) => 2,
        }
    }
}

pub fn evaluable(name: &str, arity: usize) -> Option<&'static Evaluable> {
    EVALUABLES.iter().find(|row| row.arity() == arity && row.name == name)
}

const fn constant(name: &'static str, yields: Yields, code: fn() -> Number) -> Evaluable {
    Evaluable { name, code: Evaluator::Constant(code), yields }
}

const fn unary(name: &'static str, yields: Yields, code: fn(&Number) -> ArithResult) -> Evaluable {
    Evaluable { name, code: Evaluator::Unary(code), yields }
}

const fn binary(
    name: &'static str,
    yields: Yields,
    code: fn(&Number, &Number) -> ArithResult,
) -> Evaluable {
    Evaluable { name, code: Evaluator::Binary(code), yields }
}

use Yields::{Float, Integer, IntegerOnIntegers};

pub static EVALUABLES: &[Evaluable] = &[
    binary("+", IntegerOnIntegers, integers::add),
    binary("-", IntegerOnIntegers, integers::subtract),
    binary("*", IntegerOnIntegers, integers::multiply),
    binary("^", IntegerOnIntegers, integers::power),
    binary("min", IntegerOnIntegers, integers::min),
    binary("max", IntegerOnIntegers, integers::max),
    unary("-", IntegerOnIntegers, integers::negate),
    unary("+", IntegerOnIntegers, |x| Ok(x.clone())),
    unary("++", IntegerOnIntegers, |x| integers::add(x, &Number::Int(1))),
    unary("--", IntegerOnIntegers, |x| integers::subtract(x, &Number::Int(1))),
    unary("abs", IntegerOnIntegers, integers::abs),
    unary("sign", IntegerOnIntegers, integers::sign),
    binary("//", Integer, integers::quotient),
    binary("rem", Integer, integers::rem),
    binary("div", Integer, integers::div),
    binary("mod", Integer, integers::modulo),
    binary("gcd", Integer, integers::gcd),
    binary("<<", Integer, integers::shift_left),
    binary(">>", Integer, integers::shift_right),
    binary("/\\", Integer, integers::and),
    binary("\\/", Integer, integers::or),
    binary("#", Integer, integers::xor),
    binary("xor", Integer, integers::xor),
    unary("\\", Integer, integers::complement),
    unary("msb", Integer, integers::msb),
    unary("integer", Integer, |x| to_integer(x, f64::trunc)),
    unary("truncate", Integer, |x| to_integer(x, f64::trunc)),
    unary("round", Integer, |x| to_integer(x, f64::round)),
    unary("floor", Integer, |x| to_integer(x, f64::floor)),
    unary("ceiling", Integer, |x| to_integer(x, f64::ceil)),
    binary("/", Float, |x, y| ieee(x.to_f64() / y.to_f64())),
    binary("**", Float, |x, y| ieee(x.to_f64().powf(y.to_f64()))),
    unary("float", Float, |x| ieee(x.to_f64())),
    unary("float_integer_part", Float, |x| ieee(x.to_f64().trunc())),
    unary("float_fractional_part", Float, |x| ieee(x.to_f64().fract())),
    unary("sqrt", Float, |x| ieee(x.to_f64().sqrt())),
    unary("exp", Float, |x| ieee(x.to_f64().exp())),
    unary("log", Float, |x| ieee(x.to_f64().ln())),
    unary("sin", Float, |x| ieee(x.to_f64().sin())),
    unary("cos", Float, |x| ieee(x.to_f64().cos())),
    unary("atan", Float, |x| ieee(x.to_f64().atan())),
    unary("tan", Float, |x| checked(x.to_f64().tan())),
    unary("asin", Float, |x| checked(x.to_f64().asin())),
    unary("acos", Float, |x| checked(x.to_f64().acos())),
    unary("sinh", Float, |x| checked(x.to_f64().sinh())),
    unary("cosh", Float, |x| checked(x.to_f64().cosh())),
    unary("tanh", Float, |x| checked(x.to_f64().tanh())),
    unary("log2", Float, |x| floats::logarithm(2.0, x.to_f64())),
    binary("log", Float, |base, x| floats::logarithm(base.to_f64(), x.to_f64())),
    binary("atan2", Float, floats::atan2),
    binary("atan", Float, floats::atan2),
    binary("copysign", Float, |x, y| ieee(x.to_f64().copysign(y.to_f64()))),
    constant("pi", Float, || Number::Float(consts::PI)),
    constant("e", Float, || Number::Float(consts::E)),
    constant("epsilon", Float, || Number::Float(f64::EPSILON)),
    constant("inf", Float, || Number::Float(f64::INFINITY)),
    constant("nan", Float, || Number::Float(f64::NAN)),
];
