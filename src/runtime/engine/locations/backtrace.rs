//! The callers that are on the stack, as a report shows them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::last_calls::LastCallGraph;
use super::{GoalRole, Location, LocationId, Owner, Stretch};
use crate::base::ir::Callee;
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::code::control::NotedCall;
use crate::runtime::engine::stack::{ChoicePoint, FrameRecord};
use crate::runtime::engine::{Cell, Machine, View};

/// Lost callers are worked out for only so many pairs of neighbouring frames, from each end.
const MOST_BRIDGED: usize = 32;

/// The running goals from the innermost outwards. Each is listed once, with how often it is there.
#[derive(Clone, Debug, Default)]
pub struct Backtrace(pub IndexMap<StackEntry, usize, FxBuildHasher>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StackEntry {
    Goal(Location),
    /// A predicate of the standard library, with all that it has called there.
    Library(Callee),
    /// A clause that was asserted, and so has no line.
    Asserted(Callee),
    /// Last calls that cannot be told, on the way from this goal inwards.
    LastCalls(Location),
    /// Frames that a catch dropped before the ball was thrown again.
    Dropped,
}

impl Backtrace {
    /// The innermost goal that has a line.
    pub fn written(&self) -> Option<&Location> {
        self.goals().find(|goal| goal.file.is_some())
    }

    pub fn goals(&self) -> impl Iterator<Item = &Location> {
        self.0.keys().filter_map(|entry| match entry {
            StackEntry::Goal(location) => Some(location),
            _ => None,
        })
    }
}

/// The registers from which a backtrace starts. Its frame and its choice point may be followed only
/// until something is pushed on the stack.
#[derive(Clone, Copy)]
pub struct StackTop {
    /// The running instruction, or the one that a poll came before.
    pub pc: Pc,
    pub is_poll: bool,
    /// The current frame and continuation.
    pub current: FrameRecord,
    pub choice: ChoicePoint,
    pub noted: NotedCall,
    pub site: Cell,
}

/// `first`, and the records of the frames below it.
pub(super) fn returns(first: FrameRecord) -> impl Iterator<Item = FrameRecord> {
    std::iter::successors(Some(first), |above| {
        Some(above.previous.record()).filter(|record| record.continuation != Pc::STOP)
    })
}

/// The frames of a stack, as the pairs of a goal and the one inside it.
#[derive(Default)]
pub(super) struct Walk {
    pairs: IndexMap<(Option<LocationId>, LocationId), usize, FxBuildHasher>,
}

impl Walk {
    pub fn goals(&self) -> impl Iterator<Item = LocationId> {
        self.pairs.keys().map(|&(_, goal)| goal)
    }
}

impl Machine {
    #[inline(always)]
    pub(in crate::runtime::engine) fn stack_top(&self, pc: Pc) -> StackTop {
        let memory = &self.memory;
        let current = FrameRecord { previous: memory.frame, continuation: memory.continuation };
        StackTop {
            pc,
            is_poll: false,
            current,
            choice: memory.choice,
            noted: memory.noted,
            site: memory.site,
        }
    }

    /// The backtrace from `top`, where `records` start with its current one.
    pub(super) fn backtrace(
        &mut self,
        top: &StackTop,
        records: impl Iterator<Item = FrameRecord>,
    ) -> Backtrace {
        let innermost = self.innermost(top);
        let walk = self.walk(top, innermost, records);
        self.fold(innermost.location, &walk)
    }

    fn innermost(&mut self, top: &StackTop) -> Stretch {
        self.locations.sort();
        if top.pc == top.current.continuation && top.is_poll {
            return Stretch::default();
        }
        let entered = self.program.entered_at(top.pc).filter(|_| top.is_poll);
        match entered.and_then(|procedure| self.head_location(procedure, GoalRole::Head)) {
            Some(head) => Stretch { location: Some(head), ..Stretch::default() },
            None => self.locations.at(top.pc),
        }
    }

    /// Looks up the goals that `records` return to. The first record is the current one.
    pub(super) fn walk(
        &mut self,
        top: &StackTop,
        innermost: Stretch,
        records: impl Iterator<Item = FrameRecord>,
    ) -> Walk {
        let mut records = records.peekable();
        let current = records.next();
        // Code without a location does not say whether it has pushed the continuation yet.
        let is_pushed = innermost.has_frame
            || (innermost.location.is_none()
                && !top.is_poll
                && records.peek().map(|it| it.continuation) == current.map(|it| it.continuation));
        let mut walk = Walk::default();
        let (mut inner, mut known) = (innermost.location, FxHashMap::default());
        let (mut above, mut noted) = (inner, Some(top.noted));
        for record in current.filter(|_| !is_pushed).into_iter().chain(records) {
            let caller = *known
                .entry(record.continuation.address())
                .or_insert_with(|| self.locations.before(record.continuation));
            let lost = noted.take_if(|noted| noted.returns_to == record).and_then(|noted| {
                let is_inside = above.is_none_or(|above| !self.locations[above].is_users());
                let goal = self.locations.at(noted.pc).location.filter(|_| is_inside)?;
                self.is_running(goal, caller.location, top.site).then_some(goal)
            });
            for goal in lost.into_iter().chain(caller.location) {
                *walk.pairs.entry((inner.replace(goal), goal)).or_default() += 1;
            }
            above = caller.location;
        }
        walk
    }

    /// Whether the noted last call is still running under `caller`. A goal that is built at run time
    /// may have called something else since, but it has then set the site.
    fn is_running(&mut self, noted: LocationId, caller: Option<LocationId>, site: Cell) -> bool {
        let callee = caller.and_then(|caller| self.locations[caller].callee());
        let line = Cell::small(self.locations[noted].span.line.into());
        callee.is_some_and(|callee| !self.runs_foreign_code(callee))
            || matches!(site.view(), View::Compound(place) if place.arg(1) == line)
    }

    /// Whether a call of the predicate may run code that has no line in the user's text.
    pub(in crate::runtime::engine) fn runs_foreign_code(&mut self, callee: Callee) -> bool {
        callee.is_standard() || {
            let procedure = self.procedure(callee);
            self.program[procedure].is_dynamic
        }
    }

    pub(super) fn fold(&mut self, innermost: Option<LocationId>, walk: &Walk) -> Backtrace {
        let (graph, mut backtrace) = (LastCallGraph::of(self), Backtrace::default());
        let mut add = |entry, count| *backtrace.0.entry(entry).or_default() += count;
        if let Some(goal) = innermost.map(|id| self.locations[id]).filter(Location::is_shown) {
            add(StackEntry::Goal(goal), 1);
        }
        for (index, (&(inner, outer), &count)) in walk.pairs.iter().enumerate() {
            let (inner, outer) = (inner.map(|id| self.locations[id]), self.locations[outer]);
            let bridge = match (outer.callee(), inner.map(|inner| inner.owner)) {
                (Some(from), Some(Owner::Predicate(to)))
                    if index.min(walk.pairs.len() - index) < MOST_BRIDGED =>
                {
                    graph.bridge(from, to)
                }
                _ => Default::default(),
            };
            let has_gap_at = bridge.has_gap.then_some(bridge.inner.len());
            let goals = bridge.inner.into_iter().chain(bridge.outer).chain([outer]);
            for (position, goal) in goals.enumerate().filter(|(_, goal)| goal.is_shown()) {
                match goal.callee() {
                    Some(callee @ Callee::Defined(_)) if callee.is_standard() => {
                        add(StackEntry::Library(callee), count);
                    }
                    Some(Callee::Builtin(_)) => {}
                    Some(callee)
                        if self.runs_foreign_code(callee)
                            && inner.is_none_or(|it| !it.is_users()) =>
                    {
                        add(StackEntry::Asserted(callee), count);
                    }
                    _ if has_gap_at == Some(position) => add(StackEntry::LastCalls(goal), 1),
                    _ => {}
                }
                add(StackEntry::Goal(goal), count);
            }
        }
        backtrace
    }
}
