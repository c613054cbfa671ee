//! Ends a walk over a cyclic or heavily shared term, at no cost to a walk over a small one.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// How many steps a walk takes before any is noted.
const FREE_STEPS: usize = 2048;
/// One step in this many is noted. Each note is of a new key, so a walk that skips what it meets
/// again takes at most this many steps for each distinct key.
const SPACING: usize = 32;

/// A sample of the keys that a walk has met.
pub(in crate::runtime::engine) struct Revisits<K> {
    steps: usize,
    noted: FxHashSet<K>,
}

impl<K: Hash + Eq> Revisits<K> {
    #[inline]
    pub fn new() -> Self {
        Revisits { steps: 0, noted: FxHashSet::default() }
    }

    /// Whether the walk is known to have met this key before. The answer may be false although it
    /// has.
    #[inline(always)]
    pub fn seen(&mut self, key: K) -> bool {
        if self.steps < FREE_STEPS {
            self.steps += 1;
            return false;
        }
        self.look_up(key)
    }

    #[inline(never)]
    fn look_up(&mut self, key: K) -> bool {
        if self.noted.contains(&key) {
            return true;
        }
        self.steps += 1;
        if self.steps.is_multiple_of(SPACING) {
            self.noted.insert(key);
        }
        false
    }
}
