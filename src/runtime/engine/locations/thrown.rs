//! Where the latest exception was thrown, for the case that nothing catches it.

use super::backtrace::{StackTop, returns};
use super::{Backtrace, Census, Location, MemoryUse, StackEntry};
use crate::runtime::engine::stack::FrameRecord;
use crate::runtime::engine::{Machine, Stored};

/// The most frames that a catch keeps of those which it drops.
const MOST_KEPT_FRAMES: usize = 4096;

/// An exception that nothing caught.
#[derive(Debug)]
pub struct Uncaught {
    pub ball: Stored,
    /// It starts where the ball was first thrown.
    pub backtrace: Backtrace,
    /// The user's goal that last threw the ball, if it had been caught before.
    pub thrown_again: Option<Location>,
    /// What took the memory, if the ball is the error for running out of it.
    pub census: Option<Census>,
}

#[derive(Default)]
pub struct Thrown {
    /// A `catch/3` that does not take the ball pushes nothing on the stack, so the frames from here on
    /// are still whole when the last one has passed it on.
    top: Option<StackTop>,
    /// Where the ball was first thrown, if it has been caught and thrown again.
    first_top: Option<StackTop>,
    /// The frames that the first catch dropped, if it kept them. They must not be followed.
    dropped: Vec<FrameRecord>,
    /// If the ball is the error for running out of memory: what was in use, and whose it was.
    shortage: Option<MemoryUse>,
    census: Option<Box<Census>>,
}

impl Thrown {
    #[inline(always)]
    pub fn note(&mut self, top: StackTop, shortage: Option<MemoryUse>) {
        (self.top, self.first_top, self.shortage, self.census) = (Some(top), None, shortage, None);
        self.dropped.clear();
    }

    /// Notes that the ball which was last caught is thrown again.
    pub fn note_again(&mut self, top: StackTop) {
        self.first_top = self.first_top.or(self.top.replace(top));
    }
}

impl Machine {
    /// Keeps what a report needs of the stack above a catch that has just taken a ball, and that may
    /// throw it again. With `keeps_all`, that includes the frames below the catch.
    pub(in crate::runtime::engine) fn keep_dropped_frames(&mut self, keeps_all: bool) {
        let Thrown { top: Some(top), first_top: None, .. } = self.thrown else { return };
        let own = self.memory.frame;
        let dropped = returns(top.current).take_while(|record| keeps_all || record.previous >= own);
        self.thrown.dropped.extend(dropped.take(MOST_KEPT_FRAMES));
        self.take_census(&top);
    }

    fn take_census(&mut self, top: &StackTop) {
        if let Some(memory) = self.thrown.shortage.take() {
            self.thrown.census = Some(Box::new(self.census(top, memory)));
        }
    }

    #[cold]
    #[inline(never)]
    pub(in crate::runtime::engine) fn uncaught(&mut self, ball: Stored) -> Uncaught {
        let top = self.thrown.top.expect("each throw notes it");
        let mut backtrace = self.backtrace(&top, returns(top.current));
        let mut thrown_again = None;
        if let Some(first_top) = self.thrown.first_top {
            let dropped = std::mem::take(&mut self.thrown.dropped);
            let is_whole = (1..MOST_KEPT_FRAMES).contains(&dropped.len());
            let is_all = dropped.last().is_some_and(|it| it.continuation == self.stubs.succeed);
            let records = [first_top.current].into_iter().chain(dropped.into_iter().skip(1));
            let first = self.backtrace(&first_top, records);
            thrown_again = self.locations.at(top.pc).location.map(|id| self.locations[id]);
            thrown_again = thrown_again.filter(|goal| goal.is_users() && goal.file.is_some());
            backtrace =
                if is_all { first } else { joined(first, is_whole, backtrace, thrown_again) };
        } else {
            self.take_census(&top);
        }
        Uncaught { ball, backtrace, thrown_again, census: self.thrown.census.take().map(|it| *it) }
    }
}

/// The backtrace of the first throw, continued by that of the last, which was at `again`.
fn joined(
    mut first: Backtrace,
    is_whole: bool,
    last: Backtrace,
    again: Option<Location>,
) -> Backtrace {
    let has_owner = |goal: &Location| first.goals().any(|it| it.owner == goal.owner);
    let repeated = again.filter(has_owner).map(StackEntry::Goal);
    let mut outer = last.0.into_iter().filter(|(entry, _)| Some(*entry) != repeated).peekable();
    if !is_whole && outer.peek().is_some() {
        first.0.insert(StackEntry::Dropped, 1);
    }
    for (entry, count) in outer {
        let known = first.0.entry(entry).or_default();
        *known = count.max(*known);
    }
    first
}
