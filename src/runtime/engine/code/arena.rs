//! Memory for code and for what it refers to: constant terms, tables and descriptions.

use std::mem::MaybeUninit;
use std::ops::{Deref, Range};
use std::ptr::NonNull;

use super::{Link, Pc};

const CHUNK_WORDS: usize = 4096;
const SMALL_CHUNK_WORDS: usize = 64;

/// A handle to an immutable value in an [`Arena`], for code to refer to. It is valid as long as
/// the arena, so it may be kept only in the machine that owns that arena.
#[repr(transparent)]
pub struct ArenaRef<T: ?Sized>(NonNull<T>);

impl<T: ?Sized> Clone for ArenaRef<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for ArenaRef<T> {}

impl<T: ?Sized> Deref for ArenaRef<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: nothing writes to the value, and no handle is used after its arena is dropped.
        unsafe { self.0.as_ref() }
    }
}

impl<T> AsRef<[T]> for ArenaRef<[T]> {
    #[inline(always)]
    fn as_ref(&self) -> &[T] {
        self
    }
}

/// A bump allocator. Nothing in it moves, or is freed before the arena is.
#[derive(Default)]
pub struct Arena {
    chunks: Vec<Vec<MaybeUninit<u64>>>,
    /// Words in use in the last chunk.
    used: usize,
    total_words: usize,
    is_small: bool,
}

impl Arena {
    /// An arena for the code of a single clause.
    pub fn small() -> Arena {
        Arena { is_small: true, ..Arena::default() }
    }

    /// Copies items into the arena, and returns where they start. They may be written there.
    pub fn allocate<T: Copy>(&mut self, items: &[T]) -> NonNull<T> {
        const { assert!(align_of::<T>() <= 8) };
        let words = size_of_val(items).div_ceil(8);
        if self.chunks.last().is_none_or(|chunk| chunk.capacity() - self.used < words) {
            let least = if self.is_small { SMALL_CHUNK_WORDS } else { CHUNK_WORDS };
            self.chunks.push(Vec::with_capacity(words.max(least)));
            self.used = 0;
        }
        let chunk = self.chunks.last_mut().expect("a chunk was just made");
        // SAFETY: the chunk has room and alignment for the items, and hands out each word once.
        let copy = unsafe {
            let start = chunk.as_mut_ptr().add(self.used).cast::<T>();
            start.copy_from_nonoverlapping(items.as_ptr(), items.len());
            NonNull::new_unchecked(start)
        };
        self.used += words;
        self.total_words += words;
        copy
    }

    pub fn slice<T: Copy>(&mut self, items: &[T]) -> ArenaRef<[T]> {
        ArenaRef(NonNull::slice_from_raw_parts(self.allocate(items), items.len()))
    }

    pub fn one<T: Copy>(&mut self, item: T) -> ArenaRef<T> {
        ArenaRef(self.allocate(&[item]))
    }

    /// A link that leads nowhere yet.
    pub fn link(&mut self) -> Link {
        Link(self.allocate(&[Pc::STOP]).as_ptr())
    }

    pub fn words(&self) -> usize {
        self.total_words
    }

    /// The addresses of each chunk.
    pub fn address_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.chunks.iter().map(|it| it.as_ptr().addr()..it.as_ptr().addr() + it.capacity() * 8)
    }

    /// The bytes that the chunks take, used or not.
    pub fn bytes(&self) -> usize {
        self.address_ranges().map(|range| range.len()).sum()
    }

    /// Overwrites an arena that is about to be dropped, so that a jump into it fails at once.
    pub(super) fn wipe(&mut self) {
        for chunk in &mut self.chunks {
            chunk.spare_capacity_mut().fill(MaybeUninit::zeroed());
        }
        std::hint::black_box(self);
    }
}
