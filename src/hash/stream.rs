//! Feeds the tree from bytes that arrive in pieces of any size.

use super::finish;
use super::shape::{CHUNK_ROWS, GROUP_ROWS, Level, Run};
use super::tree::Tree;
use crate::backend::Backend;
use crate::field::lanes::{Packed, TreeLanes};
use crate::field::modulus::Modulus;
use crate::wipe::Frames;

/// Room for one group. Bytes past those that wait in it are always zero.
#[derive(Clone)]
#[cfg_attr(target_pointer_width = "64", repr(align(64)))]
#[repr(align(4))]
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
pub struct Stream<'a, L, const C: usize> {
    tree: Tree<'a, L, C>,
    pending: &'a mut [Level<C>],
    staging: &'a mut Staging<C>,
    length: u64,
}

impl<'a, L: TreeLanes, const C: usize> Stream<'a, L, C> {
    const BLOCK: usize = L::Modulus::BLOCK;
    const ROW_BYTES: usize = Tree::<L, C>::ROW_BYTES;
    const GROUP_BYTES: usize = Tree::<L, C>::GROUP_BYTES;

    /// Goes on from a state that has taken `length` bytes.
    #[inline(always)]
    pub fn resume(
        lanes: L,
        powers: &'a [Packed],
        pending: &'a mut [Level<C>],
        staging: &'a mut Staging<C>,
        length: u64,
    ) -> Self {
        Self {
            tree: Tree::new(lanes, powers),
            pending,
            staging,
            length,
        }
    }

    #[inline(always)]
    fn groups(&self) -> u64 {
        self.length / Self::GROUP_BYTES as u64
    }

    #[inline(always)]
    fn waiting(&self) -> usize {
        (self.length % Self::GROUP_BYTES as u64) as usize
    }

    #[inline(always)]
    pub fn update<B: Backend>(&mut self, frames: Frames<'_, B>, data: &[u8]) {
        frames.call(
            #[inline(always)]
            move || {
                let mut rest = data;
                if data.len() >= Self::GROUP_BYTES - self.waiting() {
                    rest = frames.call(
                        #[inline(always)]
                        || self.absorb_groups(frames, data),
                    );
                }
                let waiting = self.waiting();
                frames
                    .cpu
                    .copy(rest, &mut self.staging.bytes_mut()[waiting..]);
                self.length += rest.len() as u64;
            },
        );
    }

    /// Takes the groups that `data` completes, and returns the rest of it.
    ///
    /// Whole groups are hashed where they lie; only a row or a group that spans calls is copied.
    #[inline(always)]
    fn absorb_groups<'d, B: Backend>(&mut self, frames: Frames<'_, B>, data: &'d [u8]) -> &'d [u8] {
        let groups = self.groups();
        let waiting = self.waiting();
        let left_over = (waiting + data.len()) % Self::GROUP_BYTES;
        let (whole, rest) = data.split_at(data.len() - left_over);
        self.length += whole.len() as u64;

        // If less than a row waits, that row is all that needs copying.
        let one_row = const { !B::STYLE.is_compact() } && waiting <= Self::ROW_BYTES;
        let staged = if one_row {
            Self::ROW_BYTES
        } else {
            Self::GROUP_BYTES
        };
        let (missing, whole) = whole.split_at(staged - waiting);
        let staging = &mut self.staging.bytes_mut()[..Self::GROUP_BYTES];
        frames.cpu.copy(missing, &mut staging[waiting..]);
        let (first_row, staged_rows) = staging.split_at(Self::ROW_BYTES);
        let others = if one_row { whole } else { staged_rows };
        let after = if one_row { &[] } else { whole };
        let run = Run { first_row, others };
        self.tree.absorb(frames, self.pending, groups, run, after);
        *self.staging = Staging::new();
        rest
    }

    /// Appends zeros up to a whole block.
    #[inline(always)]
    pub fn fill_block<B: Backend>(&mut self, frames: Frames<'_, B>) {
        let waiting = self.waiting();
        let missing = waiting.next_multiple_of(Self::BLOCK) - waiting;
        if waiting + missing == Self::GROUP_BYTES {
            self.update(frames, &[0; 16][..missing]);
        } else {
            self.length += missing as u64;
        }
    }

    /// The most of `available` bytes that `update` can take and stop between two chunks, where
    /// the next call runs at full speed.
    #[inline(always)]
    pub fn whole_chunks(&self, available: usize) -> usize {
        let past_chunk = (self.length + available as u64) % (CHUNK_ROWS * Self::ROW_BYTES) as u64;
        available.saturating_sub(past_chunk as usize)
    }

    /// The digest of the bytes so far, then zeros up to a whole block, then `last`.
    #[inline(always)]
    pub fn finish<B: Backend>(&mut self, frames: Frames<'_, B>, last: &[u8; 16]) -> u128 {
        const { assert!(Self::BLOCK == 16) };
        self.fill_block(frames);
        let block = self.waiting() / 16;
        self.staging.0.as_flattened_mut()[block] = *last;
        self.digest_of(self.length + 16)
    }

    #[cfg(any(test, feature = "hazmat"))]
    #[inline(always)]
    pub fn digest(&self) -> u128 {
        self.digest_of(self.length)
    }

    /// `length` may count more bytes than have been taken, if they are staged.
    #[inline(always)]
    fn digest_of(&self, length: u64) -> u128 {
        let Tree { lanes, powers } = self.tree;
        let tail = self.staging.bytes();
        finish::digest(lanes, powers, self.pending, self.groups(), tail, length)
    }
}
