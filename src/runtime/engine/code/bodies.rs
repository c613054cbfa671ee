//! The code of bodies that are built at run time: when it is worth making, and when it is freed.
//!
//! Unlike other code, each body's lies in an arena of its own. It is freed when no clause holds it,
//! it has not been called lately, and no word of the stack points into it.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Arena, Pc};
use crate::runtime::engine::Cell;

/// A shape is compiled at this use. By then, interpreting it has cost about as much as compiling.
const HOT_USES: u8 = 32;
/// The counts of uses start again once there are so many.
const MOST_COUNTED_SHAPES: usize = 1 << 14;
/// The fewest bytes of code that are made between two collections.
const LEAST_NEW_BYTES: usize = 4 << 20;

/// The code of one shape of body.
pub struct CompiledBody {
    entry: Pc,
    arena: Arena,
}

impl CompiledBody {
    /// `arena` holds the code at `entry`, and nothing that other code refers to.
    pub fn new(entry: Pc, arena: Arena) -> CompiledBody {
        CompiledBody { entry, arena }
    }

    /// Where the code starts. Control must go there before the next poll.
    #[inline(always)]
    pub fn entry(&self) -> Pc {
        self.entry
    }
}

struct CachedBody {
    code: Rc<CompiledBody>,
    /// Whether it was looked up since the last collection.
    is_recent: bool,
}

/// The compiled bodies, by their shapes. It holds every one, even if a clause does too, so that
/// erasing a clause never frees code that is running.
pub struct BodyCache {
    compiled: FxHashMap<Box<[Cell]>, CachedBody>,
    /// How often each shape without code was used, by its hash.
    uses: FxHashMap<u64, u8>,
    bytes: usize,
    /// A collection is due once the code takes more bytes than this.
    allowance: usize,
    /// Whether to compile early and to free at every poll, to find roots that are missing.
    is_stressed: bool,
}

impl BodyCache {
    pub fn new(is_stressed: bool) -> BodyCache {
        let (compiled, uses) = Default::default();
        BodyCache { compiled, uses, bytes: 0, allowance: LEAST_NEW_BYTES, is_stressed }
    }

    #[inline]
    pub fn get(&mut self, shape: &[Cell]) -> Option<Rc<CompiledBody>> {
        let cached = self.compiled.get_mut(shape)?;
        cached.is_recent = true;
        Some(cached.code.clone())
    }

    /// The use of a shape, or the call of an asserted rule, at which it is compiled.
    pub fn hot_uses(&self) -> u8 {
        if self.is_stressed { 2 } else { HOT_USES }
    }

    /// Counts a use of a shape without code, and tells whether it should be compiled now.
    pub fn count_use(&mut self, shape: &[Cell]) -> bool {
        if self.uses.len() >= MOST_COUNTED_SHAPES {
            self.uses.clear();
        }
        let hot_uses = self.hot_uses();
        let uses = self.uses.entry(FxBuildHasher.hash_one(shape)).or_default();
        *uses = (*uses + 1) % hot_uses;
        *uses == 0
    }

    /// Adds the code of a shape that has none.
    pub fn insert(&mut self, shape: &[Cell], code: CompiledBody) -> Rc<CompiledBody> {
        self.bytes += code.arena.bytes();
        let cached = CachedBody { code: Rc::new(code), is_recent: true };
        self.compiled.entry(shape.into()).or_insert(cached).code.clone()
    }

    pub fn shapes(&self) -> impl Iterator<Item = &[Cell]> {
        self.compiled.keys().map(|shape| &**shape)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn is_collection_due(&self) -> bool {
        self.bytes > if self.is_stressed { 0 } else { self.allowance }
    }

    /// Frees the code that is not in use.
    ///
    /// # Safety
    ///
    /// Each address of a body's code that control can still reach must be in `running`, or be a word
    /// of `stack`, or be held through a [`CompiledBody`].
    pub unsafe fn collect(&mut self, running: [Pc; 2], stack: &[usize]) {
        // Each chunk of an arena, with the entry of the code that it belongs to.
        let mut chunks: Vec<_> = (self.compiled.values())
            .flat_map(|it| it.code.arena.address_ranges().map(|range| (range, it.code.entry.0)))
            .collect();
        chunks.sort_unstable_by_key(|(range, _)| range.start);
        let addresses = running.iter().map(|pc| pc.0.addr()).chain(stack.iter().copied());
        let reached: rustc_hash::FxHashSet<_> = addresses
            .filter_map(|address| {
                let (range, entry) =
                    chunks.get(chunks.partition_point(|it| it.0.end <= address))?;
                range.contains(&address).then_some(*entry)
            })
            .collect();
        self.compiled.retain(|_, cached| {
            let is_recent = std::mem::take(&mut cached.is_recent) && !self.is_stressed;
            let is_used = is_recent || reached.contains(&cached.code.entry.0);
            let Some(unused) = Rc::get_mut(&mut cached.code).filter(|_| !is_used) else {
                return true;
            };
            self.bytes -= unused.arena.bytes();
            if cfg!(debug_assertions) {
                unused.arena.wipe();
            }
            false
        });
        // The next collection waits for new code in proportion to what this one had to read.
        self.allowance = self.bytes + LEAST_NEW_BYTES.max(self.bytes / 2 + size_of_val(stack));
    }
}
