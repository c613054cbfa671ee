//! Numbers as text, in both directions.

use dashu_int::IBig;

use super::lexer::{Lexer, TokenKind};

pub(super) const FLOAT_TOO_LARGE: &str = "this number is too large for a float";

#[derive(Clone, Debug, PartialEq)]
pub enum Numeral {
    Int(IBig),
    Float(f64),
}

impl Numeral {
    pub(super) fn negated(self) -> Numeral {
        match self {
            Numeral::Int(value) => Numeral::Int(-value),
            Numeral::Float(value) => Numeral::Float(-value),
        }
    }
}

/// Parses text as `number_codes/2` does: optional layout, an optional sign and one number, with
/// nothing after it.
pub fn parse_number(text: &str) -> Option<Numeral> {
    let mut lexer = Lexer::new(text, Default::default());
    let mut token = lexer.next_token();
    let mut negative = false;
    if let TokenKind::Atom(sign) = &token.kind
        && matches!(&**sign, "-" | "+")
        && token.span.end - token.span.start == 1
    {
        negative = sign == "-";
        let sign_end = token.span.end;
        token = lexer.next_token();
        if token.span.start != sign_end {
            return None;
        }
    }
    match token.kind {
        TokenKind::Number(number) if token.span.end as usize == text.len() => {
            Some(if negative { number.negated() } else { number })
        }
        _ => None,
    }
}

/// The fewest digits that read back as the same float, laid out as Ciao does.
pub fn float_text(value: f64) -> String {
    if !value.is_finite() {
        let sign = if value.is_sign_negative() { "-" } else { "" };
        return format!("{sign}0.{}", if value.is_nan() { "Nan" } else { "Inf" });
    }
    let positional = value == 0.0 || (1e-6..1e21).contains(&value.abs());
    let mut text = if positional { format!("{value}") } else { format!("{value:e}") };
    if !text.contains('.') {
        text.insert_str(text.find('e').unwrap_or(text.len()), ".0");
    }
    text
}

impl<'t> Lexer<'t> {
    /// Reads the number that starts at the current digit.
    pub(super) fn number(&mut self) -> TokenKind<'t> {
        let start = self.at;
        let digits = self.digits(10);
        match (digits, self.byte(0)) {
            ("0", b'\'') => {
                self.at += 1;
                return self.character_code();
            }
            ("0", b'b') if let Some(number) = self.after_prefix(2) => return number,
            ("0", b'o') if let Some(number) = self.after_prefix(8) => return number,
            ("0", b'x') if let Some(number) = self.after_prefix(16) => return number,
            ("0", b'.') if let Some(number) = self.non_finite() => return number,
            (_, b'\'')
                if let Ok(radix @ 2..=36) = digits.parse()
                    && let Some(number) = self.after_prefix(radix) =>
            {
                return number;
            }
            (_, b'.') if self.byte(1).is_ascii_digit() => return self.fraction(start),
            _ => {}
        }
        integer(digits, 10)
    }

    fn digits(&mut self, radix: u32) -> &'t str {
        let start = self.at;
        while char::from(self.byte(0)).is_digit(radix) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// Reads the digits after a one-byte radix prefix, such as the `x` of `0x1F`. Returns `None` if
    /// no digit follows.
    fn after_prefix(&mut self, radix: u32) -> Option<TokenKind<'t>> {
        char::from(self.byte(1)).is_digit(radix).then(|| {
            self.at += 1;
            integer(self.digits(radix), radix)
        })
    }

    fn non_finite(&mut self) -> Option<TokenKind<'t>> {
        let value = match self.text.get(self.at..self.at + 4)? {
            ".Inf" => f64::INFINITY,
            ".Nan" => f64::NAN,
            _ => return None,
        };
        self.at += 4;
        Some(TokenKind::Number(Numeral::Float(value)))
    }

    fn fraction(&mut self, start: usize) -> TokenKind<'t> {
        self.at += 1;
        self.digits(10);
        self.skip_exponent();
        match self.text[start..self.at].parse::<f64>() {
            Ok(value) if value.is_finite() => TokenKind::Number(Numeral::Float(value)),
            _ => TokenKind::Invalid(FLOAT_TOO_LARGE.into()),
        }
    }

    pub(super) fn skip_exponent(&mut self) {
        let marks = 1 + usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(marks).is_ascii_digit() {
            self.at += marks;
            self.digits(10);
        }
    }
}

fn integer(digits: &str, radix: u32) -> TokenKind<'static> {
    TokenKind::Number(Numeral::Int(integer_value(digits, radix)))
}

pub(super) fn integer_value(digits: &str, radix: u32) -> IBig {
    match u64::from_str_radix(digits, radix) {
        Ok(small) => small.into(),
        Err(_) => IBig::from_str_radix(digits, radix).expect("the lexer took only digits"),
    }
}
