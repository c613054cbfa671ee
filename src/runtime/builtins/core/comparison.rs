//! Unification, the standard order, type tests, and the basic properties that are type tests.

use crate::base::ir::Kinds;
use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
use crate::runtime::engine::table::Inline::{Differs, Kind, Order, Precedes, Unify};
use crate::runtime::engine::{Cell, ListEnd, Machine, Result};

builtins! { pub static ROWS;
    "="(Share Any -> Any, Share Any -> Any) Everywhere Logical AtMostOne = Inline(Unify);
    "\\="(Read Any -> Nonvar, Read Any -> Nonvar) Everywhere Logical AtMostOne = Inline(Differs);
    "=="(Read Any -> Any, Read Any -> Any) Everywhere Logical AtMostOne = Inline(Precedes(Equal));
    "\\=="(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne = Inline(Precedes(Unequal));
    "@<"(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne = Inline(Precedes(Less));
    "@=<"(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne = Inline(Precedes(AtMost));
    "@>"(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne = Inline(Precedes(Greater));
    "@>="(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne = Inline(Precedes(AtLeast));
    "compare"(Bind Any -> Atom, Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne
        = Inline(Order);

    "var"(Read Any -> Any) Everywhere Test AtMostOne = Inline(Kind(Kinds::VARIABLE));
    "nonvar"(Read Any -> Nonvar) Everywhere Logical AtMostOne = Inline(Kind(Kinds::NONVAR));
    "atom"(Read Any -> Atom) Everywhere Logical AtMostOne = Inline(Kind(Kinds::ATOM));
    "integer"(Read Any -> Integer) Everywhere Logical AtMostOne = Inline(Kind(Kinds::INTEGER));
    "float"(Read Any -> Float) Everywhere Logical AtMostOne = Inline(Kind(Kinds::FLOAT));
    "number"(Read Any -> Number) Everywhere Logical AtMostOne = Inline(Kind(Kinds::NUMBER));
    "atomic"(Read Any -> Atomic) Everywhere Logical AtMostOne = Inline(Kind(Kinds::ATOMIC));
    "compound"(Read Any -> Compound) Everywhere Logical AtMostOne = Inline(Kind(Kinds::COMPOUND));
    "callable"(Read Any -> Callable) Everywhere Logical AtMostOne = Inline(Kind(Kinds::CALLABLE));
    "ground"(Read Any -> Ground) Everywhere Logical AtMostOne = Inline(Kind(Kinds::GROUND));
    "is_list"(Read Any -> List) Library Logical AtMostOne
        = Once(|_, args| Ok(args[0].walk_list(|_| {}) == ListEnd::Nil));
    "type"(Read Any -> Any, Bind Any -> Atom) Everywhere Test AtMostOne = Once(type_of);

    "term"(Read Any -> Any) Library Logical One = Inline(Kind(Kinds::ANY));
    "int"(Read Any -> Integer) Library Logical AtMostOne = Inline(Kind(Kinds::INTEGER));
    "nnegint"(Read Any -> Natural) Library Logical AtMostOne = Inline(Kind(Kinds::NATURAL));
    "flt"(Read Any -> Float) Library Logical AtMostOne = Inline(Kind(Kinds::FLOAT));
    "num"(Read Any -> Number) Library Logical AtMostOne = Inline(Kind(Kinds::NUMBER));
    "atm"(Read Any -> Atom) Library Logical AtMostOne = Inline(Kind(Kinds::ATOM));
    "struct"(Read Any -> Compound) Library Logical AtMostOne = Inline(Kind(Kinds::COMPOUND));
    "gnd"(Read Any -> Ground) Library Logical AtMostOne = Inline(Kind(Kinds::GROUND));
    "constant"(Read Any -> Atomic) Library Logical AtMostOne = Inline(Kind(Kinds::ATOMIC));
}

fn type_of(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.atom(match args[0].kind() {
        Kinds::VARIABLE => "var",
        Kinds::ATOM => "atom",
        Kinds::FLOAT => "float",
        Kinds::COMPOUND if args[0].as_cons().is_some() => "list",
        Kinds::COMPOUND => "structure",
        _ => "integer",
    });
    Ok(m.unify(args[1], name.cell()))
}
