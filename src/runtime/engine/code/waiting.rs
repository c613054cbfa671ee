//! Keeps a loop in constant space although its predicate has a postcondition.
//!
//! A wrapper's frame *waits* for the call to exit. If the frame below it waits with the same checks
//! for the same terms, both would check the same state. The inner one would fail first, so it alone
//! is kept. The checks are pure, so those of frames in between make no difference.

use super::{ArenaRef, Cpu, Flow, Instruction, Pc};
use crate::runtime::engine::checks::violation;
use crate::runtime::engine::stack::{Frame, FrameRecord, Resumption, Slot, Waiting};
use crate::runtime::engine::{Cell, Machine, Result};

/// Each time the stack has grown by two to the power of this many bytes, its top is searched for
/// waiting frames that repeat, as those of a mutual recursion do.
const SEARCH_SHIFT: u32 = 16;
/// How many frames that search looks at.
const WINDOW: usize = 128;

/// Merges the current frame into an equal one that waits below it. It comes just before the call
/// that `own` describes the return of.
#[derive(Clone, Copy)]
pub struct MergeWaiting {
    pub own: ArenaRef<Resumption>,
    /// The live slots but that of the call's place, which may differ.
    pub terms: ArenaRef<[Slot]>,
    pub waiting: Waiting,
}

impl Instruction for MergeWaiting {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (frame, FrameRecord { previous, continuation }) = (cpu.frame, cpu.frame.record());
        // SAFETY: a wrapper is called with a continuation.
        let theirs = unsafe { continuation.description() };
        if theirs.waiting.is_none() || previous.bytes_above(cpu.choice) == 0 {
            return Flow::Next;
        }
        let mut is_same = std::ptr::eq(&*theirs, &*self.own) && !self.waiting.is_counted;
        for &slot in &*self.terms {
            is_same = is_same && frame.get(slot).resolved() == previous.get(slot).resolved();
        }
        if !is_same {
            let has_grown = (frame.bytes_above(cpu.choice) ^ previous.bytes_above(cpu.choice))
                >> SEARCH_SHIFT
                != 0;
            return if has_grown { Flow::Slow } else { Flow::Next };
        }
        previous.set(self.waiting.site, frame.get(self.waiting.site));
        cpu.frame = previous;
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let mut run = waiting_frames(machine, self.own);
        if run[1..].iter().any(|outer| outer.equals(&run[0])) {
            // The last one stays where it is, for the others to follow.
            let base = run.pop().expect("there are at least two");
            let mut kept: Vec<WaitingFrame> = Vec::new();
            for outer in run {
                match kept.iter().find(|inner| inner.equals(&outer)) {
                    Some(inner) if self.waiting.is_counted => inner.count_also(machine, &outer),
                    Some(_) => {}
                    None => kept.push(outer),
                }
            }
            let slide = |below: WaitingFrame, next: &WaitingFrame| {
                let record = FrameRecord { previous: below.frame, continuation: below.resumes };
                // SAFETY: no choice point lies above `base`, so only the frames of the run refer to
                // this part of the stack. They move down in order, and keep their sizes.
                WaitingFrame { frame: unsafe { next.frame.slide_down(record) }, ..*next }
            };
            machine.memory.frame = kept.iter().rev().fold(base, slide).frame;
        }
        Ok(Flow::Next)
    }
}

#[derive(Clone, Copy)]
struct WaitingFrame {
    frame: Frame,
    /// Where its checks start. It is not known for the current frame, and not needed.
    resumes: Pc,
    description: ArenaRef<Resumption>,
}

/// The current frame and the waiting ones below it, as far as no choice point protects them.
fn waiting_frames(machine: &Machine, own: ArenaRef<Resumption>) -> Vec<WaitingFrame> {
    let current = WaitingFrame { frame: machine.memory.frame, resumes: Pc::STOP, description: own };
    let below = |above: &WaitingFrame| {
        let FrameRecord { previous: frame, continuation: resumes } = above.frame.record();
        // SAFETY: a waiting frame is a wrapper's, which is called with a continuation.
        let description = unsafe { resumes.description() };
        (description.waiting.is_some() && frame.bytes_above(machine.memory.choice) > 0)
            .then_some(WaitingFrame { frame, resumes, description })
    };
    std::iter::successors(Some(current), below).take(WINDOW).collect()
}

impl WaitingFrame {
    fn site(&self) -> Slot {
        self.description.waiting.expect("the frame is waiting").site
    }

    fn equals(&self, other: &WaitingFrame) -> bool {
        let is_same = |slot: Slot| {
            slot == self.site() || self.frame.get(slot).is_evidently(other.frame.get(slot))
        };
        std::ptr::eq(&*self.description, &*other.description)
            && self.description.live_slots().all(is_same)
    }

    /// Makes a violation in this frame count for another frame too.
    fn count_also(&self, machine: &mut Machine, other: &WaitingFrame) {
        let sites: [Cell; 2] = [self, other].map(|it| it.frame.get(self.site()));
        self.frame.set(self.site(), violation::merged_site(machine, sites));
    }
}
