//! Tokens with quotes and escape sequences: atoms, strings and character codes.

use std::borrow::Cow;

use super::scanner::{Kind, Scanner, class};
use crate::base::syntax::quoted::named_escape;
use crate::base::syntax::{CharClass, Numeral};

type Problem = Cow<'static, str>;

impl<'t> Scanner<'_, 't> {
    /// Reads the text that starts at the current quote, and makes it a token.
    pub(super) fn quoted(&mut self, quote: char, token: fn(Cow<'t, str>) -> Kind<'t>) -> Kind<'t> {
        let (opening, opening_line) = (self.lexer.at, self.lexer.line);
        self.lexer.at += 1;
        let (is_one_line, escapes) = (self.lexer.found_unclosed, self.flags.character_escapes);
        let is_plain = |c| c != quote && !(c == '\\' && escapes) && !(c == '\n' && is_one_line);
        let mut text = Cow::Borrowed(self.run(is_plain));
        let mut problem = None;
        loop {
            match self.lexer.next_char() {
                Some('\\') => match self.escape_in_quotes() {
                    Ok(c) => text.to_mut().extend(c),
                    Err(found) => problem = problem.or(Some(found)),
                },
                None | Some('\n') => {
                    self.lexer.found_unclosed = true;
                    (self.lexer.at, self.lexer.line) = (opening, opening_line);
                    self.lexer.skip_unclosed();
                    return Kind::Invalid("this quoted text has no closing quote".into());
                }
                _ if self.lexer.peek_char() == Some(quote) => {
                    self.lexer.at += 1;
                    text.to_mut().push(quote);
                }
                _ => return problem.map_or_else(|| token(text), Kind::Invalid),
            }
            text.to_mut().push_str(self.run(is_plain));
        }
    }

    /// Reads the rest of `0'c`, after its quote.
    pub(super) fn character_code(&mut self) -> Kind<'t> {
        let character = match self.lexer.next_char() {
            Some('\\') if self.flags.character_escapes => self.escape(),
            Some('\'') => {
                self.lexer.at += usize::from(self.lexer.byte(0) == b'\'');
                Ok('\'')
            }
            other => other.ok_or("expected a character after `0'`".into()),
        };
        character.map_or_else(Kind::Invalid, |c| Kind::Number(Numeral::Int(u32::from(c).into())))
    }

    /// Reads an escape sequence, or one of the two that skip layout and stand for no character.
    fn escape_in_quotes(&mut self) -> Result<Option<char>, Problem> {
        match (self.lexer.byte(0), self.lexer.byte(1)) {
            (b'c', _) => {
                self.lexer.at += 1;
                self.skip_blanks();
            }
            // Once a quote is left open, no search for a closing one may pass the end of its line.
            (b'\n', _) | (b'\r', b'\n') if !self.lexer.found_unclosed => {
                self.run(|c| c == '\r');
                self.lexer.next_char();
                self.run(|c| c != '\n' && class(c) == CharClass::Layout);
            }
            (b'\n', _) => {}
            _ => return self.escape().map(Some),
        }
        Ok(None)
    }

    /// Reads the escape sequence after a backslash.
    fn escape(&mut self) -> Result<char, Problem> {
        if matches!(self.lexer.byte(0), b'0'..=b'7') {
            return self.numeric_escape(8);
        }
        Ok(match self.lexer.next_char().ok_or("the text ends in an escape sequence")? {
            c if let Some(named) = named_escape(c) => named,
            'x' => return self.numeric_escape(16),
            'u' => return Ok(self.lexer.code(16, 4)?),
            'U' => return Ok(self.lexer.code(16, 8)?),
            c @ ('\\' | '\'' | '"' | '`' | 'c' | '\n') => c,
            c => return Err(format!("`\\{}` is no escape sequence", c.escape_debug()).into()),
        })
    }

    /// Reads the digits of `\101` or `\x41`, and the backslash that may close them.
    fn numeric_escape(&mut self, radix: u32) -> Result<char, Problem> {
        let length = self.rest().chars().take_while(|c| c.is_digit(radix)).count();
        let character = self.lexer.code(radix, length);
        self.lexer.at += usize::from(length > 0 && self.lexer.byte(0) == b'\\');
        Ok(character?)
    }
}
