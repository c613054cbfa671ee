//! What running a goal may do, apart from giving its arguments a type.

use std::ops::{BitOr, BitOrAssign};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Effects = Effects(0);
    /// Binds a variable that the analysis does not follow.
    pub const BINDS: Effects = Effects(1);
    /// Lets other code see, or copies, terms that the analysis does not follow.
    pub const OBSERVES: Effects = Effects(2);
    /// May go another way on an instance of its arguments, or at another time.
    pub const INSPECTS: Effects = Effects(4);
    /// Gives more than one solution.
    pub const MANY: Effects = Effects(8);
    pub const FAILS: Effects = Effects(16);
    /// Raises an exception, other than for lack of memory.
    pub const THROWS: Effects = Effects(32);
    /// Reaches `fail`, `throw/1` or `halt`, so that having no solution may be its purpose.
    pub const GIVES_UP: Effects = Effects(64);
    /// Gets past the head of a clause.
    pub const ENTERS: Effects = Effects(128);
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

    /// Whether it has any of them.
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
