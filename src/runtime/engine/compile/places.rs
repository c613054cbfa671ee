//! Where the live variables are, at one point of a block.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::step::Var;
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::stack::Slot;

/// Where a variable is: in a register, a slot or both. A variable in neither is a cut level that is
/// still that of the newest choice point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub reg: Option<Reg>,
    pub slot: Option<Slot>,
}

impl Place {
    pub const NEWEST_CHOICE: Place = Place { reg: None, slot: None };

    pub fn in_reg(reg: Reg) -> Place {
        Place { reg: Some(reg), slot: None }
    }
}

/// The places of the variables. One without a place does not exist yet. Several may share a
/// register.
#[derive(Clone, Default)]
pub struct Places {
    places: BTreeMap<Var, Place>,
    /// For each register, how many variables and pending alternatives need it.
    users: Vec<u32>,
    /// The variables that a call would lose, unless they have a slot too.
    volatile: BTreeSet<Var>,
    /// For each slot, how many variables are in it.
    slot_users: Vec<u32>,
    /// The slots that hold some variable.
    live_slots: FixedBitSet,
    pub has_frame: bool,
}

impl Places {
    pub fn get(&self, var: Var) -> Option<Place> {
        self.places.get(&var).copied()
    }

    pub fn set(&mut self, var: Var, place: Place) {
        self.remove(var);
        place.reg.into_iter().for_each(|reg| self.hold(reg));
        place.slot.into_iter().for_each(|slot| self.count_slot(slot, 1));
        if place.reg.map_or(place.slot.is_none(), |reg| !reg.is_constant()) {
            self.volatile.insert(var);
        }
        self.places.insert(var, place);
    }

    pub fn remove(&mut self, var: Var) {
        if let Some(place) = self.places.remove(&var) {
            place.reg.into_iter().for_each(|reg| self.release(reg));
            place.slot.into_iter().for_each(|slot| self.count_slot(slot, -1));
            self.volatile.remove(&var);
        }
    }

    fn count_slot(&mut self, slot: Slot, change: i32) {
        let index = slot.index();
        if self.slot_users.len() <= index {
            self.slot_users.resize(index + 1, 0);
            self.live_slots.grow(index + 1);
        }
        self.slot_users[index] = self.slot_users[index].wrapping_add_signed(change);
        self.live_slots.set(index, self.slot_users[index] > 0);
    }

    /// The variables in registers, and the levels that are still the newest.
    pub fn volatile(&self) -> Vec<(Var, Place)> {
        self.volatile.iter().map(|&var| (var, self.places[&var])).collect()
    }

    pub fn retain(&mut self, is_live: impl Fn(Var) -> bool) {
        let dead: Vec<Var> = self.places.keys().copied().filter(|&var| !is_live(var)).collect();
        dead.into_iter().for_each(|var| self.remove(var));
    }

    /// Frees the registers of the variables that are in the frame too.
    pub fn prefer_slots(&mut self) {
        for (var, place) in self.volatile() {
            if place.slot.is_some() {
                self.set(var, Place { reg: None, ..place });
            }
        }
    }

    /// The registers that hold variables, each once.
    pub fn registers(&self) -> Vec<Reg> {
        let mut regs: Vec<Reg> =
            self.volatile().into_iter().filter_map(|(_, place)| place.reg).collect();
        regs.sort();
        regs.dedup();
        regs
    }

    /// The slots that hold a variable, if there is a frame.
    pub fn live_slots(&self) -> Option<&FixedBitSet> {
        self.has_frame.then_some(&self.live_slots)
    }

    pub fn hold(&mut self, reg: Reg) {
        if let Some(index) = reg.index() {
            if self.users.len() <= index {
                self.users.resize(index + 1, 0);
            }
            self.users[index] += 1;
        }
    }

    pub fn release(&mut self, reg: Reg) {
        if let Some(index) = reg.index() {
            self.users[index] -= 1;
        }
    }

    pub fn is_free(&self, reg: Reg) -> bool {
        reg.index().is_some_and(|index| self.users.get(index).is_none_or(|&users| users == 0))
    }

    /// The free registers from the `first` on.
    pub fn free(&self, first: usize) -> impl Iterator<Item = Reg> {
        (first..).map(Reg::nth).filter(|&reg| self.is_free(reg))
    }
}
