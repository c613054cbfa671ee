//! The cleanup of a goal that has left choice points, for `call_cleanup/2`.
//!
//! A *cleanup point* is a choice point from before the goal. While control is outside the goal, the
//! point is *armed*: its saved cell is bound to the cleanup. A cut or an exception that removes an
//! armed point calls that. `lib/everyday/cleanup.pl` deals with all other ways for the goal to end.

use crate::base::ModuleId;
use crate::base::object::Object;
use crate::runtime::engine::stack::{ChoicePoint, ScopeKind};
use crate::runtime::engine::{Atom, Cell, Machine, Result, StopReason, Stored};

#[derive(Default)]
pub struct Cleanups {
    /// Whether the program has the module that makes cleanup points. Only then do cuts look for them.
    pub are_possible: bool,
    /// The cleanup of the point to which an exception has just unwound.
    pub(super) unwound: Option<Stored>,
}

/// Whether this is the module that makes cleanup points.
pub fn is_module(object: &Object) -> bool {
    let module = object.linkage.module;
    module.is_everyday() && module.name() == "cleanup"
}

/// `'$arm_cleanup'(Point, Cleanup)`. The point gets a copy, because the analysis takes a cut to
/// neither see nor bind any term.
pub fn arm(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let copy = machine.copy(args[1]);
    Ok(machine.unify(args[0], copy))
}

/// Runs just before a cut. It takes the cut's level, and gives the goal to call after it, or `true`.
pub fn due_at_cut(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let goal = machine.cleanups_while(|choice| choice.level() != args[0]);
    Ok(machine.unify(args[1], goal.unwrap_or(Atom::TRUE.cell())))
}

/// Starts the alternative of a cleanup point, and gives its cleanup. It fails if plain backtracking
/// led there.
pub fn take_unwound(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(cleanup) = machine.control.cleanups.unwound.take() else { return Ok(false) };
    let cleanup = machine.load(&cleanup);
    Ok(machine.unify(args[0], cleanup))
}

fn armed_cleanup(choice: ChoicePoint) -> Option<Cell> {
    let is_point = choice.resumption().scope == Some(ScopeKind::Cleanup);
    is_point.then(|| choice.saved(0).resolved()).filter(|cleanup| !cleanup.is_var())
}

impl Machine {
    /// The conjunction of the armed cleanups, the newest first, as far back as `is_removed` holds.
    fn cleanups_while(&mut self, is_removed: impl Fn(&ChoicePoint) -> bool) -> Option<Cell> {
        let removed = self.memory.choice.chain().take_while(is_removed);
        let cleanups: Vec<Cell> = removed.filter_map(armed_cleanup).collect();
        cleanups.into_iter().rev().reduce(|rest, first| self.compound(Atom::COMMA, &[first, rest]))
    }

    /// Whether an exception has to stop at this choice point for its cleanup, which is then kept.
    pub(super) fn stops_for_cleanup(&mut self, choice: ChoicePoint) -> bool {
        self.control.cleanups.unwound = armed_cleanup(choice).map(|cleanup| self.store(cleanup));
        self.control.cleanups.unwound.is_some()
    }

    /// Gives up the further answers of a goal that has ended for this reason. The cleanups that were
    /// waiting for them are called from `module`.
    pub fn commit(&mut self, module: ModuleId, reason: StopReason) -> StopReason {
        let kept = self.kept().filter(|_| self.control.cleanups.are_possible);
        let Some((kept, goal)) = kept.and_then(|kept| Some((kept, self.cleanups_while(|_| true)?)))
        else {
            return reason;
        };
        let oldest = self.memory.choice.chain().last().expect("there is always a choice point");
        self.unwind_to(oldest);
        self.solve(module, goal, kept)
    }
}
