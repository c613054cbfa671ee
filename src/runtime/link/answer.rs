//! The values of a goal's variables, as text.

use super::abridged::{Abridged, abridged};
use crate::runtime::builtins::standard::show;
use crate::runtime::engine::{Cell, Machine};

/// The most characters of a value in a short answer.
const VALUE_WIDTH: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerLength {
    Short,
    Whole,
}

#[derive(Debug, Default)]
pub struct Bindings {
    /// Each named variable with its value. A variable whose name starts with `_` is left out, and so
    /// is one that is still unbound, unless it has become the same as an earlier one.
    pub values: Vec<(String, String)>,
    /// Whether `...` stands for a part of some value.
    pub is_cut: bool,
}

/// `template` is the list of the values of the variables with these names.
pub(super) fn bindings(
    machine: &Machine,
    template: Cell,
    names: &[String],
    length: AnswerLength,
) -> Bindings {
    let mut values = Vec::new();
    template.walk_list(|value| values.push(value));
    let pairs = || values.iter().copied().zip(names.iter().map(String::as_str));
    let mut unbound: Vec<(Cell, &str)> = Vec::new();
    for (value, name) in pairs().filter(|(value, _)| value.is_var()) {
        if unbound.iter().all(|&(earlier, _)| earlier != value) {
            unbound.push((value, name));
        }
    }
    let mut bindings = Bindings::default();
    for (value, name) in pairs().filter(|pair| !unbound.contains(pair) && !pair.1.starts_with('_'))
    {
        let Abridged { text, is_cut } = match length {
            AnswerLength::Short => abridged(machine, value, &unbound, VALUE_WIDTH),
            AnswerLength::Whole => {
                Abridged { text: show(machine, value, &unbound, None), is_cut: false }
            }
        };
        bindings.values.push((name.into(), text));
        bindings.is_cut |= is_cut;
    }
    bindings
}
