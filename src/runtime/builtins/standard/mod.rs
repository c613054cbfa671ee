//! The built-ins of the standard library: text, streams, flags and the operating system.

mod atoms;
mod bags;
mod characters;
mod flags;
mod format;
mod grammar;
mod lists;
mod operators;
mod random;
mod read;
mod state;
mod stream_control;
mod stream_properties;
mod streams;
mod sub_atom;
mod system;
mod text;
mod variable_numbers;
mod write;

pub use read::parse_goal;
pub use state::ProgramState;
pub use streams::Console;
pub use write::{aside, show};

use super::Builtin;

pub static TABLES: &[&[Builtin]] = &[
    atoms::ROWS,
    bags::ROWS,
    characters::ROWS,
    flags::ROWS,
    format::ROWS,
    grammar::ROWS,
    lists::ROWS,
    operators::ROWS,
    random::ROWS,
    read::ROWS,
    stream_control::ROWS,
    stream_properties::ROWS,
    sub_atom::ROWS,
    system::CHILD_ROWS,
    system::FILE_ROWS,
    system::PROCESS_ROWS,
    write::ROWS,
];
