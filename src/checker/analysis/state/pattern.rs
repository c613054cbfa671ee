//! What crosses a call: a description of each argument on the way in, and on the way out.

use smallvec::SmallVec;

use super::{Exposure, Reach};
use crate::checker::analysis::Facts;
use crate::checker::types::TypeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub ty: TypeId,
    /// Set if the argument is certainly unbound. The type is then `any`.
    pub free: Option<Reach>,
    pub facts: Facts,
    pub is_part: bool,
}

impl Slot {
    pub fn of(ty: TypeId) -> Slot {
        Slot { ty, free: None, facts: Facts::default(), is_part: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CallPattern {
    pub slots: SmallVec<[Slot; 6]>,
    /// The promises whose precondition held, one bit each.
    pub noted: u64,
    /// Those of them that are enforced or believed for this call.
    pub assumed: u64,
    /// Whether it describes the arguments of a finished call as they are now, not as they were.
    pub in_hindsight: bool,
    /// Whether a caller has pending terms. Only kept when escaping terms are fed back.
    pub under_construction: bool,
}

impl CallPattern {
    /// Whether the two differ only in their slots.
    pub fn has_context_of(&self, other: &CallPattern) -> bool {
        let context = |p: &CallPattern| (p.noted, p.assumed, p.in_hindsight, p.under_construction);
        context(self) == context(other)
    }

    pub fn has_modes_of(&self, other: &CallPattern) -> bool {
        let mode = |slot: &Slot| (slot.free, slot.is_part);
        self.slots.iter().map(mode).eq(other.slots.iter().map(mode))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExitPattern {
    pub slots: SmallVec<[Slot; 6]>,
    /// For each argument, whether it is or holds a pending term, which the caller takes over.
    pub pending: SmallVec<[Option<Exposure>; 6]>,
}
