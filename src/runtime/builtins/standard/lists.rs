//! The length of a list, and sorting.

use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::RetryState;
use crate::runtime::engine::{Atom, Cell, ListEnd, Machine, Result};

builtins! { pub static ROWS;
    "length"(Bind Any -> List, Bind Any -> Natural) Library Logical Many = Retry(length);
    "sort"(Share List -> List, Share Any -> List) Everywhere Test AtMostOne
        = Once(|m, args| sort(m, args, Duplicates::Drop));
    "msort"(Share List -> List, Share Any -> List) Library Test AtMostOne
        = Once(|m, args| sort(m, args, Duplicates::Keep));
    "keysort"(Share List -> List, Share Any -> List) Everywhere Test AtMostOne = Once(keysort);
}

fn length(m: &mut Machine, args: &[Cell], cursor: &mut RetryState) -> Result<bool> {
    let wanted = (!args[1].is_var()).then(|| m.expect_integer(args[1])).transpose()?;
    let mut known = 0;
    let tail = match args[0].walk_list(|_| known += 1) {
        ListEnd::Nil => return Ok(m.unify(args[1], Cell::small(known))),
        ListEnd::Var(tail) if tail != args[1] => tail,
        _ => return Ok(false),
    };
    let missing = match wanted {
        Some(wanted) if wanted < known => return Ok(false),
        Some(wanted) => (wanted - known) as usize,
        None => {
            let missing = cursor.at.map_or(0, |at| at[0]);
            cursor.next = Some([missing + 1, 0, 0, 0]);
            missing
        }
    };
    let rest = m.variable_list(missing);
    Ok(m.unify(tail, rest) && m.unify(args[1], Cell::small(known + missing as i64)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duplicates {
    Keep,
    Drop,
}

pub fn sorted_list(m: &mut Machine, mut items: Vec<Cell>, duplicates: Duplicates) -> Cell {
    if items.iter().all(|item| item.as_small().is_some()) {
        items.sort_unstable_by_key(|item| item.as_small().unwrap_or_default());
    } else {
        merge_sort(&mut items, |a, b| m.compare(*a, *b).is_gt());
    }
    if duplicates == Duplicates::Drop {
        items.dedup_by(|a, b| a.is_identical(*b));
    }
    m.list(&items)
}

fn sort(m: &mut Machine, args: &[Cell], duplicates: Duplicates) -> Result<bool> {
    let items = m.expect_list(args[0])?;
    m.expect_partial_list(args[1])?;
    let sorted = sorted_list(m, items, duplicates);
    Ok(m.unify(args[1], sorted))
}

/// Sorts pairs by their first element. Pairs with equal keys keep their order.
pub fn sort_by_key(m: &Machine, pairs: &mut Vec<(Cell, Cell)>) {
    if pairs.iter().all(|(key, _)| key.as_small().is_some()) {
        pairs.sort_by_key(|(key, _)| key.as_small().unwrap_or_default());
    } else {
        merge_sort(pairs, |a, b| m.compare(a.0, b.0).is_gt());
    }
}

pub fn expect_pair(m: &mut Machine, term: Cell) -> Result<[Cell; 2]> {
    term.as_compound(Atom::MINUS).ok_or_else(|| m.mismatch("pair", term))
}

fn keysort(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let items = m.expect_list(args[0])?;
    let keyed = items.into_iter().map(|item| Ok((expect_pair(m, item)?[0], item)));
    let mut pairs = keyed.collect::<Result<Vec<_>>>()?;
    m.expect_partial_list(args[1])?;
    let mut given = Vec::new();
    args[1].walk_list(|item| given.extend((!item.is_var()).then_some(item)));
    for item in given {
        expect_pair(m, item)?;
    }
    sort_by_key(m, &mut pairs);
    let sorted = m.list_with_tail(pairs.into_iter().map(|(_, item)| item), Cell::NIL);
    Ok(m.unify(args[1], sorted))
}

/// A stable sort that accepts any comparison. Rust's own sort may panic if the order is not
/// transitive, and the standard order is not transitive on cyclic terms.
fn merge_sort<T: Copy>(items: &mut Vec<T>, is_after: impl Fn(&T, &T) -> bool) {
    let mut merged = Vec::with_capacity(items.len());
    let mut width = 1;
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            if width < 4 || right.first().is_some_and(|first| is_after(&left[width - 1], first)) {
                while let (Some(a), Some(b)) = (left.first(), right.first()) {
                    let side = if is_after(a, b) { &mut right } else { &mut left };
                    merged.push(side[0]);
                    *side = &side[1..];
                }
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        std::mem::swap(items, &mut merged);
        merged.clear();
        width *= 2;
    }
}
