//! How wide text is on a terminal.

use unicode_width::UnicodeWidthChar;

/// The widest line of a report that the user's own names and types can make.
pub const MAX_LINE_WIDTH: usize = 120;

const ELLIPSIS: &str = "...";

pub fn width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

fn char_width(character: char) -> usize {
    character.width().unwrap_or(1).max(1)
}

/// The longest start of the text that fits in so many columns.
pub fn prefix(text: &str, columns: usize) -> &str {
    let mut used = 0;
    let end = text.find(|character| {
        used += char_width(character);
        used > columns
    });
    &text[..end.unwrap_or(text.len())]
}

/// The text if it fits in so many columns, and else its start, with dots for the rest.
pub fn shortened(text: &str, columns: usize) -> String {
    match prefix(text, columns).len() == text.len() {
        true => text.to_owned(),
        false => format!("{}{ELLIPSIS}", prefix(text, columns - ELLIPSIS.len())),
    }
}
