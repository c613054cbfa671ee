//! How much address space the machine's regions take for a given stack limit.

use super::{REGISTERS, Registers, STAGGER, WORD};

/// How far a stack may grow past the limit before a poll notices.
const SLACK: usize = 64 << 20;

/// The lowest limit that a machine falls back on when address space is short.
const LEAST_LIMIT: usize = 1 << 20;

/// The sizes of the regions.
#[derive(Clone, Copy)]
pub struct RegionSizes {
    pub limit: usize,
    /// How many bytes of the heap built-ins may fill: the limit, and room for the garbage that
    /// they make between two polls.
    pub allocatable: usize,
}

impl RegionSizes {
    pub const REGISTER_FILE: usize = 2 * REGISTERS * WORD + size_of::<Registers>();

    /// The sizes for the limit that was asked for, and then for ever lower limits.
    pub fn descending(limit: usize) -> impl Iterator<Item = RegionSizes> {
        // No system has more address space than this, and sums of such sizes cannot overflow.
        let limit = limit.min(usize::MAX / 16);
        let asked = RegionSizes { limit, allocatable: limit + SLACK };
        std::iter::successors(Some(asked), |sizes| {
            let limit = (sizes.limit - sizes.limit / 8) / LEAST_LIMIT * LEAST_LIMIT;
            (limit > 0).then(|| RegionSizes { limit, allocatable: limit + limit.min(SLACK) })
        })
    }

    pub fn heap(self) -> usize {
        self.allocatable + SLACK
    }

    pub fn stack(self) -> usize {
        self.limit + 2 * SLACK
    }

    /// Marks are trailed only within the first `allocatable` bytes. The entries above the last mark
    /// are bindings, and a variable is trailed once, so they take no more room than the heap.
    pub fn trail(self) -> usize {
        self.allocatable + self.heap() + 2 * STAGGER + WORD
    }

    /// The address space that a machine needs. Beside the regions, it counts room for what lives
    /// outside them: the database, compiled code, the answers of `findall/3` and the collector's
    /// tables.
    pub fn needed(self) -> usize {
        self.heap()
            + self.stack()
            + self.trail()
            + Self::REGISTER_FILE
            + self.limit
            + self.heap() / 2
    }
}
