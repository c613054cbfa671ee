//! Shows a term in a limited number of characters.

use crate::runtime::builtins::standard::show;
use crate::runtime::engine::{Cell, Machine};

pub struct Abridged {
    pub text: String,
    /// Whether `...` stands for some part of the term.
    pub is_cut: bool,
}

/// A term as `writeq/1` prints it, to the greatest of some depths at which it fits in `width`.
pub(super) fn abridged(
    machine: &Machine,
    term: Cell,
    names: &[(Cell, &str)],
    width: usize,
) -> Abridged {
    let (mut depth, mut text) = (2, show(machine, term, names, Some(2)));
    if let Some((end, _)) = text.char_indices().nth(width) {
        text.replace_range(end.., "...");
        return Abridged { text, is_cut: true };
    }
    // The depth grows slowly, since the text of a term with sharing can double at each level.
    while depth <= 2 * width {
        depth += depth / 2;
        let deeper = show(machine, term, names, Some(depth));
        if deeper == text || deeper.chars().count() > width {
            return Abridged { is_cut: deeper != text, text };
        }
        text = deeper;
    }
    Abridged { text, is_cut: true }
}
