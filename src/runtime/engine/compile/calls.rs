//! Generates calls: the frame, the arguments and the jump.

use super::generate::Generator;
use super::places::{Place, Places};
use super::step::{Operand, Var};
use crate::runtime::engine::Cell;
use crate::runtime::engine::code::control::{Call, Execute, NotedExecute};
use crate::runtime::engine::code::moves::{
    Allocate, Load, Move, NewKeptVariable, NewVariable, Store,
};
use crate::runtime::engine::code::waiting::MergeWaiting;
use crate::runtime::engine::code::{Arena, ArenaRef, Link, with_array};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::profile::{Account, Event};
use crate::runtime::engine::stack::{Resumption, Slot, Waiting};

/// Emits a list of pairs as instructions of up to four pairs each.
macro_rules! emit_in_groups {
    ($generator:expr, $instruction:ident, $pairs:expr) => {
        for group in $pairs.chunks(4) {
            with_array!(group, [1 2 3 4], |pairs| {
                $generator.assembler.emit($instruction(pairs));
            }, else unreachable!("a group has one to four pairs"));
        }
    };
}

pub fn resumption(arena: &mut Arena, places: &Places, kind: Resumption) -> ArenaRef<Resumption> {
    let slots = places.live_slots().map(|bits| arena.slice(bits.as_slice()));
    arena.one(Resumption { slots, ..kind })
}

impl Generator<'_> {
    pub fn call(
        &mut self,
        entry: Link,
        (site, waits): (Option<Cell>, Option<bool>),
        args: &[Operand],
        is_last: bool,
    ) {
        for &arg in args {
            if arg.as_var().and_then(|var| self.places.get(var)) == Some(Place::NEWEST_CHOICE) {
                self.input(arg);
            }
        }
        if !is_last {
            self.store_live();
        }
        let noted = is_last.then(|| self.site_to_note()).flatten();
        self.put_arguments(args, site.filter(|_| noted.is_none()));
        let arity = args.len() as u32;
        if is_last {
            let assembler = &mut self.assembler;
            let call = match (noted, self.places.has_frame) {
                (None, true) => assembler.emit_call(Execute::<true> { entry, arity }),
                (None, false) => assembler.emit_call(Execute::<false> { entry, arity }),
                (Some(site), true) => {
                    assembler.emit_call(NotedExecute::<true> { entry, arity, site })
                }
                (Some(site), false) => {
                    assembler.emit_call(NotedExecute::<false> { entry, arity, site })
                }
            };
            self.note_call(call, true);
        } else {
            self.retire(args);
            self.places.prefer_slots();
            let site = self.site.and_then(|var| self.places.get(var)?.slot);
            let waiting = site.zip(waits).map(|(site, is_counted)| Waiting { site, is_counted });
            let arena = &mut self.machine.code.arena;
            let kind =
                Resumption { waiting, is_tentative: self.map.is_tentative, ..Resumption::PLAIN };
            let resumption = resumption(arena, &self.places, kind);
            if let Some(waiting) = waiting {
                let terms = resumption.live_slots().filter(|&slot| slot != waiting.site);
                let terms = arena.slice(&Vec::from_iter(terms));
                self.assembler.emit(MergeWaiting { own: resumption, terms, waiting });
            }
            let call = self.assembler.emit_call(Call { entry, arity, resumption });
            self.note_call(call, false);
            if let Some((profiler, owner)) =
                self.machine.profiler.as_mut().zip(self.machine.code.owner)
            {
                self.assembler.emit(profiler.report(Event::Return, Account::Predicate(owner)));
            }
        }
    }

    /// Puts each live cut level that is only known to be the newest choice point's in a register,
    /// before a newer one can be made.
    pub fn save_levels(&mut self) {
        for (var, place) in self.places.volatile() {
            if place == Place::NEWEST_CHOICE && self.is_live(var) {
                self.input(var.into());
            }
        }
    }

    /// Makes sure of a frame that holds every variable that is needed after the current step.
    pub fn store_live(&mut self) {
        self.save_levels();
        let mut unstored = self.places.volatile();
        unstored.retain(|&(var, place)| place.slot.is_none() && self.is_live(var));
        self.reserve(unstored.len());
        if !self.places.has_frame {
            self.places.has_frame = true;
            self.allocations.push(self.assembler.emit(Allocate { cells: 0 }));
        }
        self.store(unstored.into_iter().map(|(var, _)| var));
    }

    /// Puts each variable in its own slot.
    pub fn store(&mut self, vars: impl Iterator<Item = Var>) {
        let mut stores = Vec::new();
        for var in vars {
            let slot = self.slot(var);
            if self.places.get(var).is_none_or(|place| place.slot != Some(slot)) {
                let reg = self.input(var.into());
                self.places.set(var, Place { reg: Some(reg), slot: Some(slot) });
                stores.push((reg, slot));
            }
        }
        emit_in_groups!(self, Store, stores);
    }

    pub fn slot(&mut self, var: Var) -> Slot {
        Slot::nth(self.slots.insert_full(var).0)
    }

    fn put_arguments(&mut self, args: &[Operand], site: Option<Cell>) {
        let (mut moves, mut loads, mut new) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &arg) in args.iter().enumerate() {
            let to = Reg::nth(index);
            match arg.as_var().map(|var| (var, self.places.get(var))) {
                Some((var, None)) => new.push((var, to)),
                Some((_, Some(Place { reg: None, slot: Some(slot) }))) => loads.push((slot, to)),
                _ => moves.push((self.input(arg), to)),
            }
        }
        moves.extend(site.map(|site| (self.machine.constant(site), Reg::SITE)));
        self.move_all(moves);
        emit_in_groups!(self, Load, loads);
        for (var, to) in new {
            if let Some(Place { reg: Some(first), .. }) = self.places.get(var) {
                self.assembler.emit(Move([(first, to)]));
                continue;
            }
            let slot = self.is_live(var).then(|| self.slot(var));
            match slot {
                Some(slot) => _ = self.assembler.emit(NewKeptVariable(to, slot)),
                None => _ = self.assembler.emit(NewVariable(to)),
            }
            self.places.set(var, Place { reg: Some(to), slot });
        }
    }

    /// Emits moves between registers that take effect as if all at once.
    pub fn move_all(&mut self, mut pending: Vec<(Reg, Reg)>) {
        pending.retain(|(from, to)| from != to);
        let targets: Vec<Reg> = pending.iter().map(|&(_, to)| to).collect();
        let mut ordered = Vec::new();
        while !pending.is_empty() {
            let is_read = |reg: Reg| pending.iter().any(|&(from, _)| from == reg);
            if let Some(ready) = pending.iter().position(|&(_, to)| !is_read(to)) {
                ordered.push(pending.remove(ready));
                continue;
            }
            // Only cycles are left. Saving one source opens its cycle.
            let mut free = self.places.free(self.first_scratch);
            let spare = free.find(|reg| !targets.contains(reg)).expect("registers are unbounded");
            ordered.push((pending[0].0, spare));
            pending[0].0 = spare;
        }
        emit_in_groups!(self, Move, ordered);
    }
}
