//! Terms as text that the target reads back unchanged.
//!
//! Our own writer relies on our operators and classes of characters, which are not the target's.
//! This one keeps to the notation that Prolog systems agree on, and quotes or brackets the rest.

use std::fmt::Write;

use super::target::{Target, TargetSystem};
use crate::base::Name;
use crate::base::ir::{Symbol, Term};
use crate::base::syntax::{OpType, Operators, float_text};

/// The functors that are written between their arguments. Every target gives them ISO's priorities.
const INFIX: [&str; 33] = [
    ":-", ";", "->", ",", "=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "=..", "is", "=:=",
    "=\\=", "<", "=<", ">", ">=", "+", "-", "/\\", "\\/", "*", "/", "//", "rem", "mod", "<<", ">>",
    "**", "^",
];

const ARGUMENT: u16 = 999;
/// The priority of `=`. Operators from this priority up stand between spaces.
const COMPARISON: u16 = 700;
/// The priority given to `Module:Term` and to negative numbers. Systems differ on how these combine
/// with arithmetic operators, so there they get parentheses.
const BELOW_COMPARISON: u16 = COMPARISON - 1;

/// An infix operator, with the highest priorities that its operands may have.
struct Infix<'a> {
    name: &'a str,
    priority: u16,
    left: u16,
    right: u16,
}

const COLON: Infix<'_> = Infix { name: ":", priority: BELOW_COMPARISON, left: 0, right: 0 };

impl Infix<'_> {
    fn named(name: &str) -> Option<Infix<'_>> {
        if name == COLON.name {
            return Some(COLON);
        }
        let op = Operators::standard().infix(name).filter(|_| INFIX.contains(&name))?;
        let limit = |associative| op.priority - u16::from(op.kind != associative);
        let (left, right) = (limit(OpType::Yfx), limit(OpType::Xfy));
        Some(Infix { name, priority: op.priority, left, right })
    }
}

/// Appends terms to `out`.
pub struct TermWriter<'a> {
    pub system: &'a TargetSystem,
    /// The name of each variable, by its index.
    pub variable_names: &'a [Name],
    pub out: &'a mut String,
}

