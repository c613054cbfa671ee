//! Pseudo-random numbers. A program gets the same ones in each run, unless it sets a seed.

use crate::base::arithmetic::Number;
use crate::runtime::builtins::builtins;
use crate::runtime::builtins::standard::text::unify_integer;
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "random"(Bind Any -> Float) Library State AtMostOne = Once(fraction);
    "random"(Read Ground -> Ground, Read Ground -> Ground, Bind Any -> Number)
        Library State AtMostOne = Once(within);
    "srandom"(Read Any -> Any) Library State One = Once(seed);
}

pub const FIRST_SEED: u64 = 1;

fn fraction(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let value = m.host.state_mut().random.f64();
    let value = m.float(value);
    Ok(m.unify(args[0], value))
}

/// `random/3` gives an integer if both bounds are integers, and fails if there is none between
/// them. Otherwise it gives a float.
fn within(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    match (m.evaluate(args[0])?, m.evaluate(args[1])?) {
        (Number::Int(low), Number::Int(high)) if low > high => Ok(false),
        (Number::Int(low), Number::Int(high)) => {
            let value = m.host.state_mut().random.i64(low..=high);
            Ok(unify_integer(m, args[2], value))
        }
        (Number::Big(_), _) | (_, Number::Big(_)) => Err(m.representation_error("max_integer")),
        (low, high) => {
            let (low, high) = (low.to_f64(), high.to_f64());
            let value = low + (high - low) * m.host.state_mut().random.f64();
            let value = m.float(value);
            Ok(m.unify(args[2], value))
        }
    }
}

/// `srandom/1`. An unbound seed restarts the sequence that a program begins with.
fn seed(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let seed = if args[0].is_var() { FIRST_SEED } else { m.expect_integer(args[0])? as u64 };
    m.host.state_mut().random.seed(seed);
    Ok(true)
}
