//! Feeds the tree from bytes that arrive in pieces of any size.

use core::marker::PhantomData;

use super::finish;
use super::tree::{self, CHUNK_ROWS, GROUP_ROWS, Level, Run};
use crate::backend::Backend;
use crate::backend::field::Prime;
use crate::backend::lanes::Packed;

/// Room for one group. Bytes past those that wait in it are always zero.
#[derive(Clone)]
#[repr(align(64))]
pub struct Staging<const C: usize>([[[u8; 16]; C]; GROUP_ROWS]);

impl<const C: usize> Staging<C> {
    #[inline(always)]
    pub fn new() -> Self {
        const { assert!(C > 0, "a hash needs at least one stream") };
        Self([[[0; 16]; C]; GROUP_ROWS])
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.0.as_flattened().as_flattened()
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.as_flattened_mut().as_flattened_mut()
    }
}

/// An incremental c-decBRWHash, in memory that the caller sized for the whole message.
pub struct Stream<'a, P, const C: usize> {
    powers: &'a [Packed],
    pending: &'a mut [Level<C>],
    staging: &'a mut Staging<C>,
    length: u64,
    prime: PhantomData<P>,
}

impl<'a, P: Prime, const C: usize> Stream<'a, P, C> {
    const GROUP_BYTES: usize = GROUP_ROWS * C * P::BLOCK;

    /// Goes on from a state that has taken `length` bytes.
    #[inline(always)]
    pub fn resume(
        powers: &'a [Packed],
        pending: &'a mut [Level<C>],
        staging: &'a mut Staging<C>,
        length: u64,
    ) -> Self {
        Self {
            powers,
            pending,
            staging,
            length,
            prime: PhantomData,
        }
    }

    /// Whole groups are hashed where they lie; only a row or a group that spans calls is copied.
    #[inline(always)]
    pub fn update<B: Backend>(&mut self, backend: B, data: &[u8]) {
        let groups = self.length / Self::GROUP_BYTES as u64;
        let waiting = (self.length % Self::GROUP_BYTES as u64) as usize;
        self.length += data.len() as u64;
        let staging = &mut self.staging.bytes_mut()[..Self::GROUP_BYTES];
        if data.len() < Self::GROUP_BYTES - waiting {
            backend.copy(data, &mut staging[waiting..]);
            return;
        }

        let (row_bytes, left_over) = (C * P::BLOCK, (waiting + data.len()) % Self::GROUP_BYTES);
        let (whole, rest) = data.split_at(data.len() - left_over);
        // If less than a row waits, that row is all that needs copying.
        let staged = if waiting <= row_bytes {
            row_bytes
        } else {
            Self::GROUP_BYTES
        };
        let (missing, whole) = whole.split_at(staged - waiting);
        backend.copy(missing, &mut staging[waiting..]);
        let (run, after) = if staged == row_bytes {
            (
                Run {
                    first_row: &staging[..row_bytes],
                    others: whole,
                },
                &[][..],
            )
        } else {
            (Run::contiguous(staging, row_bytes), whole)
        };
        tree::absorb::<B, P, C>(backend, self.powers, self.pending, groups, run, after);
        staging.fill(0);
        backend.copy(rest, staging);
    }

    /// Appends zeros up to a whole block.
    #[inline(always)]
    pub fn fill_block<B: Backend>(&mut self, backend: B) {
        let missing = (self.length.next_multiple_of(P::BLOCK as u64) - self.length) as usize;
        if (self.length + missing as u64).is_multiple_of(Self::GROUP_BYTES as u64) {
            self.update(backend, &[0; 16][..missing]);
        } else {
            self.length += missing as u64;
        }
    }

    /// The most of `available` bytes that `update` can take and stop between two chunks, where
    /// the next call runs at full speed.
    #[inline(always)]
    pub fn whole_chunks(&self, available: usize) -> usize {
        let past_chunk = (self.length + available as u64) % (CHUNK_ROWS * C * P::BLOCK) as u64;
        available.saturating_sub(past_chunk as usize)
    }

    #[inline(always)]
    pub fn digest<B: Backend>(&self, backend: B) -> u128 {
        backend.debug_frame(
            #[inline(always)]
            || {
                finish::digest::<B, P, C>(
                    backend,
                    self.powers,
                    self.pending,
                    self.staging.bytes(),
                    self.length,
                )
            },
        )
    }
}
