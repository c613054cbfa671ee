//! Control that is decided at run time: goals that are terms, exceptions, signals and `findall/3`.

mod added;
pub mod cleanup;
pub mod closures;
pub mod counters;
pub(super) mod exceptions;
pub(super) mod findall;
mod generators;
pub mod goals;
mod interpreter;
mod query;
pub(super) mod shapes;
pub(super) mod signals;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{ArenaRef, Link, Pc};
use super::program::ModuleIndex;
use super::stack::ChoicePoint;
use super::{Atom, Cell, Machine};
use crate::base::Name;
use crate::base::ir::PredKey;

#[derive(Default)]
pub struct ControlState {
    pub bags: findall::Bags,
    pub cleanups: cleanup::Cleanups,
    pub exceptions: exceptions::Exceptions,
    targets: FxHashMap<goals::TargetKey, ArenaRef<goals::Target>>,
    /// The names of the everyday predicates among `targets`.
    everyday_targets: FxHashSet<PredKey>,
    /// The code of `call/N`, by module and number of extra arguments.
    meta_entries: FxHashMap<(ModuleIndex, Option<usize>), Link>,
    /// The code that the interpreter of bodies has for each construct, by the seal of its module.
    constructs: FxHashMap<(Atom, interpreter::Construct), Pc>,
    /// The module of the goal that has just entered a predicate which asks for it.
    caller: Option<ModuleIndex>,
    /// For two seals, whether the module of the first adds goals on behalf of that of the second.
    acts_for_owner: FxHashMap<(Atom, Atom), bool>,
    /// Whether a closure can be given a meta-argument, by its module, name and number of arguments.
    takes_added_goals: FxHashMap<(ModuleIndex, Name, usize), bool>,
}

impl ControlState {
    /// Makes the interpreter compile its constructs again.
    pub fn forget_constructs(&mut self) {
        self.constructs.clear();
    }

    /// Visits every cell that is held here. The pattern names each field, so that a new one is not
    /// overlooked.
    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        let ControlState {
            bags,
            cleanups,
            exceptions,
            targets,
            everyday_targets: _,
            constructs: _,
            meta_entries: _,
            caller: _,
            acts_for_owner: _,
            takes_added_goals: _,
        } = self;
        bags.blocks().for_each(&mut *visit);
        cleanups.unwound.iter().for_each(|stored| visit(stored.cells()));
        exceptions.visit_cells(visit);
        for &goals::TargetKey { qualifier, symbol, .. } in targets.keys() {
            visit(&[symbol, qualifier.map_or(symbol, Cell::from)]);
        }
    }
}

impl Machine {
    /// Cuts back to a choice point, and ends the `findall/3` calls and the properties that are
    /// newer than it.
    pub(super) fn unwind_to(&mut self, choice: ChoicePoint) {
        self.memory.cut(choice);
        self.control.bags.discard_from(choice);
        self.end_properties_above(choice);
        self.guards.vouched = None;
    }

    /// An integer that is the same at two moments exactly when no choice point was left between.
    pub fn choice_level(&self) -> Cell {
        Cell::small((self.memory.choice.level().bits() - self.memory.stack_start as u64) as i64 / 8)
    }
}
