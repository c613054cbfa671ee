//! The built-ins that are close to the machine: control, terms, arithmetic and the database.

mod comparison;
mod control;
mod database;
mod numbers;
mod statistics;
mod structure;

use super::Builtin;

pub static TABLES: &[&[Builtin]] = &[
    comparison::ROWS,
    control::ROWS,
    database::ROWS,
    numbers::ROWS,
    statistics::ROWS,
    structure::ROWS,
];
