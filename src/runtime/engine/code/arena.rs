//! Memory for code and for what it refers to: constant terms, tables and descriptions.

use std::mem::MaybeUninit;

use super::{Link, Pc};

const CHUNK_WORDS: usize = 4096;

/// Nothing in it moves or is freed before the arena is. Its references are `'static` only to the
/// machine that owns it, and must not leave that machine.
#[derive(Default)]
pub struct Arena {
    chunks: Vec<Vec<MaybeUninit<u64>>>,
    /// Words in use in the last chunk.
    used: usize,
    total_words: usize,
}

impl Arena {
    pub fn slice<T: Copy>(&mut self, items: &[T]) -> &'static mut [T] {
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
            std::slice::from_raw_parts_mut(start, items.len())
        };
        self.used += words;
        self.total_words += words;
        copy
    }

    pub fn one<T: Copy>(&mut self, item: T) -> &'static mut T {
        &mut self.slice(&[item])[0]
    }

    /// A link that leads nowhere yet.
    pub fn link(&mut self) -> Link {
        Link(self.one(Pc::STOP))
    }

    pub fn words(&self) -> usize {
        self.total_words
    }
}
