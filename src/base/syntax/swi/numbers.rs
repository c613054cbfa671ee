//! Numbers: digit groups, floats without a fraction, infinities and rationals.

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use super::scanner::{Kind, Scanner};
use crate::base::syntax::Numeral;
use crate::base::syntax::numbers::{FLOAT_TOO_LARGE, integer_value};

impl<'t> Scanner<'_, 't> {
    /// Reads the number that starts at the current digit.
    pub(super) fn number(&mut self) -> Kind<'t> {
        let start = self.lexer.at;
        let radix = match self.rest().as_bytes() {
            [b'0', b'\'', ..] => {
                self.lexer.at += 2;
                return self.character_code();
            }
            [b'0', b'b', ..] => 2,
            [b'0', b'o', ..] => 8,
            [b'0', b'x', ..] => 16,
            _ => 10,
        };
        if radix != 10 && self.is_digit(2, radix) {
            return self.after_prefix(2, radix);
        }
        let whole = self.grouped(10);
        let written = &self.lexer.text[start..self.lexer.at];
        match self.lexer.byte(0) {
            b'r' if self.is_digit(1, 10) => {
                self.lexer.at += 1;
                rational(whole, self.grouped(10))
            }
            b'\''
                if let Ok(radix @ 2..=36) = written.parse()
                    && self.is_digit(1, radix) =>
            {
                self.after_prefix(1, radix)
            }
            _ if written.bytes().all(|byte| byte.is_ascii_digit())
                && let Some(float) = self.float(start) =>
            {
                float
            }
            _ => Kind::Number(Numeral::Int(whole)),
        }
    }

    /// Reads an integer in the decimal digits of another script, if one starts here.
    pub(super) fn number_in_script(&mut self) -> Option<Kind<'t>> {
        // Unicode keeps each set of digits together and in order, and a few sets side by side.
        let is_digit = |c: &char| {
            let is_positional = !matches!(c, '\u{1369}'..='\u{1371}' | '\u{19da}');
            c.is_numeric() && unicode_ident::is_xid_continue(*c) && is_positional
        };
        let first = self.lexer.peek_char().filter(is_digit)?;
        let zero = first as u32 - ('\0'..first).rev().take_while(is_digit).count() as u32 % 10;
        let digit = |c: char| char::from_digit((c as u32).wrapping_sub(zero), 10);
        let digits: String =
            self.groups(10, |c| digit(c).is_some()).chars().filter_map(digit).collect();
        Some(Kind::Number(Numeral::Int(integer_value(&digits, 10))))
    }

    fn is_digit(&self, ahead: usize, radix: u32) -> bool {
        char::from(self.lexer.byte(ahead)).is_digit(radix)
    }

    fn after_prefix(&mut self, length: usize, radix: u32) -> Kind<'t> {
        self.lexer.at += length;
        Kind::Number(Numeral::Int(self.grouped(radix)))
    }

    fn grouped(&mut self, radix: u32) -> IBig {
        integer_value(&self.groups(radix, |c| c.is_digit(radix)), radix)
    }

    /// Reads digits in groups. An underscore and any layout part two groups, and so does one space
    /// if no digit can be a letter.
    fn groups(&mut self, radix: u32, is_digit: impl Fn(char) -> bool + Copy) -> Cow<'t, str> {
        let mut digits = Cow::Borrowed(self.run(is_digit));
        loop {
            let end = (self.lexer.at, self.lexer.line);
            match self.lexer.next_char() {
                Some('_') => self.skip_blanks(),
                Some(' ') if radix <= 10 => {}
                _ => (self.lexer.at, self.lexer.line) = end,
            }
            if !self.lexer.peek_char().is_some_and(is_digit) {
                (self.lexer.at, self.lexer.line) = end;
                return digits;
            }
            digits.to_mut().push_str(self.run(is_digit));
        }
    }

    /// Reads what makes a float of the digits from `start`, if anything does.
    fn float(&mut self, start: usize) -> Option<Kind<'t>> {
        let (text, whole_end) = (self.lexer.text, self.lexer.at);
        if self.lexer.byte(0) == b'.' && self.is_digit(1, 10) {
            self.lexer.at += 1;
            self.run(|c| c.is_ascii_digit());
            if let Some(word @ ("Inf" | "NaN")) = self.rest().get(..3) {
                let digits = &text[start..self.lexer.at];
                self.lexer.at += 3;
                return Some(non_finite(word, digits));
            }
        }
        self.lexer.skip_exponent();
        if self.lexer.at == whole_end {
            return None;
        }
        Some(match text[start..self.lexer.at].parse::<f64>() {
            Ok(value) if value.is_finite() => Kind::Number(Numeral::Float(value)),
            _ => Kind::Invalid(FLOAT_TOO_LARGE.into()),
        })
    }
}

/// The float that is written as these digits and `Inf` or `NaN`.
fn non_finite(word: &str, digits: &str) -> Kind<'static> {
    let is_fraction = digits.starts_with("1.") && !digits.trim_end_matches('0').ends_with('.');
    match word {
        "Inf" => Kind::Number(Numeral::Float(f64::INFINITY)),
        _ if is_fraction => Kind::Number(Numeral::Float(f64::NAN)),
        _ => Kind::Invalid("the float that is not a number is written `1.5NaN`".into()),
    }
}

fn rational(numerator: IBig, denominator: IBig) -> Kind<'static> {
    if denominator.is_zero() {
        return Kind::Invalid("the denominator of this rational number is zero".into());
    }
    let common = IBig::from((&numerator).gcd(&denominator));
    match (numerator / &common, denominator / &common) {
        (whole, denominator) if denominator.is_one() => Kind::Number(Numeral::Int(whole)),
        (numerator, denominator) => Kind::Rational(numerator, denominator),
    }
}
