//! Atoms and numbers as lists of characters, and the other way round.

use dashu_int::IBig;

use super::text::{
    CharForm, atom_text, number_text, numeral, optional_count, optional_text, unify_atom,
};
use crate::base::syntax::{CharClass, Numeral, char_class, parse_number};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Cell, Machine, Result, View};

builtins! { pub static ROWS;
    "atom_length"(Read Atom -> Atom, Bind Any -> Natural) Everywhere Logical AtMostOne
        = Once(atom_length);
    "atom_codes"(Bind Any -> Atom, Bind Any -> Codes) Everywhere Logical AtMostOne
        = Once(|m, args| atom_to_list(m, args, CharForm::Code));
    "atom_chars"(Bind Any -> Atom, Bind Any -> Atoms) Everywhere Logical AtMostOne
        = Once(|m, args| atom_to_list(m, args, CharForm::Char));
    "number_codes"(Bind Any -> Number, Bind Any -> Codes) Everywhere Logical AtMostOne
        = Once(|m, args| number_to_list(m, args, CharForm::Code));
    "number_chars"(Bind Any -> Number, Bind Any -> Atoms) Everywhere Logical AtMostOne
        = Once(|m, args| number_to_list(m, args, CharForm::Char));
    "number_codes"(Bind Any -> Number, Read Integer -> Natural, Bind Any -> Codes)
        Everywhere Logical AtMostOne = Once(number_codes_in_radix);
    "atom_number"(Bind Any -> Atom, Bind Any -> Number) Everywhere Logical AtMostOne
        = Once(|m, args| atom_number(m, args[0], 10, args[1]));
    "atom_number"(Bind Any -> Atom, Read Integer -> Natural, Bind Any -> Number)
        Everywhere Logical AtMostOne
        = Once(|m, args| radix(m, args[1]).and_then(|n| atom_number(m, args[0], n, args[2])));
    "name"(Bind Any -> Atomic, Bind Any -> Codes) Everywhere Logical AtMostOne = Once(name);
    "char_code"(Bind Any -> Atom, Bind Any -> Natural) Everywhere Logical AtMostOne
        = Once(char_code);
    "code_class"(Read Integer -> Natural, Bind Any -> Natural) Library Logical AtMostOne
        = Once(code_class);
    "$character"(Read Integer -> Natural, Bind Any -> Atom, Bind Any -> Natural, Bind Any -> Natural)
        Library Logical AtMostOne = Once(character);
    "string_bytes"(Bind Any -> Codes, Bind Any -> Codes) Library Logical AtMostOne
        = Once(string_bytes);
    "new_atom"(Bind Any -> Atom) Library State AtMostOne = Once(new_atom);
}

fn atom_length(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let atom = m.expect_atom(args[0])?;
    let length = m.text_length(atom);
    optional_count(m, args[1])?;
    Ok(m.unify(args[1], Cell::small(length as i64)))
}

fn atom_to_list(m: &mut Machine, args: &[Cell], form: CharForm) -> Result<bool> {
    let Some(text) = optional_text(m, args[0])? else {
        let text = form.text(m, args[1])?;
        return Ok(unify_atom(m, args[0], &text));
    };
    form.partial_text(m, args[1])?;
    let list = form.list(m, &text);
    Ok(m.unify(args[1], list))
}

fn expect_number_text(m: &mut Machine, term: Cell) -> Result<String> {
    number_text(term).ok_or_else(|| m.mismatch("number", term))
}

fn number_to_list(m: &mut Machine, args: &[Cell], form: CharForm) -> Result<bool> {
    let own_text = (!args[0].is_var()).then(|| expect_number_text(m, args[0])).transpose()?;
    let Some(text) = form.partial_text(m, args[1])? else {
        let text = own_text.ok_or_else(|| m.instantiation_error())?;
        let list = form.list(m, &text);
        return Ok(m.unify(args[1], list));
    };
    let value =
        parse_number(&text).ok_or_else(|| m.error("syntax_error", &["illegal_number"], &[]))?;
    Ok(unify_numeral(m, args[0], Some(value)))
}

fn unify_numeral(m: &mut Machine, term: Cell, value: Option<Numeral>) -> bool {
    value.map(|value| numeral(m, &value)).is_some_and(|number| m.unify(term, number))
}

fn radix(m: &mut Machine, term: Cell) -> Result<u8> {
    match m.expect_integer(term)? {
        radix @ 2..=36 => Ok(radix as u8),
        _ => Err(m.domain_error("radix", term)),
    }
}

