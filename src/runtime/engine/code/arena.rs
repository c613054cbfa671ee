//! Memory for code and for what it refers to: constant terms, tables and descriptions.

use std::mem::MaybeUninit;
use std::ops::Deref;
use std::ptr::NonNull;

use super::{Link, Pc};

const CHUNK_WORDS: usize = 4096;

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
        // SAFETY: nothing writes to the value, and no handle outlives the machine with its arena.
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
}

impl Arena {
    /// Copies items into the arena, and returns where they start. They may be written there.
    pub fn allocate<T: Copy>(&mut self, items: &[T]) -> NonNull<T> {
        const { assert!(align_of::<T>() <= 8) };
        let words = size_of_val(items).div_ceil(8);
        if self.chunks.last().is_none_or(|chunk| chunk.capacity() - self.used < words) {
            self.chunks.push(Vec::with_capacity(words.max(CHUNK_WORDS)));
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
}
