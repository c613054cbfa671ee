//! The common operations on large integers, done where the operands lie. Copying them out of the
//! heap and the result back in would take longer than these operations do.

use std::cmp::Ordering;

use super::code::arithmetic::operation::*;
use super::terms::Tag;
use super::{Cell, Machine};
use crate::base::arithmetic::MAX_BITS;

/// An integer by its sign and its words, the least significant first and the last not zero.
#[derive(Clone, Copy)]
struct Signed<'a> {
    is_negative: bool,
    words: &'a [u64],
}

impl<'a> Signed<'a> {
    /// Views a resolved term as an integer, if it is one. The word of a small one is put into
    /// `room`.
    #[inline(always)]
    fn of(term: &'a Cell, room: &'a mut [u64; 1]) -> Option<Signed<'a>> {
        if let Some(value) = term.as_small() {
            room[0] = value.unsigned_abs();
            return Some(Signed {
                is_negative: value < 0,
                words: &room[..usize::from(value != 0)],
            });
        }
        (term.tag() == Tag::Boxed && term.word(0) != Cell::FLOAT_BLOB).then(|| Signed {
            is_negative: term.word(0).blob_is_negative(),
            words: &term.blob()[1..],
        })
    }

    /// The value, if it fits in an `i128`.
    #[inline(always)]
    fn as_wide(self) -> Option<i128> {
        let size = match *self.words {
            [] => 0,
            [low] => low.into(),
            [low, high] if high >> 63 == 0 => i128::from(high) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if self.is_negative { -size } else { size })
    }

    fn compare_magnitudes(self, other: Signed) -> Ordering {
        let (left, right) = (self.words.iter().rev(), other.words.iter().rev());
        left.len().cmp(&right.len()).then_with(|| left.cmp(right))
    }
}

/// Compares two resolved terms by value, if both are integers.
pub fn compare(left: Cell, right: Cell) -> Option<Ordering> {
    let [left_room, right_room] = &mut [[0]; 2];
    let (left, right) = (Signed::of(&left, left_room)?, Signed::of(&right, right_room)?);
    Some(match (left.is_negative, right.is_negative) {
        (false, false) => left.compare_magnitudes(right),
        (true, true) => right.compare_magnitudes(left),
        (left, right) => right.cmp(&left),
    })
}

#[inline(always)]
fn on_wide(operation: u8, x: i128, y: i128) -> Option<i128> {
    match operation {
        ADD => x.checked_add(y),
        SUBTRACT => x.checked_sub(y),
        MULTIPLY => x.checked_mul(y),
        QUOTIENT => x.checked_div(y),
        REMAINDER => x.checked_rem(y),
        MODULO if y > 0 => Some(x.rem_euclid(y)),
        AND => Some(x & y),
        OR => Some(x | y),
        XOR => Some(x ^ y),
        SHIFT_LEFT if (0..127).contains(&y) => x.checked_mul(1 << y),
        SHIFT_RIGHT if (0..128).contains(&y) => Some(x >> y),
        _ => None,
    }
}

/// The quotient of integers of about one size, if their leading words settle it.
fn short_quotient(left: Signed, right: Signed) -> Option<i64> {
    let dropped = left.words.len().max(right.words.len()).checked_sub(2)?;
    let [x, y] = [left, right].map(|it| {
        let word = |at| u128::from(it.words.get(dropped + at).copied().unwrap_or(0));
        word(1) << 64 | word(0)
    });
    let (least, most) = (x / y.checked_add(1)?, x.checked_add(1)?.checked_div(y)?);
    let size = i64::try_from(least).ok().filter(|_| least == most)?;
    Some(if left.is_negative == right.is_negative { size } else { -size })
}

impl Machine {
    /// Applies an operation to two resolved terms, if both are integers. `None` leaves the
    /// operation, and any error, to the general code.
    #[inline(always)]
    pub(super) fn on_large(&mut self, operation: u8, left: Cell, right: Cell) -> Option<Cell> {
        let [left_room, right_room] = &mut [[0]; 2];
        let (left, right) = (Signed::of(&left, left_room)?, Signed::of(&right, right_room)?);
        if let (Some(x), Some(y)) = (left.as_wide(), right.as_wide())
            && let Some(result) = on_wide(operation, x, y)
        {
            let size = result.unsigned_abs();
            return Some(self.integer_of_words(result < 0, 2, |words| {
                (words[0], words[1]) = (size as u64, (size >> 64) as u64);
            }));
        }
        match operation {
            ADD => Some(self.sum(left, right)),
            SUBTRACT => Some(self.sum(left, Signed { is_negative: !right.is_negative, ..right })),
            MULTIPLY => self.product(left, right).or_else(|| self.product(right, left)),
            QUOTIENT => short_quotient(left, right).map(|quotient| self.integer(quotient)),
            _ => None,
        }
    }

    fn sum(&mut self, left: Signed, right: Signed) -> Cell {
        let (long, short) =
            if left.compare_magnitudes(right).is_ge() { (left, right) } else { (right, left) };
        self.integer_of_words(long.is_negative, long.words.len() + 1, |words| {
            if long.is_negative == short.is_negative {
                with_carries(words, long.words, short.words, u64::carrying_add);
            } else {
                with_carries(words, long.words, short.words, u64::borrowing_sub);
            }
        })
    }

    /// Multiplies, if `factor` is one word long and the product is within the limit on integers.
    fn product(&mut self, long: Signed, factor: Signed) -> Option<Cell> {
        let (&[by], count) = (factor.words, long.words.len() + 1) else { return None };
        (count * 64 <= MAX_BITS).then(|| {
            self.integer_of_words(long.is_negative != factor.is_negative, count, |words| {
                let mut carry = 0;
                for (word, from) in words.iter_mut().zip(long.words) {
                    (*word, carry) = from.carrying_mul(by, carry);
                }
                words[count - 1] = carry;
            })
        })
    }
}

/// Adds or subtracts word by word, as `step` does it, into `result`, which is one word longer than
/// `long`.
#[inline(always)]
fn with_carries(
    result: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) {
    // Within a group the carry stays in the processor's flag.
    const GROUP: usize = 8;
    let (groups, mut carry) = (short.as_chunks::<GROUP>().0, false);
    let pairs = long.as_chunks::<GROUP>().0.iter().zip(groups);
    for (words, (left, right)) in result.as_chunks_mut::<GROUP>().0.iter_mut().zip(pairs) {
        for index in 0..GROUP {
            (words[index], carry) = step(left[index], right[index], carry);
        }
    }
    for index in groups.len() * GROUP..long.len() {
        (result[index], carry) = step(long[index], short.get(index).copied().unwrap_or(0), carry);
    }
    result[long.len()] = carry.into();
}
