//! What a running program keeps outside its heap and its database.

use std::collections::BTreeMap;

use super::flags::Flags;
use super::streams::{Console, Streams};
use super::sub_atom::CharacterIndex;
use super::system::Environment;
use super::variable_numbers::VariableNumbers;
use crate::base::syntax::{Dialect, OpType};

pub struct State {
    pub(super) streams: Streams,
    pub(super) flags: Flags,
    /// For `read/1` and `write/1`.
    pub(super) dialect: Dialect,
    pub(super) conversions: BTreeMap<char, char>,
    pub(super) environment: Environment,
    /// Of the last atom that `sub_atom/5` was given.
    pub(super) character_index: Option<CharacterIndex>,
    pub(super) atoms_made: usize,
    pub(super) random: fastrand::Rng,
    pub(super) printed_variables: VariableNumbers,
}

impl Default for State {
    fn default() -> State {
        State::new(Console::default(), Vec::new())
    }
}

impl State {
    /// `arguments` become the flag `argv`.
    pub fn new(console: Console, arguments: Vec<String>) -> State {
        State {
            streams: Streams::new(console),
            flags: Flags::new(arguments),
            dialect: Dialect::default(),
            conversions: BTreeMap::new(),
            environment: Environment::default(),
            character_index: None,
            atoms_made: 0,
            random: fastrand::Rng::with_seed(super::random::FIRST_SEED),
            printed_variables: VariableNumbers::default(),
        }
    }

    /// Writes out what every stream holds. The error says which output was lost.
    pub fn flush(&mut self) -> Result<(), String> {
        self.streams.flush_all()
    }

    /// From now on every use of a file or a folder is an error.
    pub fn deny_files(&mut self) {
        self.environment.denial = Some(false.into());
    }

    /// Whether the program has met that error.
    pub fn has_asked_for_files(&self) -> bool {
        self.environment.denial.as_ref().is_some_and(|has_tried| has_tried.get())
    }

    /// Ends the last line of the standard output, if it is unfinished.
    pub fn start_line(&mut self) {
        self.streams.start_line();
    }

    /// Ignores a declaration that `op/3` would refuse.
    pub fn define_operator(&mut self, priority: u16, kind: &str, name: &str) {
        if let Some(kind) = OpType::parse(kind) {
            _ = self.dialect.operators.define(priority, kind, name);
        }
    }

    /// Ignores a setting that `set_prolog_flag/2` would refuse.
    pub fn set_flag(&mut self, name: &str, value: &str) {
        self.flags.set(name, value, &mut self.dialect);
    }

    /// Whether a call to an undefined predicate fails, and raises no error.
    pub fn unknown_fails(&self) -> bool {
        self.flags.value("unknown") != "error"
    }
}
