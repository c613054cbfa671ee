//! Where code comes from, to say where a run went wrong.
//!
//! A side table maps code addresses to the goals of the source. It is written when a block is
//! compiled, and read only for a report.

pub(super) mod backtrace;
mod census;
mod furthest;
mod last_calls;
pub(super) mod progress;
pub(super) mod thrown;

pub use backtrace::{Backtrace, StackEntry};
pub use census::{Census, Holder, MemoryUse};
pub use thrown::Uncaught;

use super::code::Pc;
use super::program::ModuleIndex;
use super::{Cell, Machine};
use crate::base::ir::Callee;
use crate::base::{ModuleId, Name, Span};

/// A goal or a head in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub owner: Owner,
    pub module: ModuleId,
    /// `None` for code that nobody wrote, such as a wrapper's.
    pub file: Option<Name>,
    pub span: Span,
    pub role: GoalRole,
    /// The number of the goal in its clause, from 1. The head has 0.
    pub ordinal: u32,
}

/// What a clause belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Predicate(Callee),
    Initialization,
    /// The goal that the machine was given, or a clause that a tool made to run one.
    Query,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GoalRole {
    Head,
    /// The head of the first clause, standing for a call that no clause fits.
    NoClause,
    /// A built-in that runs without a call.
    InLine,
    Call(Callee),
    /// A call whose predicate is known only at run time.
    MetaCall,
    /// `fail`, which has no span of its own and takes that of the goal before it.
    Fail,
    /// The failure of a negation. The span is that of the goals inside.
    Negation,
}

impl Location {
    /// Whether the code is the program's own, and not the standard library's.
    pub fn is_users(&self) -> bool {
        !self.module.is_standard()
    }

    /// Whether a report can show it: it is in the user's text, or is a part of the query.
    pub fn is_shown(&self) -> bool {
        self.is_users() && (self.file.is_some() || self.owner == Owner::Query)
    }

    /// The user's predicate, if this stands for a call that none of its clauses fits.
    fn unmatched(&self) -> Option<Callee> {
        match (self.role, self.owner) {
            (GoalRole::NoClause, Owner::Predicate(callee)) if self.is_users() => Some(callee),
            _ => None,
        }
    }

    pub fn callee(&self) -> Option<Callee> {
        if let GoalRole::Call(callee) = self.role { Some(callee) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocationId(u32);

impl LocationId {
    pub(super) fn to_cell(self) -> Cell {
        Cell::small(self.0.into())
    }

    pub(super) fn from_cell(cell: Cell) -> Option<LocationId> {
        cell.as_small().map(|index| LocationId(index as u32))
    }
}

/// What is known of a stretch of instructions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stretch {
    pub location: Option<LocationId>,
    /// Whether the current frame is the clause's own.
    pub has_frame: bool,
}

#[derive(Default)]
pub struct Locations {
    locations: Vec<Location>,
    /// Each stretch by its first address. It lasts up to the next one.
    stretches: Vec<(usize, Stretch)>,
    is_sorted: bool,
    /// The goals that were compiled as last calls, and so leave no frame.
    last_calls: Vec<LocationId>,
}

impl std::ops::Index<LocationId> for Locations {
    type Output = Location;

    fn index(&self, id: LocationId) -> &Location {
        &self.locations[id.0 as usize]
    }
}

impl Locations {
    pub fn add(&mut self, location: Location) -> LocationId {
        self.locations.push(location);
        LocationId(self.locations.len() as u32 - 1)
    }

    /// Adds the stretches of a block, by their distances in bytes from its start.
    pub fn add_block(&mut self, block: Pc, stretches: &[(usize, Stretch)], bytes: usize) {
        let start = block.address();
        self.stretches.extend(stretches.iter().map(|&(at, stretch)| (start + at, stretch)));
        // Another block may start where this one ends, so the end is put inside its last word.
        self.stretches.push((start + bytes - 1, Stretch::default()));
        self.is_sorted = false;
    }

    pub fn add_last_call(&mut self, goal: LocationId) {
        self.last_calls.push(goal);
    }

    /// Makes the table ready for lookups.
    fn sort(&mut self) {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.stretches.sort_by_key(|&(start, _)| start);
        }
    }

    fn at_address(&self, address: usize) -> Stretch {
        debug_assert!(self.is_sorted);
        let after = self.stretches.partition_point(|&(start, _)| start <= address);
        after.checked_sub(1).map(|index| self.stretches[index].1).unwrap_or_default()
    }

    /// The stretch that holds an instruction.
    fn at(&self, pc: Pc) -> Stretch {
        self.at_address(pc.address())
    }

    /// The stretch of the call that returns to `continuation`.
    fn before(&self, continuation: Pc) -> Stretch {
        self.at_address(continuation.address() - 1)
    }
}

impl Machine {
    /// The last call that is written on a line, if there is one.
    pub fn last_call_at(&self, file: Name, line: u32) -> Option<Location> {
        let mut goals = self.locations.last_calls.iter().map(|&id| self.locations[id]);
        goals.find(|goal| goal.file == Some(file) && goal.span.line == line)
    }

    /// Adds a location in a clause of `owner` in `module`.
    pub(super) fn locate(
        &mut self,
        (owner, module): (Owner, ModuleIndex),
        span: Span,
        role: GoalRole,
        ordinal: u32,
    ) -> LocationId {
        let linkage = self.program.linkage(module);
        let file = linkage.sources.get(span.source.0 as usize).copied().filter(|_| span.line > 0);
        self.locations.add(Location { owner, module: linkage.module, file, span, role, ordinal })
    }
}
