//! What running a goal may do, apart from giving its arguments a type.

use std::ops::{BitOr, BitOrAssign};

use serde::{Deserialize, Serialize};

/// A set of things that a goal may do. An effect that is absent is proved not to happen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Effects = Effects(0);
    /// May bind a variable that the analysis does not follow.
    pub const BINDS: Effects = Effects(1);
    /// May copy terms that the analysis does not follow, or let other code see them.
    pub const OBSERVES: Effects = Effects(2);
    /// May behave differently on an instance of its arguments, or at another time, as `var/1` and
    /// the database do.
    pub const INSPECTS: Effects = Effects(4);
    /// May have more than one solution.
    pub const MANY: Effects = Effects(8);
    pub const FAILS: Effects = Effects(16);
    /// May raise an exception, other than for lack of memory.
    pub const THROWS: Effects = Effects(32);
    /// May reach `fail`, `throw/1` or `halt`, so that having no solution may be its purpose.
    pub const FAILS_EXPLICITLY: Effects = Effects(64);
    /// May get past the head of one of its clauses.
    pub const MATCHES_HEAD: Effects = Effects(128);
    pub const ALL: Effects = Effects(u8::MAX);

    pub const fn with(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }

    pub const fn without(self, other: Effects) -> Effects {
        Effects(self.0 & !other.0)
    }

    pub const fn only(self, other: Effects) -> Effects {
        Effects(self.0 & other.0)
    }

    /// Whether the two sets have an effect in common.
    pub const fn has(self, other: Effects) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Effects {
    type Output = Effects;
    fn bitor(self, other: Effects) -> Effects {
        self.with(other)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        *self = self.with(other);
    }
}
