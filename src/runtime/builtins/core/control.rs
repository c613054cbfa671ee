//! Success and failure, exceptions, signals, halting, and what checks need to know of control.

use crate::runtime::builtins::builtins;
use crate::runtime::engine::control::{cleanup, closures, counters, goals};
use crate::runtime::engine::table::{Control, Inline};
use crate::runtime::engine::{Cell, Machine, Raise, Result};

builtins! { pub static ROWS;
    "true"() Everywhere Logical One = Inline(Inline::True);
    "otherwise"() Everywhere Logical One = Inline(Inline::True);
    "fail"() Everywhere Logical AtMostOne = Inline(Inline::Fail);
    "false"() Everywhere Logical AtMostOne = Inline(Inline::Fail);
    "repeat"() Everywhere Logical Many = Control(Control::Repeat);
    "throw"(Store Nonvar -> Any) Everywhere Control Never = Once(throw);
    "halt"() Everywhere State Never = Once(|_, _| Err(Raise::Halt(0)));
    "halt"(Read Integer -> Integer) Everywhere State Never = Once(halt);
    "abort"() Everywhere State Never = Once(|_, _| Err(Raise::Halt(1)));
    "intercept"(Meta(Goal(0)) Any -> Any, Store Any -> Any, Meta(Goal(0)) Any -> Any)
        Everywhere Control Many = Control(Control::Intercept);
    "send_signal"(Store Nonvar -> Nonvar) Everywhere Control Many = Control(Control::SendSignal);
    "send_signal"(Store Nonvar -> Nonvar, Bind Any -> Atom) Everywhere Control Many
        = Control(Control::SendSignal);

    "$throw_image"(Read Any -> Any) Library Test Never
        = Once(|m, args| Err(Raise::Throw(m.public_image(args[0]))));
    "$cleanup_point"(Bind Any -> Any) Library State Many = Control(Control::CleanupPoint);
    "$arm_cleanup"(Store Any -> Any, Meta(Goal(0)) Any -> Any) Library Control AtMostOne
        = Once(cleanup::arm);
    "$new_counter"(Bind Any -> Compound) Library State AtMostOne = Once(counters::new);
    "$bump_counter"(Read Compound -> Compound, Bind Any -> Natural) Library State AtMostOne
        = Once(counters::bump);
    "$heard_none"(Read Compound -> Compound) Library State AtMostOne
        = Once(|m, args| Ok(counters::value(m, args[0])? == 0));
    "$heard_some"(Read Compound -> Compound) Library State AtMostOne
        = Once(|m, args| Ok(counters::value(m, args[0])? > 0));
    "$choice_point"(Bind Any -> Natural) Library State AtMostOne = Once(choice_point);
    "$close_each"(Share Any -> Any, Share Any -> List) Library Test AtMostOne
        = Once(closures::close_each);
    "$caller_module"(Read Atom -> Atom, Bind Any -> Atom) Library State AtMostOne
        = Once(goals::caller_module);
    "$unbound_goal"(Read Any -> Nonvar) Library Test AtMostOne = Once(closures::is_unbound);
    "$bind_goal"(Share Any -> Nonvar, Share Any -> Nonvar) Library Test AtMostOne
        = Once(closures::bind);
}

fn throw(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(if args[0].is_var() { m.instantiation_error() } else { Raise::Throw(args[0]) })
}

fn halt(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(Raise::Halt(m.expect_integer(args[0])? as i32))
}

fn choice_point(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(m.unify(args[0], m.choice_level()))
}
