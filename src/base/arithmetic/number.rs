//! The values of expressions, and their errors.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::IBig;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// An integer that does not fit in an `i64`.
    Big(IBig),
    Float(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum ArithError {
    /// `type_error(Expected, Culprit)`
    Type { expected: &'static str, culprit: Number },
    /// `evaluation_error(What)`
    Evaluation(&'static str),
    /// `resource_error(memory)`: the result would be an enormous integer.
    Resource,
}

impl ArithError {
    pub(super) const UNDEFINED: ArithError = ArithError::Evaluation("undefined");
    pub(super) const ZERO_DIVISOR: ArithError = ArithError::Evaluation("zero_divisor");
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// The nearest float, which is infinite for a very large integer.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().value(),
            Number::Float(value) => *value,
        }
    }

    pub(super) fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    pub(super) fn integer(&self) -> Result<Cow<'_, IBig>, ArithError> {
        match self {
            Number::Int(value) => Ok(Cow::Owned((*value).into())),
            Number::Big(value) => Ok(Cow::Borrowed(value)),
            Number::Float(_) => {
                Err(ArithError::Type { expected: "integer", culprit: self.clone() })
            }
        }
    }
}

/// Compares two numbers by value. An integer that is compared with a float is converted to a float.
/// Returns `None` if either is NaN.
#[inline]
pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
        (Number::Float(_), _) | (_, Number::Float(_)) => left.to_f64().partial_cmp(&right.to_f64()),
        _ => Some(left.integer().ok()?.cmp(&right.integer().ok()?)),
    }
}
