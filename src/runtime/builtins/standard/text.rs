//! Between terms and Rust text, with ISO's errors for arguments of the wrong shape.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::base::syntax::{Numeral, float_text};
use crate::runtime::engine::{Cell, ListEnd, Machine, Result, View};

/// How a list represents a character: as a code such as `97`, or as an atom such as `a`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CharForm {
    Code,
    Char,
}

impl CharForm {
    pub fn cell(self, m: &mut Machine, c: char) -> Cell {
        match self {
            CharForm::Code => Cell::small(c as i64),
            CharForm::Char => m.atom(c.encode_utf8(&mut [0; 4])).cell(),
        }
    }

    pub fn list(self, m: &mut Machine, text: &str) -> Cell {
        if self == CharForm::Code {
            return m.codes(text);
        }
        let items: SmallVec<[Cell; 32]> = text.chars().map(|c| self.cell(m, c)).collect();
        m.list(&items)
    }

    #[inline(always)]
    pub fn character(self, m: &Machine, term: Cell) -> Option<char> {
        match (self, term.view()) {
            (CharForm::Code, View::Int(code)) => char::from_u32(code.try_into().ok()?),
            (CharForm::Char, View::Atom(atom)) => {
                let mut chars = m.text(atom).chars();
                chars.next().filter(|_| chars.next().is_none())
            }
            _ => None,
        }
    }

    pub fn expect(self, m: &mut Machine, term: Cell) -> Result<char> {
        self.character(m, term).ok_or_else(|| match (self, term.view()) {
            (CharForm::Char, _) => m.mismatch("character", term),
            (CharForm::Code, View::Int(_) | View::Big(_)) => {
                m.representation_error("character_code")
            }
            (CharForm::Code, _) => m.mismatch("integer", term),
        })
    }

    /// The text of a list, or `None` if its tail or one of its elements is unbound.
    pub fn partial_text(self, m: &mut Machine, list: Cell) -> Result<Option<String>> {
        if list.resolved().is_var() {
            return Ok(None);
        }
        let mut text = String::with_capacity(32);
        let (mut has_hole, mut wrong) = (false, None);
        let end = list.walk_list(|item| match self.character(m, item) {
            Some(c) => text.push(c),
            None if item.is_var() => has_hole = true,
            None => wrong = wrong.or(Some(item)),
        });
        if end == ListEnd::Improper {
            return Err(m.type_error("list", list));
        } else if let Some(wrong) = wrong {
            self.expect(m, wrong)?;
        }
        Ok((end == ListEnd::Nil && !has_hole).then_some(text))
    }

    pub fn text(self, m: &mut Machine, list: Cell) -> Result<String> {
        self.partial_text(m, list)?.ok_or_else(|| m.instantiation_error())
    }
}

#[inline]
pub fn atom_text(m: &Machine, term: Cell) -> Option<Rc<str>> {
    match term.view() {
        View::Atom(atom) => Some(m.shared_text(atom)),
        _ => None,
    }
}

#[inline]
pub fn expect_text(m: &mut Machine, term: Cell) -> Result<Rc<str>> {
    atom_text(m, term).ok_or_else(|| m.mismatch("atom", term))
}

/// The text of an atom, or `None` for a variable. Any other term is an error.
#[inline]
pub fn optional_text(m: &mut Machine, term: Cell) -> Result<Option<Rc<str>>> {
    (!term.is_var()).then(|| expect_text(m, term)).transpose()
}

/// The value of a non-negative integer, or `None` for a variable. Any other term is an error.
#[inline]
pub fn optional_count(m: &mut Machine, term: Cell) -> Result<Option<usize>> {
    if term.is_var() {
        return Ok(None);
    }
    let count = m.expect_integer(term)?;
    count.try_into().map(Some).map_err(|_| m.domain_error("not_less_than_zero", term))
}

pub fn number_text(term: Cell) -> Option<String> {
    match term.view() {
        View::Int(value) => Some(value.to_string()),
        View::Big(large) => Some(large.value().to_string()),
        View::Float(value) => Some(float_text(value)),
        _ => None,
    }
}

pub fn numeral(m: &mut Machine, value: &Numeral) -> Cell {
    match value {
        Numeral::Int(value) => m.big_integer(value),
        Numeral::Float(value) => m.float(*value),
    }
}

pub fn unify_atom(m: &mut Machine, term: Cell, text: &str) -> bool {
    let atom = m.transient_atom(text);
    m.unify(term, atom)
}

pub fn unify_integer(m: &mut Machine, term: Cell, value: i64) -> bool {
    let integer = m.integer(value);
    m.unify(term, integer)
}

pub fn atom_list(m: &mut Machine, texts: &[String]) -> Cell {
    let atoms: Vec<Cell> = texts.iter().map(|text| m.transient_atom(text)).collect();
    m.list(&atoms)
}

/// One item of a list of options: `name(value)`.
pub struct OptionTerm {
    pub whole: Cell,
    pub name: Rc<str>,
    pub value: Cell,
}

impl OptionTerm {
    /// Takes an option apart. A term of another shape raises a domain error for `domain`.
    pub fn of(m: &mut Machine, whole: Cell, domain: &str) -> Result<OptionTerm> {
        match whole.view() {
            View::Compound(term) if term.arity() == 1 => {
                Ok(OptionTerm { whole, name: m.shared_text(term.name), value: term.arg(0) })
            }
            View::Var => Err(m.instantiation_error()),
            _ => Err(m.domain_error(domain, whole)),
        }
    }

    pub fn list(m: &mut Machine, list: Cell, domain: &str) -> Result<Vec<OptionTerm>> {
        m.expect_list(list)?.into_iter().map(|item| OptionTerm::of(m, item, domain)).collect()
    }

    /// Looks the option's value up in `words`. Any other value raises a domain error for `domain`.
    pub fn choice<T: Copy>(&self, m: &mut Machine, domain: &str, words: &[(&str, T)]) -> Result<T> {
        let given = atom_text(m, self.value);
        match words.iter().find(|(word, _)| given.as_deref() == Some(word)) {
            Some(&(_, meaning)) => Ok(meaning),
            None if self.value.is_var() => Err(m.instantiation_error()),
            None => Err(m.domain_error(domain, self.whole)),
        }
    }

    pub fn boolean(&self, m: &mut Machine, domain: &str) -> Result<bool> {
        self.choice(m, domain, &[("true", true), ("false", false)])
    }
}
