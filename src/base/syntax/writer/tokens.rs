//! Appends tokens, with a space wherever two would otherwise read as one.

use std::fmt::Write;

use dashu_int::IBig;

use crate::base::syntax::chars::{AtomSpelling, push_quoted, spelling};
use crate::base::syntax::float_text;

pub(super) struct Tokens<'a> {
    out: &'a mut String,
    quoted: bool,
    last: AtomSpelling,
    /// Whether the last token was a prefix operator, which a parenthesis would turn into a functor.
    after_prefix: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(out: &'a mut String, quoted: bool) -> Tokens<'a> {
        Tokens { out, quoted, last: AtomSpelling::Solo, after_prefix: false }
    }

    pub fn len(&self) -> usize {
        self.out.len()
    }

    fn start(&mut self, next: AtomSpelling) {
        use AtomSpelling::*;
        if matches!((self.last, next), (Letters | Quoted, Letters | Quoted) | (Symbols, Symbols)) {
            self.out.push(' ');
        }
        (self.last, self.after_prefix) = (next, false);
    }

    pub fn punctuation(&mut self, text: &str) {
        self.start(AtomSpelling::Solo);
        self.out.push_str(text);
    }

    /// Writes an opening parenthesis that groups a term and must not be read as opening arguments.
    pub fn open_group(&mut self) {
        self.punctuation(if self.after_prefix { " (" } else { "(" });
    }

    pub fn atom(&mut self, name: &str) {
        let spelling = spelling(name);
        self.start(spelling);
        if self.quoted && spelling == AtomSpelling::Quoted {
            push_quoted(self.out, name, '\'');
        } else {
            self.out.push_str(name);
        }
    }

    pub fn prefix_operator(&mut self, name: &str) {
        self.atom(name);
        self.after_prefix = true;
    }

    /// Writes text that is never quoted, such as the name of a variable.
    pub fn verbatim(&mut self, text: &str) {
        self.start(spelling(text));
        self.out.push_str(text);
    }

    pub fn string(&mut self, text: &str) {
        self.start(AtomSpelling::Quoted);
        push_quoted(self.out, text, '"');
    }

    pub fn integer(&mut self, value: &IBig) {
        self.start_number(*value < IBig::ZERO);
        _ = match i64::try_from(value) {
            Ok(small) => write!(self.out, "{small}"),
            Err(_) => write!(self.out, "{value}"),
        };
    }

    pub fn float(&mut self, value: f64) {
        let text = float_text(value);
        self.start_number(text.starts_with('-'));
        self.out.push_str(&text);
    }

    fn start_number(&mut self, is_negative: bool) {
        self.start(if is_negative { AtomSpelling::Symbols } else { AtomSpelling::Letters });
        self.last = AtomSpelling::Letters;
    }
}
