//! The operators and character conversions that `read/1` and `write/1` follow.

use super::text::{CharForm, atom_text, expect_text, optional_text};
use crate::base::syntax::{OpError, OpType};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Cell, Machine, Result, View};

builtins! { pub static ROWS;
    "op"(Read Integer -> Natural, Read Atom -> Atom, Read Ground -> Ground) Everywhere State One
        = Once(op);
    "current_op"(Bind Any -> Natural, Bind Any -> Atom, Bind Any -> Atom) Everywhere State Many
        = Rows(current_op);
    "char_conversion"(Read Atom -> Atom, Read Atom -> Atom) Everywhere State One
        = Once(char_conversion);
    "current_char_conversion"(Bind Any -> Atom, Bind Any -> Atom) Everywhere State Many
        = Rows(current_char_conversion);
}

fn priority(m: &mut Machine, term: Cell) -> Result<u16> {
    match term.as_small() {
        Some(priority @ 0..=1200) => Ok(priority as u16),
        _ => Err(m.domain_error("operator_priority", term)),
    }
}

fn specifier(m: &mut Machine, term: Cell) -> Result<OpType> {
    let kind = atom_text(m, term).and_then(|text| OpType::parse(&text));
    kind.ok_or_else(|| m.domain_error("operator_specifier", term))
}

fn op(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.expect_integer(args[0])?;
    m.expect_atom(args[1])?;
    let names = match args[2].view() {
        View::Atom(_) | View::Hidden if args[2] != Cell::NIL => vec![args[2]],
        _ => m.expect_list(args[2])?,
    };
    let (priority, kind) = (priority(m, args[0])?, specifier(m, args[1])?);
    // Either every name becomes an operator or none does.
    let mut operators = m.host.state().dialect.operators.clone();
    for name in names {
        let text = expect_text(m, name)?;
        match operators.define(priority, kind, &text) {
            Ok(()) if !matches!(&*text, "[]" | "{}") && !operators.is_infix_and_postfix(&text) => {}
            Err(OpError::Comma) => return Err(m.permission_error("modify", "operator", name)),
            _ => return Err(m.permission_error("create", "operator", name)),
        }
    }
    m.host.state_mut().dialect.operators = operators;
    Ok(true)
}

fn current_op(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let wanted = optional_text(m, args[2])?;
    let priority = (!args[0].is_var()).then(|| priority(m, args[0])).transpose()?;
    let kind = (!args[1].is_var()).then(|| specifier(m, args[1])).transpose()?;
    let mut rows = Vec::new();
    for (name, op) in m.host.state().dialect.operators.declared() {
        if wanted.as_deref().is_none_or(|wanted| wanted == name)
            && priority.is_none_or(|priority| priority == op.priority)
            && kind.is_none_or(|kind| kind == op.kind)
        {
            let [kind, name] = [op.kind.as_str(), name].map(|text| m.atom(text).cell());
            rows.push(vec![Cell::small(op.priority.into()), kind, name]);
        }
    }
    Ok(rows)
}

fn char_conversion(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args.iter().any(|arg| arg.is_var()) {
        return Err(m.instantiation_error());
    }
    let [from, to] = [args[0], args[1]].map(|arg| match arg.is_hidden() {
        true => CharForm::Char.expect(m, arg),
        false => CharForm::Char.expect(m, arg).map_err(|_| m.representation_error("character")),
    });
    m.host.state_mut().conversions.set(from?, to?);
    Ok(true)
}

/// `current_char_conversion/2`. Among the characters that convert to themselves, it enumerates only
/// those of Latin-1.
fn current_char_conversion(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let mut candidates = std::collections::BTreeSet::new();
    for &arg in args.iter().filter(|arg| !arg.is_var()) {
        candidates.insert(CharForm::Char.expect(m, arg)?);
    }
    if args[0].is_var() {
        candidates.extend(('\u{1}'..='\u{ff}').chain(m.host.state().conversions.changed()));
    }
    let row = |from| {
        let to = m.host.state().conversions.get(from);
        vec![CharForm::Char.cell(m, from), CharForm::Char.cell(m, to)]
    };
    Ok(candidates.into_iter().map(row).collect())
}