impl TermWriter<'_> {
    /// Writes a term so that it can stand as a head, a goal or an argument.
    pub fn term(&mut self, term: &Term) {
        self.operand(term, ARGUMENT);
    }

    /// Writes a term that may stand next to an operator, in parentheses if its priority exceeds
    /// `limit`.
    fn operand(&mut self, term: &Term, limit: u16) {
        match term {
            Term::Var(var) => self.out.push_str(self.variable_names[var.index()].as_str()),
            Term::Int(value) => self.number(&value.to_string(), limit),
            Term::Float(value) => self.number(&float(self.system.target, value.get()), limit),
            Term::App(symbol @ Symbol { owner: Some(module), .. }, args) => {
                let goal = Term::App(Symbol { owner: None, ..*symbol }, args.clone());
                self.infix(&COLON, &Term::atom(module.name()), &goal, limit);
            }
            Term::App(symbol, args) => self.application(symbol.name, args, limit),
            Term::List(items, tail) => self.list(items, tail),
            Term::Closure(_) => unreachable!("closures are translated to qualified goals"),
        }
    }

    fn argument(&mut self, term: &Term) {
        match term {
            Term::App(Symbol { name, arity: 0, owner: None }, _) => self.name(*name),
            _ => self.term(term),
        }
    }

    fn arguments(&mut self, terms: &[Term]) {
        for (index, term) in terms.iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            self.argument(term);
        }
    }

    fn grouped_if(&mut self, is_grouped: bool, write: impl FnOnce(&mut Self)) {
        self.out.push_str(if is_grouped { "(" } else { "" });
        write(self);
        self.out.push_str(if is_grouped { ")" } else { "" });
    }

    fn number(&mut self, text: &str, limit: u16) {
        let is_grouped = text.starts_with('-') && limit < BELOW_COMPARISON;
        self.grouped_if(is_grouped, |writer| writer.out.push_str(text));
    }

    fn application(&mut self, name: Name, args: &[Term], limit: u16) {
        match (name.as_str(), args) {
            // A symbolic atom that is no operator would still merge with one, or with a full stop.
            (text, []) => self
                .grouped_if(is_symbolic(text) || self.system.may_be_operator(name), |writer| {
                    writer.name(name)
                }),
            (".", [head, tail]) => self.list(std::slice::from_ref(head), tail),
            ("{}", [inner]) => {
                self.out.push('{');
                self.operand(inner, 1200);
                self.out.push('}');
            }
            (text, [left, right]) if let Some(operator) = Infix::named(text) => {
                self.infix(&operator, left, right, limit);
            }
            _ => {
                self.name(name);
                self.grouped_if(true, |writer| writer.arguments(args));
            }
        }
    }

    fn infix(&mut self, operator: &Infix<'_>, left: &Term, right: &Term, limit: u16) {
        let Infix { name, priority, .. } = *operator;
        let is_spaced = priority >= COMPARISON || !is_symbolic(name);
        self.grouped_if(priority > limit, |writer| {
            writer.operand(left, operator.left);
            writer.out.push_str(if is_spaced && name != "," { " " } else { "" });
            writer.out.push_str(name);
            let end = writer.out.len();
            writer.out.push_str(if is_spaced { " " } else { "" });
            writer.operand(right, operator.right);
            if writer.out[end..].starts_with(is_symbol_char) {
                writer.out.insert(end, ' ');
            }
        });
    }

    fn list(&mut self, items: &[Term], tail: &Term) {
        let is_proper = *tail == Term::nil();
        if is_proper && let Some(text) = items.iter().map(ascii_char).collect::<Option<String>>() {
            return self.quoted(&text, '"');
        }
        self.out.push('[');
        self.arguments(items);
        if !is_proper {
            self.out.push('|');
            self.argument(tail);
        }
        self.out.push(']');
    }

    /// Writes an atom or a functor's name. Only ASCII names go without quotes: whether another
    /// character is a letter, a capital or a symbol depends on the system.
    pub fn name(&mut self, name: Name) {
        let text = name.as_str();
        let is_word = text.starts_with(|c: char| c.is_ascii_lowercase())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_plain_symbol =
            is_symbolic(text) && !text.contains("/*") && (text == "=.." || !text.contains('.'));
        if is_word || is_plain_symbol || matches!(text, "!" | ";" | "[]" | "{}") {
            self.out.push_str(text);
        } else {
            self.quoted(text, '\'');
        }
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.out.push(quote);
        for c in text.chars() {
            match c {
                '\n' => self.out.push_str("\\n"),
                '\t' => self.out.push_str("\\t"),
                '\\' => self.out.push_str("\\\\"),
                // An atom of Ciao's cannot hold NUL, so it gets a backslash and a zero instead.
                '\0' if self.system.target == Target::Ciao => self.out.push_str("\\\\0"),
                _ if c == quote => self.out.extend([c, c]),
                _ if matches!(c, ' '..='~') || c.is_alphanumeric() => self.out.push(c),
                _ => _ = write!(self.out, "\\x{:X}\\", u32::from(c)),
            }
        }
        self.out.push(quote);
    }
}

/// Whether `c` is one of ISO's graphic characters. The back quote, which is one here and on Ciao,
/// opens quoted text on SWI-Prolog.
fn is_symbol_char(c: char) -> bool {
    "#$&*+-./:<=>?@\\^~".contains(c)
}

fn is_symbolic(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_symbol_char)
}

/// The character of a code that may be written in double quotes. Ciao reads such text as bytes, so
/// only ASCII qualifies.
fn ascii_char(code: &Term) -> Option<char> {
    let Term::Int(code) = code else { return None };
    Some(char::from(u8::try_from(code).ok()?)).filter(|c| matches!(c, ' '..='~' | '\t' | '\n'))
}

fn float(target: Target, value: f64) -> String {
    match target {
        Target::Swi if value.is_nan() => "1.5NaN".into(),
        Target::Swi if value == f64::INFINITY => "1.0Inf".into(),
        Target::Swi if value == f64::NEG_INFINITY => "-1.0Inf".into(),
        Target::Swi | Target::Ciao => float_text(value),
    }
}
