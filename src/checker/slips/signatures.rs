//! How terms flow through the standard predicates. `signatures.txt` has the table.
//!
//! The built-ins' own signatures claim only what always holds. These say what is usual: that
//! `append/3` joins lists of one type, for instance.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::base::SourceIndex;
use crate::base::ir::{Callee, PredKey};
use crate::base::syntax::{Ast, AstKind, Dialect, Reader};
use crate::front::parse::terms::{children, key_of, view};

/// The type of an argument.
#[derive(Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A type variable, numbered within its signature.
    Variable(u32),
    List(Box<Parameter>),
    Pair(Box<[Parameter; 2]>),
    Number,
    Operand,
    Atom,
    Printed,
    Unknown,
}

pub fn signature(callee: Callee) -> Option<&'static [Parameter]> {
    static TABLE: LazyLock<FxHashMap<PredKey, Vec<Parameter>>> = LazyLock::new(|| {
        let mut reader = Reader::new(include_str!("signatures.txt"), SourceIndex::default());
        let dialect = Dialect::default();
        let rows = std::iter::from_fn(|| reader.next_sentence(&dialect));
        rows.map(|row| {
            let row = row.expect("the table is Prolog text").term;
            (key_of(&row).expect("a row is a head"), children(&row).map(parameter).collect())
        })
        .collect()
    });
    // A name that nothing defines most likely lacks only its import.
    let is_standard = callee.is_standard() || matches!(callee, Callee::Late(_));
    TABLE.get(&callee.key()).filter(|_| is_standard).map(Vec::as_slice)
}

/// The name and arity of a built-in or a standard predicate, to `match` against.
pub fn standard_name(callee: Callee) -> Option<(&'static str, u32)> {
    callee.is_standard().then(|| callee.key().parts())
}

fn parameter(ast: &Ast) -> Parameter {
    match (&ast.kind, view(ast)) {
        (AstKind::Var(var), _) => Parameter::Variable(var.0),
        (AstKind::List(items, _), _) => Parameter::List(parameter(&items[0]).into()),
        (_, Some(("-", [key, value]))) => {
            Parameter::Pair([parameter(key), parameter(value)].into())
        }
        (_, Some(("number", []))) => Parameter::Number,
        (_, Some(("operand", []))) => Parameter::Operand,
        (_, Some(("atom", []))) => Parameter::Atom,
        (_, Some(("printed", []))) => Parameter::Printed,
        (_, Some(("unknown", []))) => Parameter::Unknown,
        _ => unreachable!("the table has no other types"),
    }
}
