//! Joining atoms, and enumerating their parts.

use std::ops::Range;
use std::rc::Rc;

use super::text::{expect_text, optional_count, optional_text, unify_atom};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::RetryState;
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "atom_concat"(Bind Any -> Atom, Bind Any -> Atom, Bind Any -> Atom) Everywhere Logical Many
        = Retry(atom_concat);
    "sub_atom"(Read Atom -> Atom, Bind Any -> Natural, Bind Any -> Natural, Bind Any -> Natural,
        Bind Any -> Atom) Everywhere Logical Many = Retry(sub_atom);
    "sub_atom"(Read Atom -> Atom, Read Integer -> Natural, Read Integer -> Natural,
        Bind Any -> Atom) Everywhere Logical AtMostOne = Once(slice);
}

/// Finds a character of a text in constant time.
#[derive(Clone)]
pub struct CharacterIndex {
    text: Rc<str>,
    /// The byte offset at which each character starts, and at which the last one ends. ASCII text
    /// needs none.
    offsets: Option<Rc<[usize]>>,
}

impl CharacterIndex {
    fn of(m: &mut Machine, atom: Cell) -> Result<CharacterIndex> {
        let text = expect_text(m, atom)?;
        let known = &mut m.host.state_mut().character_index;
        known.take_if(|known| !Rc::ptr_eq(&known.text, &text));
        let index = known.get_or_insert_with(|| {
            let starts = text.char_indices().map(|(offset, _)| offset);
            let offsets = (!text.is_ascii()).then(|| starts.chain([text.len()]).collect());
            CharacterIndex { text, offsets }
        });
        Ok(index.clone())
    }

    fn len(&self) -> usize {
        self.offsets.as_ref().map_or(self.text.len(), |offsets| offsets.len() - 1)
    }

    fn get(&self, range: Range<usize>) -> Option<&str> {
        match &self.offsets {
            Some(offsets) => self.text.get(*offsets.get(range.start)?..*offsets.get(range.end)?),
            None => self.text.get(range),
        }
    }

    /// The index of the first character, from `start` on, at which `part` occurs.
    fn find(&self, part: &str, start: usize) -> Option<usize> {
        let rest = self.get(start..self.len())?;
        Some(start + rest[..rest.find(part)?].chars().count())
    }
}

fn atom_concat(m: &mut Machine, args: &[Cell], cursor: &mut RetryState) -> Result<bool> {
    if args[2].is_var() && (args[0].is_var() || args[1].is_var()) {
        return Err(m.instantiation_error());
    }
    let (start, end) = (optional_text(m, args[0])?, optional_text(m, args[1])?);
    Ok(match (start, end, optional_text(m, args[2])?) {
        (Some(start), Some(end), _) => {
            m.ensure_room(start.len() + end.len());
            unify_atom(m, args[2], &[start, end].concat())
        }
        (Some(start), None, Some(whole)) => {
            whole.strip_prefix(&*start).is_some_and(|end| unify_atom(m, args[1], end))
        }
        (None, Some(end), Some(whole)) => {
            whole.strip_suffix(&*end).is_some_and(|start| unify_atom(m, args[0], start))
        }
        (_, _, whole) => {
            let whole = whole.unwrap_or_default();
            let (start, end) = whole.split_at(cursor.at.map_or(0, |at| at[0]));
            cursor.next = end.chars().next().map(|c| [start.len() + c.len_utf8(), 0, 0, 0]);
            unify_atom(m, args[0], start) && unify_atom(m, args[1], end)
        }
    })
}

fn sub_atom(m: &mut Machine, args: &[Cell], cursor: &mut RetryState) -> Result<bool> {
    let index = CharacterIndex::of(m, args[0])?;
    let before = optional_count(m, args[1])?;
    let length = optional_count(m, args[2])?;
    let after = optional_count(m, args[3])?;
    let part = optional_text(m, args[4])?;
    let length = part.as_ref().map(|part| part.chars().count()).or(length);
    let total = index.len();
    // With the sum of two parts known, the third is what is left.
    let rest = |one: usize, other: usize| total.checked_sub(one.checked_add(other)?);
    let [first, second, ..] = cursor.at.unwrap_or_default();
    let mut go_on =
        |is_left: bool, first, second| cursor.next = is_left.then_some([first, second, 0, 0]);
    let found = match (before, length, after, &part) {
        (Some(before), Some(length), ..) => Some((before, length)),
        (Some(before), None, Some(after), _) => rest(before, after).map(|length| (before, length)),
        (None, Some(length), Some(after), _) => rest(length, after).map(|before| (before, length)),
        (None, Some(length), None, Some(part)) => index.find(part, first).map(|before| {
            go_on(before + length < total, before + 1, 0);
            (before, length)
        }),
        (None, Some(length), None, None) => rest(first, length).map(|after| {
            go_on(after > 0, first + 1, 0);
            (first, length)
        }),
        (Some(before), None, None, _) => rest(before, first).map(|after| {
            go_on(after > 0, first + 1, 0);
            (before, first)
        }),
        (None, None, Some(after), _) => rest(first, after).map(|length| {
            go_on(length > 0, first + 1, 0);
            (first, length)
        }),
        (None, None, None, _) => {
            let is_longest = first + second == total;
            let next = if is_longest { (first + 1, 0) } else { (first, second + 1) };
            go_on(first < total, next.0, next.1);
            Some((first, second))
        }
    };
    let Some((before, length)) = found else { return Ok(false) };
    let Some(after) = rest(before, length) else { return Ok(false) };
    let text = index.get(before..before + length).unwrap_or_default();
    let mut is_count = |arg, count: usize| m.unify(arg, Cell::small(count as i64));
    Ok(is_count(args[1], before)
        && is_count(args[2], length)
        && is_count(args[3], after)
        && part.map_or_else(|| unify_atom(m, args[4], text), |part| *part == *text))
}

fn slice(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let index = CharacterIndex::of(m, args[0])?;
    let (before, length) = (m.expect_integer(args[1])?, m.expect_integer(args[2])?);
    let (Ok(before), Ok(length)) = (usize::try_from(before), usize::try_from(length)) else {
        return Ok(false);
    };
    Ok(index.get(before..before + length).is_some_and(|text| unify_atom(m, args[3], text)))
}
