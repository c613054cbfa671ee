//! Tokens with quotes and escape sequences: atoms, strings and character codes.

use std::borrow::Cow;

use super::lexer::{Lexer, TokenKind};
use super::{CharClass, Numeral, char_class};

type Problem = &'static str;

/// The character that a backslash and this letter stand for in both syntaxes.
pub(super) fn named_escape(letter: char) -> Option<char> {
    Some(match letter {
        'a' => '\u{7}',
        'b' => '\u{8}',
        't' => '\t',
        'n' => '\n',
        'v' => '\u{b}',
        'f' => '\u{c}',
        'r' => '\r',
        'e' => '\u{1b}',
        's' => ' ',
        _ => return None,
    })
}

impl<'t> Lexer<'t> {
    /// Reads the atom or string that starts at the current quote.
    pub(super) fn quoted(&mut self, quote: char) -> TokenKind<'t> {
        let (opening, opening_line) = (self.at, self.line);
        self.at += 1;
        let mut run = self.at;
        let mut decoded = String::new();
        let mut problem = None;
        loop {
            let before = self.at;
            match self.next_char() {
                Some(c) if c == quote && self.byte(0) == quote as u8 => {
                    decoded.push_str(&self.text[run..self.at]);
                    self.at += 1;
                    run = self.at;
                }
                Some(c) if c == quote => break,
                Some('\\') => {
                    decoded.push_str(&self.text[run..before]);
                    match self.escape() {
                        Ok(c) => decoded.extend(c),
                        Err(found) => problem = problem.or(Some(found)),
                    }
                    run = self.at;
                }
                Some('\n') if quote == '"' && !self.found_unclosed => {}
                ending @ (None | Some('\n')) => {
                    self.found_unclosed |= ending.is_none();
                    (self.at, self.line) = (opening, opening_line);
                    return self.unclosed(quote);
                }
                Some(_) => {}
            }
        }
        let last_run = &self.text[run..self.at - 1];
        let content =
            if decoded.is_empty() { Cow::Borrowed(last_run) } else { (decoded + last_run).into() };
        match problem {
            Some(problem) => TokenKind::Invalid(problem.into()),
            None if quote == '"' => TokenKind::Text(content),
            None => TokenKind::Atom(content),
        }
    }

    /// Passes the rest of an atom or a string, after its opening quote.
    pub(super) fn skip_quoted(&mut self, quote: char) {
        while let Some(c) = self.next_char() {
            match c {
                '\\' => _ = self.escape(),
                '\n' if quote == '\'' => return,
                _ if c != quote => {}
                _ if self.peek_char() == Some(quote) => self.at += 1,
                _ => return,
            }
        }
    }

    /// Recovers from a quote that is never closed. It skips the rest of the line except a final
    /// full stop, so that only one clause is lost.
    pub(super) fn skip_unclosed(&mut self) {
        let rest = &self.text[self.at..];
        let line = rest[..rest.find('\n').unwrap_or(rest.len())].trim_end();
        self.at += line.strip_suffix('.').unwrap_or(line).len();
    }

    fn unclosed(&mut self, quote: char) -> TokenKind<'t> {
        self.skip_unclosed();
        TokenKind::Invalid(match quote {
            '"' => "this string has no closing quote".into(),
            _ => "this quoted atom has no closing quote on its line".into(),
        })
    }

    /// Reads the rest of `0'c`, after its quote.
    pub(super) fn character_code(&mut self) -> TokenKind<'t> {
        let character = match self.next_char() {
            Some('\\') => self.escape(),
            Some('\'') => {
                self.at += usize::from(self.byte(0) == b'\'');
                Ok(Some('\''))
            }
            other => Ok(other),
        };
        match character {
            Ok(Some(c)) => TokenKind::Number(Numeral::Int(u32::from(c).into())),
            Ok(None) => TokenKind::Invalid("expected a character after `0'`".into()),
            Err(problem) => TokenKind::Invalid(problem.into()),
        }
    }

    /// Reads the escape sequence after a backslash. Returns `None` for one that stands for no
    /// character, such as a line continuation.
    fn escape(&mut self) -> Result<Option<char>, Problem> {
        if matches!(self.byte(0), b'0'..=b'7') {
            return self.terminated_escape(8);
        }
        let Some(c) = self.next_char() else { return Ok(None) };
        Ok(Some(match c {
            _ if let Some(named) = named_escape(c) => named,
            'd' => '\u{7f}',
            'x' => return self.terminated_escape(16),
            'u' => self.code(16, 4)?,
            'U' => self.code(16, 8)?,
            '^' if matches!(self.byte(0), b'?'..=b'_' | b'a'..=b'z') => {
                let letter = self.byte(0);
                self.at += 1;
                char::from(if letter == b'?' { 127 } else { letter % 32 })
            }
            'c' => {
                while self.peek_char().is_some_and(|c| char_class(c) == CharClass::Layout) {
                    self.next_char();
                }
                return Ok(None);
            }
            '\r' if self.byte(0) == b'\n' => return self.escape(),
            _ if char_class(c) == CharClass::Layout => return Ok(None),
            _ => c,
        }))
    }

    /// Reads a numeric escape sequence that ends with a backslash, as in `\x41\`.
    fn terminated_escape(&mut self, radix: u32) -> Result<Option<char>, Problem> {
        let length = self.text[self.at..].chars().take_while(|c| c.is_digit(radix)).count();
        let character = self.code(radix, length);
        if self.byte(0) != b'\\' {
            return Err("a numeric escape sequence ends with a backslash, as in `\\x41\\`");
        }
        self.at += 1;
        character.map(Some)
    }

    /// Reads so many digits as the code of a character.
    pub(super) fn code(&mut self, radix: u32, length: usize) -> Result<char, Problem> {
        let digits = self.text.get(self.at..self.at + length).unwrap_or_default();
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err("an escape sequence here lacks digits");
        }
        self.at += length;
        let character = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        character.ok_or("an escape sequence here names no Unicode character")
    }
}
