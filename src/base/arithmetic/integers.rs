//! Operations that are exact on integers of any size.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, Gcd};

use super::{ArithError, ArithResult, Number, compare, floats};

/// The largest size of an integer, some forty million digits. An operation with a larger result is
/// refused before any work is done.
pub const MAX_BITS: usize = 1 << 27;

fn within_limit(bits: usize) -> Result<(), ArithError> {
    if bits <= MAX_BITS { Ok(()) } else { Err(ArithError::Resource) }
}

/// Tries the operation on machine integers (`small`). If that returns `None`, as on overflow, does
/// it on unbounded ones (`big`).
#[inline]
fn exact(
    x: &Number,
    y: &Number,
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: impl FnOnce(&IBig, &IBig) -> Result<IBig, ArithError>,
) -> ArithResult {
    if let (Number::Int(x), Number::Int(y)) = (x, y)
        && let Some(result) = small(*x, *y)
    {
        return Ok(Number::Int(result));
    }
    unbounded(x, y, big)
}

#[inline(never)]
fn unbounded(
    x: &Number,
    y: &Number,
    big: impl FnOnce(&IBig, &IBig) -> Result<IBig, ArithError>,
) -> ArithResult {
    Ok(big(&*x.integer()?, &*y.integer()?)?.into())
}

/// Does the operation on floats if either operand is a float. Returns `None` for two integers.
#[inline]
fn inexact(x: &Number, y: &Number, operation: impl FnOnce(f64, f64) -> f64) -> Option<ArithResult> {
    (x.is_float() || y.is_float()).then(|| Ok(Number::Float(operation(x.to_f64(), y.to_f64()))))
}

pub fn add(x: &Number, y: &Number) -> ArithResult {
    inexact(x, y, |x, y| x + y).unwrap_or_else(|| exact(x, y, i64::checked_add, |x, y| Ok(x + y)))
}

pub fn subtract(x: &Number, y: &Number) -> ArithResult {
    inexact(x, y, |x, y| x - y).unwrap_or_else(|| exact(x, y, i64::checked_sub, |x, y| Ok(x - y)))
}

pub fn multiply(x: &Number, y: &Number) -> ArithResult {
    inexact(x, y, |x, y| x * y).unwrap_or_else(|| {
        exact(x, y, i64::checked_mul, |x, y| {
            within_limit(x.bit_len() + y.bit_len()).map(|()| x * y)
        })
    })
}

pub fn negate(x: &Number) -> ArithResult {
    match x {
        Number::Float(value) => Ok(Number::Float(-value)),
        _ => subtract(&Number::Int(0), x),
    }
}

pub fn abs(x: &Number) -> ArithResult {
    if x.to_f64() < 0.0 { negate(x) } else { Ok(x.clone()) }
}

pub fn sign(x: &Number) -> ArithResult {
    Ok(match x {
        Number::Int(value) => Number::Int(value.signum()),
        Number::Big(value) => value.signum().into(),
        Number::Float(value) => Number::Float(if *value == 0.0 { *value } else { value.signum() }),
    })
}

pub fn min(x: &Number, y: &Number) -> ArithResult {
    Ok(if compare(x, y) == Some(Ordering::Greater) { y } else { x }.clone())
}

pub fn max(x: &Number, y: &Number) -> ArithResult {
    Ok(if compare(x, y) == Some(Ordering::Less) { y } else { x }.clone())
}

/// The quotient, rounded toward zero, and its remainder.
fn truncated(x: &IBig, y: &IBig) -> Result<(IBig, IBig), ArithError> {
    if y.is_zero() { Err(ArithError::ZERO_DIVISOR) } else { Ok(x.div_rem(y)) }
}

/// The quotient, rounded down, and its remainder.
fn floored(x: &IBig, y: &IBig) -> Result<(IBig, IBig), ArithError> {
    let (quotient, rest) = truncated(x, y)?;
    let overshot = !rest.is_zero() && rest.sign() != y.sign();
    Ok(if overshot { (quotient - 1, rest + y) } else { (quotient, rest) })
}

pub fn quotient(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, i64::checked_div, |x, y| Ok(truncated(x, y)?.0))
}

pub fn rem(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, i64::checked_rem, |x, y| Ok(truncated(x, y)?.1))
}

pub fn div(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| (y > 0).then(|| x.div_euclid(y)), |x, y| Ok(floored(x, y)?.0))
}

pub fn modulo(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| (y > 0).then(|| x.rem_euclid(y)), |x, y| Ok(floored(x, y)?.1))
}

pub fn gcd(x: &Number, y: &Number) -> ArithResult {
    let small = |x: i64, y: i64| match (x.unsigned_abs(), y.unsigned_abs()) {
        (0, 0) => Some(0),
        (x, y) => x.gcd(y).try_into().ok(),
    };
    exact(x, y, small, |x, y| Ok(x.gcd(y).into()))
}

pub fn and(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| Some(x & y), |x, y| Ok(x & y))
}

pub fn or(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| Some(x | y), |x, y| Ok(x | y))
}

pub fn xor(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| Some(x ^ y), |x, y| Ok(x ^ y))
}

pub fn complement(x: &Number) -> ArithResult {
    xor(x, &Number::Int(-1))
}

pub fn shift_left(x: &Number, y: &Number) -> ArithResult {
    let small = |x: i64, y| (0..64).contains(&y).then(|| x << y).filter(|result| result >> y == x);
    exact(x, y, small, shifted)
}

pub fn shift_right(x: &Number, y: &Number) -> ArithResult {
    exact(x, y, |x, y| (y >= 0).then(|| x >> y.min(63)), |x, y| shifted(x, &-y))
}

/// Shifts left, or right by a negative amount.
fn shifted(x: &IBig, amount: &IBig) -> Result<IBig, ArithError> {
    if x.is_zero() {
        Ok(IBig::ZERO)
    } else if *amount < IBig::ZERO {
        Ok(x >> usize::try_from(-amount).unwrap_or(usize::MAX).min(x.bit_len() + 1))
    } else {
        let amount = usize::try_from(amount).unwrap_or(usize::MAX);
        within_limit(x.bit_len().saturating_add(amount)).map(|()| x << amount)
    }
}

pub fn msb(x: &Number) -> ArithResult {
    if let Number::Int(value @ 1..) = x {
        return Ok(Number::Int(value.ilog2().into()));
    }
    let value = x.integer()?;
    if *value <= IBig::ZERO {
        return Err(ArithError::UNDEFINED);
    }
    Ok(Number::Int(value.bit_len() as i64 - 1))
}

pub fn power(x: &Number, y: &Number) -> ArithResult {
    if x.is_float() || y.is_float() {
        return floats::checked_power(x.to_f64(), y.to_f64());
    }
    exact(
        x,
        y,
        |x, y| x.checked_pow(y.try_into().ok()?),
        |base, exponent| match x {
            Number::Int(0) if *exponent < IBig::ZERO => Err(ArithError::ZERO_DIVISOR),
            Number::Int(-1) if !exponent.bit(0) => Ok(IBig::ONE),
            Number::Int(-1..=1) => Ok(base.clone()),
            _ if *exponent < IBig::ZERO => {
                Err(ArithError::Type { expected: "float", culprit: x.clone() })
            }
            _ => {
                let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
                let bits = x.to_f64().abs().log2().min(base.bit_len() as f64) * exponent as f64;
                within_limit(bits as usize).map(|()| base.pow(exponent))
            }
        },
    )
}
