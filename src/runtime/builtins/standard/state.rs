//! What a running program keeps outside its heap and its database.

use std::any::Any;

use super::flags::Flags;
use super::streams::{Console, Output, Streams};
use super::sub_atom::CharacterIndex;
use super::system::Environment;
use super::variable_numbers::VariableNumbers;
use crate::base::syntax::{CharConversions, Dialect, OpType};
use crate::runtime::engine::Host;

/// A running program's streams, flags, operators and environment.
pub struct ProgramState {
    pub(super) streams: Streams,
    pub(super) flags: Flags,
    /// The operators and syntax flags that `read/1` and `write/1` follow.
    pub(super) dialect: Dialect,
    /// The table of `char_conversion/2`.
    pub(super) conversions: CharConversions,
    pub(super) environment: Environment,
    /// The index of the last atom that `sub_atom/5` was given.
    pub(super) character_index: Option<CharacterIndex>,
    /// The counter of `new_atom/1`.
    pub(super) atoms_made: usize,
    pub(super) random: fastrand::Rng,
    pub(super) printed_variables: VariableNumbers,
    pub(super) traced_variables: VariableNumbers,
}

impl Host for ProgramState {
    fn unknown_fails(&self) -> bool {
        self.flags.value("unknown") != "error"
    }
}

const HOST: &str = "a machine that runs these built-ins is made with their state";

impl dyn Host {
    pub fn state(&self) -> &ProgramState {
        (self as &dyn Any).downcast_ref().expect(HOST)
    }

    pub fn state_mut(&mut self) -> &mut ProgramState {
        (self as &mut dyn Any).downcast_mut().expect(HOST)
    }
}

impl Default for ProgramState {
    fn default() -> ProgramState {
        ProgramState::new(Console::default(), Vec::new())
    }
}

impl ProgramState {
    /// The state in which a program starts. `arguments` become the flag `argv`.
    pub fn new(console: Console, arguments: Vec<String>) -> ProgramState {
        ProgramState {
            streams: Streams::new(console),
            flags: Flags::new(arguments),
            dialect: Dialect::default(),
            conversions: CharConversions::default(),
            environment: Environment::default(),
            character_index: None,
            atoms_made: 0,
            random: fastrand::Rng::with_seed(super::random::FIRST_SEED),
            printed_variables: VariableNumbers::default(),
            traced_variables: VariableNumbers::default(),
        }
    }

    /// Flushes every stream. The error says which output was lost.
    pub fn flush(&mut self) -> Result<(), String> {
        self.streams.flush_all(Output::flush)
    }

    /// Makes every later use of a file, a folder or a process an error.
    pub fn deny_files(&mut self) {
        self.environment.denial = Some(false.into());
    }

    /// Whether the program has tried something that [`ProgramState::deny_files`] forbids.
    pub fn has_asked_for_files(&self) -> bool {
        self.environment.denial.as_ref().is_some_and(|has_tried| has_tried.get())
    }

    /// Ends the last line of the standard output, if it is unfinished.
    pub fn start_line(&mut self) {
        self.streams.start_line();
    }

    /// Defines an operator. A declaration that `op/3` would refuse is ignored.
    pub fn define_operator(&mut self, priority: u16, kind: &str, name: &str) {
        if let Some(kind) = OpType::parse(kind) {
            _ = self.dialect.operators.define(priority, kind, name);
        }
    }

    /// Sets a Prolog flag. A setting that `set_prolog_flag/2` would refuse is ignored.
    pub fn set_flag(&mut self, name: &str, value: &str) {
        self.flags.set(name, value, &mut self.dialect);
    }
}
