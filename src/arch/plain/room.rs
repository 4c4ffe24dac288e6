//! Borrowed memory for keystream, written once from the front.

use core::mem::MaybeUninit;

use super::buffer::zero_filled;

pub struct Room<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    /// So many bytes are initialised.
    length: usize,
}

impl<'a> Room<'a> {
    #[inline(always)]
    pub fn new(memory: &'a mut [MaybeUninit<u8>]) -> Self {
        Self { memory, length: 0 }
    }

    #[inline(always)]
    pub fn free(&self) -> usize {
        self.memory.len() - self.length
    }

    /// Appends `count` zeros, which the compiler drops if the caller overwrites them at once.
    #[inline(always)]
    pub fn grow(&mut self, count: usize) -> &mut [u8] {
        let added = &mut self.memory[self.length..][..count];
        self.length += count;
        zero_filled(added)
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: only `grow` raises the length, over bytes of `memory` that it initialises.
        unsafe { core::slice::from_raw_parts(self.memory.as_ptr().cast(), self.length) }
    }
}
