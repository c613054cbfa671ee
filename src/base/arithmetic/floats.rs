//! Operations on floats, and conversions from floats to integers.

use dashu_int::IBig;

use super::{ArithError, ArithResult, Number};

/// Accepts any float as a result, even an infinity or NaN, as Ciao does.
pub fn ieee(value: f64) -> ArithResult {
    Ok(Number::Float(value))
}

/// Accepts only a finite float as a result, and raises ISO's evaluation error for any other.
pub fn checked(value: f64) -> ArithResult {
    if value.is_nan() {
        Err(ArithError::UNDEFINED)
    } else if value.is_infinite() {
        Err(ArithError::Evaluation("float_overflow"))
    } else {
        ieee(value)
    }
}

pub fn checked_power(base: f64, exponent: f64) -> ArithResult {
    if base == 0.0 && exponent < 0.0 {
        return Err(ArithError::ZERO_DIVISOR);
    }
    checked(base.powf(exponent))
}

pub fn logarithm(base: f64, value: f64) -> ArithResult {
    if base <= 0.0 || base == 1.0 || value <= 0.0 {
        return Err(ArithError::UNDEFINED);
    }
    checked(if base == 2.0 { value.log2() } else { value.log(base) })
}

pub fn atan2(y: &Number, x: &Number) -> ArithResult {
    let (y, x) = (y.to_f64(), x.to_f64());
    if y == 0.0 && x == 0.0 { Err(ArithError::UNDEFINED) } else { checked(y.atan2(x)) }
}

/// Converts a float to an integer with `round`. An integer is returned unchanged.
pub fn to_integer(x: &Number, round: fn(f64) -> f64) -> ArithResult {
    let Number::Float(value) = x else { return Ok(x.clone()) };
    let whole = round(*value);
    if whole.abs() < i64::MAX as f64 {
        return Ok(Number::Int(whole as i64));
    }
    IBig::try_from(whole).map(Number::from).map_err(|_| ArithError::UNDEFINED)
}
