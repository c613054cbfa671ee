//! Instrumented objects as Prolog modules for another system.
//!
//! Each entry of a predicate that has checks becomes a predicate of its own, and each state of a
//! type automaton a test. What the program reaches of the standard library is written out too, so
//! that only built-ins have to be mapped to the target's. A closure becomes `Module:Goal`.

mod arithmetic;
mod clauses;
mod computed;
mod file;
mod goals;
mod layout;
mod names;
mod scope;
mod syntax;
mod target;
mod types;
mod unit;

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;

pub use self::file::HEADER_PREFIX;
use self::names::TargetNames;
pub use self::target::Target;
use self::target::TargetSystem;
use self::unit::{Unit, Worklist};
use crate::base::ir::{Entry, PredId, PredKey};
use crate::base::object::Object;
use crate::base::{ModuleId, Name};

pub struct Emitted {
    /// File names and their texts.
    pub files: Vec<(String, String)>,
    pub missing_builtins: Vec<MissingBuiltin>,
}

/// A built-in that the program needs and the target does not have, or a functor that the target
/// cannot represent.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct MissingBuiltin {
    /// The call in the user's text from which the built-in is reached, or the clause that holds the
    /// functor.
    pub origin: UserCall,
    pub builtin: PredKey,
}

/// A call in one of the user's modules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct UserCall {
    pub file: Name,
    pub line: u32,
    /// The predicate that is called there.
    pub called: PredKey,
}

/// The names that a predicate's clauses give their variables. Objects do not keep them.
pub type VariableNames<'a> = &'a dyn Fn(PredId) -> Vec<Vec<Name>>;

/// Translates a program for `target`. `objects` must include every module that one of them imports.
pub fn emit(objects: &[Arc<Object>], variable_names: VariableNames<'_>, target: Target) -> Emitted {
    let system = TargetSystem::new(target);
    let names = TargetNames::new(objects, &system);
    let mut units: IndexMap<ModuleId, Unit<'_>> = (objects.iter())
        .map(|object| (object.linkage.module, Unit::new(object, &names, &system, variable_names)))
        .collect();
    let users: Vec<ModuleId> = units.keys().copied().filter(|id| !id.is_standard()).collect();

    let symbols = computed::data_symbols(objects);
    let mut worklist = Worklist::default();
    users.iter().for_each(|id| units[id].translate_roots(&symbols, &mut worklist));
    translate_needed(&mut units, &mut worklist);
    let missing_builtins: BTreeSet<MissingBuiltin> =
        std::mem::take(&mut worklist.missing_builtins).into_iter().collect();

    // A name among the data may never be called, so what only such a name reaches is no error.
    users.iter().for_each(|id| units[id].translate_computed_goals(&symbols, &mut worklist));
    translate_needed(&mut units, &mut worklist);

    let mut files = file::texts(&units);
    files.push((format!("{}.pl", target::RUNTIME), system.runtime));
    Emitted { files, missing_builtins: missing_builtins.into_iter().collect() }
}

fn translate_needed(units: &mut IndexMap<ModuleId, Unit<'_>>, worklist: &mut Worklist) {
    while let Some((PredId { module, key }, entry, origin)) = worklist.entries.pop_front() {
        units[&module].translate_entry(key, entry, origin, worklist);
    }
}

/// The order in which a predicate's entries are written: from the outside in.
const ENTRIES: [Entry; 5] =
    [Entry::Outer, Entry::OuterProved, Entry::Inner, Entry::InnerProved, Entry::Body];