/// Parses a number as Ciao's own conversions do: with no layout, no plus sign and no prefix.
fn plain_number(text: &str, radix: u8) -> Option<Numeral> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let whole = digits.split('.').next()?;
    if whole.is_empty() || !whole.chars().all(|c| c.is_digit(radix.into())) {
        None
    } else if radix == 10 {
        parse_number(text)
    } else {
        IBig::from_str_radix(text, radix.into()).ok().map(Numeral::Int)
    }
}

/// The text of a number in a radix. A float is always written in decimal.
fn text_in_radix(m: &mut Machine, number: Cell, radix: u8) -> Result<String> {
    match number.view() {
        View::Int(value) => Ok(IBig::from(value).in_radix(radix).to_string()),
        View::Big(large) => Ok(large.value().in_radix(radix).to_string()),
        _ => expect_number_text(m, number),
    }
}

fn number_codes_in_radix(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let radix = radix(m, args[1])?;
    if let Some(text) = CharForm::Code.partial_text(m, args[2])? {
        return Ok(unify_numeral(m, args[0], plain_number(&text, radix)));
    }
    let text = text_in_radix(m, args[0], radix)?;
    let codes = m.codes(&text);
    Ok(m.unify(args[2], codes))
}

fn atom_number(m: &mut Machine, atom: Cell, radix: u8, number: Cell) -> Result<bool> {
    if let Some(text) = optional_text(m, atom)? {
        return Ok(unify_numeral(m, number, plain_number(&text, radix)));
    }
    let text = text_in_radix(m, number, radix)?;
    Ok(unify_atom(m, atom, &text))
}

fn name(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        let text = CharForm::Code.text(m, args[1])?;
        return Ok(match plain_number(&text, 10) {
            None => unify_atom(m, args[0], &text),
            number => unify_numeral(m, args[0], number),
        });
    }
    let text = atom_text(m, args[0]).or_else(|| number_text(args[0]).map(Into::into));
    let text = text.ok_or_else(|| m.mismatch("atomic", args[0]))?;
    let codes = m.codes(&text);
    Ok(m.unify(args[1], codes))
}

fn char_code(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let c = match args[0].is_var() {
        true => CharForm::Code.expect(m, args[1])?,
        false => CharForm::Char.expect(m, args[0])?,
    };
    if !args[1].is_var() {
        CharForm::Code.expect(m, args[1])?;
    }
    let atom = CharForm::Char.cell(m, c);
    Ok(m.unify(args[0], atom) && m.unify(args[1], Cell::small(c as i64)))
}

fn code_class(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let class = match char_class(CharForm::Code.expect(m, args[0])?) {
        CharClass::Layout | CharClass::Forbidden => 0,
        CharClass::Small => 1,
        CharClass::Capital => 2,
        CharClass::Digit => 3,
        CharClass::Symbol => 4,
        CharClass::Punctuation => 5,
        CharClass::Continuation => 6,
    };
    Ok(m.unify(args[1], Cell::small(class)))
}

/// `'$character'(Code, Class, Lower, Upper)`. A letter whose other case takes several characters, as
/// that of `ß` does, stays as it is.
fn character(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
        (chars.len() == 1).then(|| chars.next())?
    }
    let c = CharForm::Code.expect(m, args[0])?;
    let class = match c {
        _ if c.is_lowercase() => "lower",
        _ if c.is_uppercase() => "upper",
        _ if c.is_alphabetic() => "letter",
        _ if c.is_numeric() => "digit",
        _ if c.is_whitespace() => "space",
        _ if c.is_control() => "control",
        _ => "symbol",
    };
    let cases = [only(c.to_lowercase()), only(c.to_uppercase())];
    let [lower, upper] = cases.map(|other| Cell::small(other.unwrap_or(c) as i64));
    Ok(unify_atom(m, args[1], class) && m.unify(args[2], lower) && m.unify(args[3], upper))
}

fn string_bytes(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let Some(text) = CharForm::Code.partial_text(m, args[0])? {
        let bytes = m.list_with_tail(text.bytes().map(|byte| Cell::small(byte.into())), Cell::NIL);
        return Ok(m.unify(args[1], bytes));
    }
    let bytes: Option<Vec<u8>> =
        CharForm::Code.text(m, args[1])?.chars().map(|c| c.try_into().ok()).collect();
    let text = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
    let text = text.ok_or_else(|| m.representation_error("character_code"))?;
    let codes = m.codes(&text);
    Ok(m.unify(args[0], codes))
}

fn new_atom(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    loop {
        m.host.state_mut().atoms_made += 1;
        let text = format!("new_atom_{}", m.host.state().atoms_made);
        if !m.has_atom(&text) {
            return Ok(unify_atom(m, args[0], &text));
        }
    }
}
