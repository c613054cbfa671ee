//! Evaluation, arithmetic comparison, and relations on integers.

use dashu_int::IBig;

use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
use crate::runtime::engine::table::Control;
use crate::runtime::engine::table::Inline::{Compare, Is};
use crate::runtime::engine::{Cell, Machine, Result, View};

builtins! { pub static ROWS;
    "is"(Bind Any -> Number, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne = Inline(Is);
    "<"(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(Less));
    "=<"(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(AtMost));
    "=:="(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(Equal));
    "=\\="(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(Unequal));
    ">="(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(AtLeast));
    ">"(Read Evaluable -> Evaluable, Read Evaluable -> Evaluable) Everywhere Logical AtMostOne
        = Inline(Compare(Greater));
    "between"(Read Evaluable -> Evaluable, Read Ground -> Ground, Bind Any -> Integer)
        Library Logical Many = Control(Control::Between);
    "succ"(Bind Any -> Natural, Bind Any -> Natural) Library Logical AtMostOne = Once(successor);
    "plus"(Bind Any -> Integer, Bind Any -> Integer, Bind Any -> Integer) Library Logical AtMostOne
        = Once(plus);
}

/// The value of an integer, or `None` for a variable. Any other term is a type error.
fn optional_integer(m: &mut Machine, term: Cell) -> Result<Option<IBig>> {
    match term.view() {
        View::Var => Ok(None),
        View::Int(value) => Ok(Some(value.into())),
        View::Big(large) => Ok(Some(large.value())),
        _ => Err(m.type_error("integer", term)),
    }
}

fn unify_integer(m: &mut Machine, term: Cell, value: IBig) -> Result<bool> {
    let value = m.big_integer(&value);
    Ok(m.unify(term, value))
}

fn successor(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut natural = |term| match optional_integer(m, term)? {
        Some(value) if value < IBig::ZERO => Err(m.domain_error("not_less_than_zero", term)),
        value => Ok(value),
    };
    match (natural(args[0])?, natural(args[1])?) {
        (Some(before), _) => unify_integer(m, args[1], before + 1),
        (None, Some(after)) if after == IBig::ZERO => Ok(false),
        (None, Some(after)) => unify_integer(m, args[0], after - 1),
        (None, None) => Err(m.instantiation_error()),
    }
}

fn plus(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    match (
        optional_integer(m, args[0])?,
        optional_integer(m, args[1])?,
        optional_integer(m, args[2])?,
    ) {
        (Some(left), Some(right), _) => unify_integer(m, args[2], left + right),
        (Some(left), None, Some(sum)) => unify_integer(m, args[1], sum - left),
        (None, Some(right), Some(sum)) => unify_integer(m, args[0], sum - right),
        _ => Err(m.instantiation_error()),
    }
}
