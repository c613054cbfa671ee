//! The table of `char_conversion/2`, and what it does to a text that is about to be read.

use std::collections::BTreeMap;

use super::lexer::Lexer;
use crate::base::SourceIndex;

/// The characters that are read as other characters.
#[derive(Default)]
pub struct CharConversions(BTreeMap<char, char>);

impl CharConversions {
    pub fn set(&mut self, from: char, to: char) {
        if from == to {
            self.0.remove(&from)
        } else {
            self.0.insert(from, to)
        };
    }

    pub fn get(&self, from: char) -> char {
        self.0.get(&from).copied().unwrap_or(from)
    }

    /// The characters that do not convert to themselves.
    pub fn changed(&self) -> impl Iterator<Item = char> {
        self.0.keys().copied()
    }

    /// Converts each character that is not quoted, and so keeps the number of characters. An opening
    /// quote is not itself quoted. The closing one is, and so is the character after `0'`.
    pub fn apply(&self, text: String) -> String {
        if self.0.is_empty() {
            return text;
        }
        let all_converted: String = text.chars().map(|c| self.get(c)).collect();
        // Each lexer in turn finds the end of a piece, and the other then passes as many characters.
        let mut converted = Lexer::new(&all_converted, SourceIndex::default());
        let mut original = Lexer::new(&text, SourceIndex::default());
        let mut result = String::with_capacity(text.len());
        let mut take = |leader: &Lexer, start: usize, follower: &mut Lexer| {
            let piece = &leader.text[start..leader.at];
            piece.chars().for_each(|_| _ = follower.next_char());
            result.push_str(piece);
        };
        while converted.at < all_converted.len() {
            let start = converted.at;
            converted.skip_layout();
            let rest = &all_converted[converted.at..];
            let opening = ["0'", "'", "\""].into_iter().find(|opening| rest.starts_with(opening));
            match opening {
                Some(opening) => converted.at += opening.len(),
                None => _ = converted.next_token(),
            }
            take(&converted, start, &mut original);
            let start = original.at;
            match opening {
                Some("0'") => _ = original.character_code(),
                Some("'") => original.skip_quoted('\''),
                Some(_) => original.skip_quoted('"'),
                None => {}
            }
            take(&original, start, &mut converted);
        }
        result
    }
}
