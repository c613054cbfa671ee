//! Call patterns and success patterns: abstract substitutions projected onto a predicate's
//! arguments.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::{Exposure, Sharing};
use crate::checker::analysis::PropertySet;
use crate::checker::types::TypeId;

/// What a pattern says of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub ty: TypeId,
    /// The sharing of the argument, if it is certainly unbound. The type is then `any`.
    pub free: Option<Sharing>,
    pub properties: PropertySet,
    /// Whether the argument is a hole in which a hidden subterm is to be built.
    pub is_subterm: bool,
}

impl Slot {
    pub fn of(ty: TypeId) -> Slot {
        Slot { ty, free: None, properties: PropertySet::default(), is_subterm: false }
    }
}

/// A set of indices into `Contract::exit_conditions`.
///
/// `FixedBitSet` compares and hashes its length too. This set only grows, and always ends at its
/// greatest member, so equal sets have equal lengths.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExitConditionSet(FixedBitSet);

impl ExitConditionSet {
    pub fn insert(&mut self, index: usize) {
        self.0.grow_and_insert(index);
    }

    pub fn contains(&self, index: usize) -> bool {
        self.0.contains(index)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.ones()
    }
}

/// Describes a set of calls to a predicate. The predicate is analysed once for each pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CallPattern {
    pub slots: SmallVec<[Slot; 6]>,
    /// The exit conditions whose precondition held at the call.
    pub applicable: ExitConditionSet,
    /// Those of `applicable` that are enforced or believed for this call.
    pub assumed: ExitConditionSet,
    /// Whether the slots describe a finished call's arguments as they are now, rather than as they
    /// were at the call (see `Replay`).
    pub is_replay: bool,
    /// Whether some caller has pending terms. A hidden term that no rule describes may then be one
    /// of those, and not an escaping term. It is set only in runs that assume a type for the
    /// escaping terms.
    pub caller_has_pending: bool,
}

impl CallPattern {
    /// Whether the two patterns differ only in their slots.
    pub fn has_flags_of(&self, other: &CallPattern) -> bool {
        self.applicable == other.applicable
            && self.assumed == other.assumed
            && self.is_replay == other.is_replay
            && self.caller_has_pending == other.caller_has_pending
    }

    /// Whether the two patterns agree on each argument's freeness and subterm mark.
    pub fn has_modes_of(&self, other: &CallPattern) -> bool {
        let mode = |slot: &Slot| (slot.free, slot.is_subterm);
        self.slots.iter().map(mode).eq(other.slots.iter().map(mode))
    }
}

/// Describes a predicate's arguments at every solution of the calls of one call pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuccessPattern {
    pub slots: SmallVec<[Slot; 6]>,
    /// For each argument, whether it is or holds a pending term, which the caller takes over.
    pub pending: SmallVec<[Option<Exposure>; 6]>,
}
