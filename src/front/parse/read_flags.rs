//! Operators, conversions and flags: the directives that change how the rest of the text is read.

use super::loader::Loader;
use super::module::FileKind;
use super::terms::{as_atom, as_list, as_natural, build, is_atom};
use crate::base::Name;
use crate::base::syntax::{Ast, CharConversions, Dialect, DoubleQuotes, OpType, Sentence};

/// The operators and flags in force at the current point of the text.
pub(super) struct ReadFlags {
    pub dialect: Dialect,
    pub warns_of_singletons: bool,
    pub warns_of_discontiguous: bool,
    conversions: CharConversions,
    /// The flag `char_conversion`.
    converts: bool,
    /// The values that `push_prolog_flag` has put aside.
    saved: Vec<(Name, &'static str)>,
}

impl Default for ReadFlags {
    fn default() -> ReadFlags {
        ReadFlags {
            dialect: Dialect::default(),
            warns_of_singletons: true,
            warns_of_discontiguous: true,
            conversions: CharConversions::default(),
            converts: true,
            saved: Vec::new(),
        }
    }
}

const QUOTES: [(&str, DoubleQuotes); 3] =
    [("codes", DoubleQuotes::Codes), ("chars", DoubleQuotes::Chars), ("atom", DoubleQuotes::Atom)];

impl ReadFlags {
    /// The table of `char_conversion`, if it is in force and changes any character.
    pub fn conversions(&self) -> Option<&CharConversions> {
        Some(&self.conversions).filter(|table| self.converts && table.changed().next().is_some())
    }

    fn switch(&mut self, flag: Name) -> Option<&mut bool> {
        match flag.as_str() {
            "read_hiord" => Some(&mut self.dialect.hiord),
            "char_conversion" => Some(&mut self.converts),
            "single_var_warnings" => Some(&mut self.warns_of_singletons),
            "discontiguous_warnings" => Some(&mut self.warns_of_discontiguous),
            _ => None,
        }
    }

    /// The value of a flag that affects reading, or `None` for any other flag.
    fn get(&mut self, flag: Name) -> Option<&'static str> {
        if flag == "double_quotes" {
            return QUOTES
                .iter()
                .find(|(_, q)| *q == self.dialect.double_quotes)
                .map(|(name, _)| *name);
        }
        self.switch(flag).map(|is_on| if *is_on { "on" } else { "off" })
    }

    /// Sets a flag that affects reading, and returns whether the value is valid for it.
    fn set(&mut self, flag: Name, value: &str) -> bool {
        if let Some(is_on) = self.switch(flag) {
            *is_on = value == "on";
            // Programs for SWI-Prolog turn conversion off with `false`.
            return value == "on"
                || value == "off"
                || (flag == "char_conversion" && value == "false");
        }
        if flag != "double_quotes" {
            return true;
        }
        let quotes = QUOTES.iter().find(|(name, _)| *name == value);
        quotes.inspect(|(_, quotes)| self.dialect.double_quotes = *quotes).is_some()
    }
}

impl Loader<'_> {
    pub fn operator(&mut self, priority: &Ast, kind: &Ast, names: &Ast) {
        let Some(number) = as_natural(priority).and_then(|number| u16::try_from(number).ok())
        else {
            return self.invalid(priority, "the priority of an operator lies between 0 and 1200");
        };
        let Some((kind, op_type)) =
            as_atom(kind).and_then(|k| Some((k, OpType::parse(k.as_str())?)))
        else {
            return self
                .invalid(kind, "the type of an operator is xfx, xfy, yfx, fx, fy, xf or yf");
        };
        for written in as_list(names).unwrap_or(std::slice::from_ref(names)) {
            let Some(name) = as_atom(written) else {
                self.invalid(written, "the name of an operator must be an atom");
                continue;
            };
            if let Err(error) =
                self.read_flags.dialect.operators.define(number, op_type, name.as_str())
            {
                self.invalid(written, &error.to_string());
            } else if self.module.features.runtime_ops {
                self.module.runtime_operators.push((number, kind, name));
            }
        }
    }

    pub fn convert_char(&mut self, from: &Ast, to: &Ast) {
        let as_char = |ast: &Ast| as_atom(ast)?.as_str().parse::<char>().ok();
        match (as_char(from), as_char(to)) {
            (Some(from), Some(to)) => self.read_flags.conversions.set(from, to),
            (None, _) => self.invalid(from, "expected an atom of one character"),
            (_, None) => self.invalid(to, "expected an atom of one character"),
        }
    }

    pub fn set_flag(&mut self, flag: &Ast, value: &Ast, sentence: &Sentence) {
        let Some(name) = as_atom(flag) else {
            return self.invalid(flag, "the name of a flag must be an atom");
        };
        let setting = as_atom(value);
        let is_for_reading = self.read_flags.get(name).is_some();
        if is_for_reading && !setting.is_some_and(|value| self.read_flags.set(name, value.as_str()))
        {
            return self.invalid(value, &format!("the flag `{name}` cannot have this value"));
        }
        match (name.as_str(), setting) {
            ("double_quotes" | "unknown", Some(setting)) => {
                self.module.runtime_flags.retain(|(earlier, _)| *earlier != name);
                self.module.runtime_flags.push((name, setting));
            }
            ("read_curly_blocks" | "read_postfix_blocks" | "read_string_data_type", _)
                if !is_atom(value, "off") =>
            {
                self.note_translation(flag.span)
            }
            ("read_curly_blocks" | "read_postfix_blocks" | "read_string_data_type", _) => {}
            // Ciao has further flags for its compiler, which mean nothing here.
            ("multi_arity_warnings" | "unused_pred_warnings" | "character_escapes", _) => {}
            _ if self.module.kind == FileKind::Plain
                && (!is_for_reading || name == "char_conversion") =>
            {
                let term = build("set_prolog_flag", vec![flag.clone(), value.clone()], flag.span);
                self.directive_goals.push(Sentence { term, var_names: sentence.var_names.clone() });
            }
            _ => {}
        }
    }

    pub fn push_flag(&mut self, flag: &Ast, value: &Ast, sentence: &Sentence) {
        let current = as_atom(flag).and_then(|name| Some((name, self.read_flags.get(name)?)));
        self.read_flags.saved.extend(current);
        self.set_flag(flag, value, sentence);
    }

    pub fn pop_flag(&mut self, flag: &Ast, sentence: &Sentence) {
        let saved = &mut self.read_flags.saved;
        if let Some(at) = saved.iter().rposition(|(name, _)| as_atom(flag) == Some(*name)) {
            let (_, value) = saved.remove(at);
            self.set_flag(flag, &build(value, Vec::new(), flag.span), sentence);
        }
    }
}
