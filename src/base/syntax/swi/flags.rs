//! The flags that change how SWI-Prolog reads.

use crate::base::syntax::{Dialect, DoubleQuotes, Operators, Syntax};

/// The flags that only SWI-Prolog's syntax has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SwiFlags {
    /// What text in back quotes stands for. With `None`, the back quote is a symbol character.
    pub back_quotes: Option<DoubleQuotes>,
    /// Whether a backslash in quotes starts an escape sequence.
    pub character_escapes: bool,
}

impl Default for SwiFlags {
    fn default() -> SwiFlags {
        SwiFlags { back_quotes: Some(DoubleQuotes::Codes), character_escapes: true }
    }
}

impl Dialect {
    /// The settings with which SWI-Prolog starts to read a file.
    pub fn swi() -> Dialect {
        Dialect {
            syntax: Syntax::Swi(SwiFlags::default()),
            operators: Operators::swi().clone(),
            hiord: false,
            double_quotes: DoubleQuotes::String,
        }
    }

    /// Sets a flag as SWI-Prolog's `set_prolog_flag/2` does. Returns whether this is its syntax,
    /// the flag affects reading, and the value is valid for it.
    pub fn set_swi_flag(&mut self, flag: &str, value: &str) -> bool {
        let Syntax::Swi(flags) = &mut self.syntax else { return false };
        let meaning = match value {
            "codes" => Some(DoubleQuotes::Codes),
            "chars" => Some(DoubleQuotes::Chars),
            "string" => Some(DoubleQuotes::String),
            _ => None,
        };
        match (flag, value, meaning) {
            ("double_quotes", _, Some(meaning)) => self.double_quotes = meaning,
            ("double_quotes", "atom", _) => self.double_quotes = DoubleQuotes::Atom,
            ("back_quotes", "symbol_char", _) | ("back_quotes", _, Some(_)) => {
                flags.back_quotes = meaning;
            }
            ("character_escapes", "true" | "on", _) => flags.character_escapes = true,
            ("character_escapes", "false" | "off", _) => flags.character_escapes = false,
            _ => return false,
        }
        true
    }
}
