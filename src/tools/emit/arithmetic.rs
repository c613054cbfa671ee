//! Written expressions, where the target's arithmetic differs from ours.

use super::clauses::TargetGoal;
use super::target::Target;
use crate::base::Name;
use crate::base::ir::{PredKey, Term};

pub fn is_arithmetic(key: PredKey) -> bool {
    matches!(key.parts(), ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2))
}

pub fn goal(target: Target, name: Name, mut args: Vec<Term>) -> TargetGoal {
    let evaluated = if name == "is" { &mut args[1..] } else { &mut args[..] };
    match target {
        Target::Swi => evaluated.iter_mut().for_each(rewrite_for_swi),
        Target::Ciao if evaluated.iter().any(has_evaluable_missing_in_ciao) => {
            return TargetGoal::runtime("arithmetic", vec![Term::compound(name, args)]);
        }
        Target::Ciao => {}
    }
    TargetGoal::Plain(Term::compound(name, args))
}

/// Whether an expression has the evaluable `inf` or `nan`.
pub fn names_non_finite_float(expression: &Term) -> bool {
    matches!(expression, Term::App(name, _) if name.is_public("inf", 0) || name.is_public("nan", 0))
        || expression.children().any(names_non_finite_float)
}

fn rewrite_for_swi(expression: &mut Term) {
    let Term::App(symbol, args) = expression else { return };
    args.iter_mut().for_each(rewrite_for_swi);
    let (name, args) = match (symbol.name.as_str(), &args[..]) {
        (name @ ("/" | "**"), [left, right]) => {
            (name, vec![Term::compound("float", vec![left.clone()]), right.clone()])
        }
        ("#", [_, _]) => ("xor", args.to_vec()),
        ("integer", [_]) => ("truncate", args.to_vec()),
        ("++", [value]) => ("+", vec![value.clone(), Term::int(1)]),
        ("--", [value]) => ("-", vec![value.clone(), Term::int(1)]),
        _ => return,
    };
    *expression = Term::compound(name, args);
}

/// Whether an expression uses one of the evaluables that the run-time module adds to Ciao's.
fn has_evaluable_missing_in_ciao(expression: &Term) -> bool {
    const ADDED: [&str; 9] = ["min", "max", "^", "div", "xor", "msb", "tan", "pi", "e"];
    let Term::App(symbol, args) = expression else { return false };
    ADDED.contains(&symbol.name.as_str()) || args.iter().any(has_evaluable_missing_in_ciao)
}
