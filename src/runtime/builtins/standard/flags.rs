//! Prolog flags.

use std::collections::BTreeMap;

use crate::base::syntax::{Dialect, DoubleQuotes};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, MAX_ARITY, Machine, Result, View};

builtins! { pub static ROWS;
    "current_prolog_flag"(Bind Any -> Atom, Bind Any -> Ground) Everywhere State Many
        = Rows(current);
    "set_prolog_flag"(Read Atom -> Atom, Read Nonvar -> Nonvar) Everywhere State One = Once(set);
}

/// The flags that a program may set, each with its possible values. The first value is the default.
const SETTABLE: &[(&str, &[&str])] = &[
    ("char_conversion", &["on", "off"]),
    ("debug", &["off", "on"]),
    ("double_quotes", &["codes", "chars", "atom"]),
    ("unknown", &["error", "fail", "warning"]),
    ("fileerrors", &["on", "off"]),
    ("quiet", &["off", "on", "error", "warning", "debug"]),
    ("read_hiord", &["off", "on"]),
    ("write_strings", &["off", "on"]),
    // Programs written for Ciao set these, and they change nothing.
    ("gc", &["on", "off"]),
    ("gc_trace", &["off", "on", "terse", "verbose"]),
    ("discontiguous_warnings", &["on", "off"]),
    ("multi_arity_warnings", &["on", "off"]),
    ("single_var_warnings", &["on", "off"]),
];

/// The value of a read-only flag.
#[derive(Clone, Copy)]
enum Fixed {
    /// An atom, and the values that the flag has on other systems. Setting the flag to any of these
    /// is a permission error, and to anything else a domain error.
    Word(&'static str, &'static [&'static str]),
    Integer(i64),
    Arguments,
}

const FIXED: &[(&str, Fixed)] = &[
    ("bounded", Fixed::Word("false", &["true"])),
    ("max_integer", Fixed::Integer(i64::MAX)),
    ("min_integer", Fixed::Integer(i64::MIN)),
    ("integer_rounding_function", Fixed::Word("toward_zero", &["down"])),
    ("max_arity", Fixed::Integer(MAX_ARITY as i64)),
    ("max_procedure_arity", Fixed::Integer(255)),
    ("character_escapes", Fixed::Word("iso", &["sicstus", "off"])),
    ("dialect", Fixed::Word("ciao", &[])),
    ("argv", Fixed::Arguments),
];

pub struct Flags {
    values: BTreeMap<&'static str, &'static str>,
    arguments: Vec<String>,
}

impl Flags {
    pub fn new(arguments: Vec<String>) -> Flags {
        Flags {
            values: SETTABLE.iter().map(|&(name, values)| (name, values[0])).collect(),
            arguments,
        }
    }

    /// The value of a settable flag.
    pub fn value(&self, name: &str) -> &'static str {
        self.values[name]
    }

    /// Sets a flag, and tells whether it takes that value. The flags that concern reading also
    /// change `dialect`.
    pub fn set(&mut self, name: &str, value: &str, dialect: &mut Dialect) -> bool {
        let Some(&(name, values)) = SETTABLE.iter().find(|row| row.0 == name) else { return false };
        let Some(value) = values.iter().find(|&&known| known == value) else { return false };
        self.values.insert(name, value);
        dialect.hiord = self.value("read_hiord") == "on";
        dialect.double_quotes = match self.value("double_quotes") {
            "chars" => DoubleQuotes::Chars,
            "atom" => DoubleQuotes::Atom,
            _ => DoubleQuotes::Codes,
        };
        true
    }
}

fn current(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let wanted = if args[0].is_var() { None } else { Some(m.expect_atom(args[0])?) };
    let wanted = wanted.map(|name| m.shared_text(name));
    let settable =
        m.host.state().flags.values.iter().map(|(&name, value)| (name, Fixed::Word(value, &[])));
    let mut flags: Vec<_> = FIXED.iter().copied().chain(settable).collect();
    flags.retain(|(name, _)| wanted.as_deref().is_none_or(|wanted| wanted == *name));
    if flags.is_empty() {
        return Err(m.domain_error("prolog_flag", args[0]));
    }
    let row = |(name, value)| {
        let value = match value {
            Fixed::Word(word, _) => m.atom(word).cell(),
            Fixed::Integer(value) => m.integer(value),
            Fixed::Arguments => {
                let arguments = m.host.state().flags.arguments.clone();
                super::text::atom_list(m, &arguments)
            }
        };
        vec![m.atom(name).cell(), value]
    };
    Ok(flags.into_iter().map(row).collect())
}

fn set(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[1].is_var() {
        return Err(m.instantiation_error());
    }
    let name = m.expect_atom(args[0])?;
    let name = m.shared_text(name);
    let word = super::text::atom_text(m, args[1]).unwrap_or_default();
    let state = m.host.state_mut();
    if state.flags.set(&name, &word, &mut state.dialect) {
        return Ok(true);
    }
    let is_in_domain = match FIXED.iter().find(|row| row.0 == &*name) {
        Some((_, Fixed::Word(own, others))) => *own == &*word || others.contains(&&*word),
        Some((_, Fixed::Integer(_))) => matches!(args[1].view(), View::Int(_) | View::Big(_)),
        Some((_, Fixed::Arguments)) => true,
        None if m.host.state().flags.values.contains_key(&*name) => false,
        None => return Err(m.domain_error("prolog_flag", args[0])),
    };
    if is_in_domain {
        return Err(m.permission_error("modify", "flag", args[0]));
    }
    let setting = m.compound(Atom::PLUS, args);
    Err(m.domain_error("flag_value", setting))
}
