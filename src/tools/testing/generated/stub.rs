//! What a generated call passes for a meta-argument. It names only built-ins, so that the call can
//! be pasted into any module.

use super::value::Value;
use crate::base::ir::{MetaArg, Symbol};

/// The predicate that a fact or an indicator names. It is defined once it is asserted.
const FACT: &str = "generated_fact";

/// The kind of stub to pass for a meta-argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stub {
    element: Element,
    /// How many levels of lists are around the element.
    depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Element {
    /// A closure that lacks this many arguments.
    Closure(u32),
    Fact,
    Indicator,
}

impl Stub {
    /// The stub for a kind of meta-argument, or `None` for an argument that is only data.
    pub fn of(kind: &MetaArg) -> Option<Stub> {
        let element = match kind {
            MetaArg::Plain => return None,
            MetaArg::List(element) => {
                return Stub::of(element).map(|it| Stub { depth: it.depth + 1, ..it });
            }
            MetaArg::Goal(extra) => Element::Closure(*extra),
            MetaArg::Quantified => Element::Closure(0),
            MetaArg::Clause => Element::Fact,
            MetaArg::Indicator => Element::Indicator,
        };
        Some(Stub { element, depth: 0 })
    }

    pub fn value(self, size: usize) -> Value {
        let term = |name, args: Vec<Value>| Value::App(Symbol::public(name, args.len()), args);
        if let Some(depth) = self.depth.checked_sub(1) {
            return Value::list(vec![Stub { depth, ..self }.value(size / 2); size]);
        }
        match self.element {
            Element::Closure(0) => Value::atom("true"),
            Element::Closure(1) => Value::atom("atom"),
            Element::Closure(2) => Value::atom("@<"),
            Element::Closure(3) => Value::atom("compare"),
            Element::Closure(4) => term("sub_atom", vec![Value::atom("abc")]),
            Element::Closure(5) => Value::atom("sub_atom"),
            // No other built-in takes so many. It raises an error, but the code before it is tested.
            Element::Closure(_) => Value::atom("call"),
            Element::Fact => term(FACT, vec![Value::int(size as i64)]),
            Element::Indicator => term("/", vec![Value::atom(FACT), Value::int(1)]),
        }
    }
}
