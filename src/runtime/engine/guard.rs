//! The guards of modules whose shallow checks rest on it that no other code can reach an output.
//!
//! The test walks the call's other arguments. A walk may be of any length, but together they must
//! stay in proportion to the program's own work. Past that the guard trips, and remembered deep
//! checks take over, which then cost less.

use std::cell::Cell as Shared;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::code::{Cpu, Flow, Instruction};
use super::stack::ScopeKind;
use super::{Cell, Machine, Result};
use crate::base::ModuleId;

/// How many steps of a walk each call of the program pays for.
const STEPS_PER_CALL: u64 = 8;
/// A guard trips when it owes more than this many of its longest walks, and `FREE_STEPS`. So one
/// large term never trips it, nor do the tests of the calls that are made inside the call for it.
const MOST_WALKS_OWED: u64 = 8;
const FREE_STEPS: u64 = 100_000;

#[derive(Default)]
pub struct Guards {
    all: IndexMap<ModuleId, Guard, FxBuildHasher>,
    /// The guard whose test the call that is being made is known to pass. Whatever stops that call
    /// from getting to its test has to clear this.
    pub vouched: Option<Cell>,
    /// Whether `intercept/3` may have been called. Until then no choice point holds a handler.
    pub may_have_handlers: bool,
}

#[derive(Default)]
struct Guard {
    is_tripped: Rc<Shared<bool>>,
    /// The steps of walks that no call has paid for yet.
    debt: u64,
    longest_walk: u64,
    /// The machine's count of calls at the latest walk.
    calls: u64,
}

/// Tests that a guard has not tripped.
#[derive(Clone, Copy)]
pub struct IsIntact(*const Shared<bool>);

impl Instruction for IsIntact {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        // SAFETY: the flag belongs to the machine that runs this code, which never drops a guard.
        (!unsafe { &*self.0 }.get()).into()
    }
}

impl Guards {
    /// The operand by which [`test`] and [`vouch`] know a module's guard.
    pub fn operand(&mut self, module: ModuleId) -> Cell {
        let entry = self.all.entry(module);
        let index = entry.index();
        entry.or_default();
        Cell::small(index as i64)
    }

    pub fn is_intact(&mut self, module: ModuleId) -> IsIntact {
        IsIntact(Rc::as_ptr(&self.all.entry(module).or_default().is_tripped))
    }

    fn of(&mut self, operand: Cell) -> &mut Guard {
        &mut self.all[operand.small_value() as usize]
    }
}

impl Guard {
    /// Whether another walk is within the budget, now that the machine has made so many calls.
    fn can_afford_walk(&mut self, calls: u64) -> bool {
        let paid = (calls - std::mem::replace(&mut self.calls, calls)) * STEPS_PER_CALL;
        self.debt = self.debt.saturating_sub(paid);
        self.debt <= FREE_STEPS + MOST_WALKS_OWED * self.longest_walk
    }
}

pub fn vouch(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    machine.guards.vouched = Some(args[0]);
    Ok(true)
}

/// Trips a guard unless its test passes. The arguments are those of [`GuardGoal::Test`].
///
/// [`GuardGoal::Test`]: crate::base::ir::GuardGoal::Test
pub fn test(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (outputs, calls) = (args[1], machine.calls());
    let is_vouched = machine.guards.vouched.take() == Some(args[0]);
    let is_tripped = &machine.guards.of(args[0]).is_tripped;
    args[2].walk_list(|output| is_tripped.set(is_tripped.get() || !output.is_var()));
    if is_vouched || is_tripped.get() {
        return Ok(true);
    }
    let mut unbound = SmallVec::<[Cell; 4]>::new();
    let mut others = SmallVec::<[Cell; 4]>::from_elem(args[3], 1);
    outputs.walk_list(|output| match output.is_var() && !unbound.contains(&output) {
        true => unbound.push(output),
        false => others.push(output),
    });
    if unbound.is_empty() {
        return Ok(true);
    }
    let mut steps = 0;
    let passes = machine.guards.of(args[0]).can_afford_walk(calls)
        && !machine.can_reach(&others, &unbound, &mut steps);
    machine.checks.steps += steps;
    let guard = machine.guards.of(args[0]);
    (guard.debt, guard.longest_walk) = (guard.debt + steps, guard.longest_walk.max(steps));
    guard.is_tripped.set(!passes);
    Ok(true)
}

impl Machine {
    /// Whether code that is given the terms can reach one of the variables, by itself or by sending
    /// a signal. A catcher does not count: it runs only once the bindings are undone.
    fn can_reach(&self, terms: &[Cell], variables: &[Cell], steps: &mut u64) -> bool {
        let choices = self.memory.choice.chain().take_while(|_| self.guards.may_have_handlers);
        let handlers = choices.map(|choice| match choice.open_scope() {
            Some(ScopeKind::Intercept) => choice.saved(1),
            _ => Cell::NIL,
        });
        terms.iter().copied().chain(handlers).any(|term| {
            term.any_subterm(|part| {
                *steps += 1;
                part.is_var() && variables.contains(&part)
            })
        })
    }
}
