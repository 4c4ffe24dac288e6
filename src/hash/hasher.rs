//! Feeds the tree from bytes that arrive in pieces of any size.

use super::finish;
use super::octets::{LentTree, OCTET_BYTES};
use super::shape::{GROUP_ROWS, Groups, Level, Run, SPAN_ROWS};
use super::tree::Tree;
use super::workspace::MOST_POWERS;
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
        const { Self([[[0; 16]; C]; GROUP_ROWS]) }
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
pub struct Hasher<'a, L, const C: usize> {
    tree: Tree<'a, L, C>,
    pending: &'a mut [Level<C>],
    staging: &'a mut Staging<C>,
    length: u64,
}

impl<'a, L: TreeLanes, const C: usize> Hasher<'a, L, C> {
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
    fn groups(&self) -> Groups {
        Groups(self.length / Self::GROUP_BYTES as u64)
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
                if const { B::PLAN.style.is_compact() } {
                    return self.update_group_by_group(frames, data);
                }
                let mut rest = data;
                while rest.len() >= Self::GROUP_BYTES - self.waiting() {
                    rest = self.absorb_groups(frames, rest);
                }
                let waiting = self.waiting();
                frames
                    .cpu
                    .copy(rest, &mut self.staging.bytes_mut()[waiting..]);
                self.length += rest.len() as u64;
            },
        );
    }

    /// The least code that does it.
    #[inline(always)]
    fn update_group_by_group<B: Backend>(&mut self, frames: Frames<'_, B>, mut data: &[u8]) {
        while !data.is_empty() {
            let groups = self.groups();
            let waiting = self.waiting();
            let mut group;
            (group, data) = data.split_at(data.len().min(Self::GROUP_BYTES - waiting));
            self.length += group.len() as u64;
            if group.len() < Self::GROUP_BYTES {
                let staging = self.staging.bytes_mut();
                frames.cpu.copy(group, &mut staging[waiting..]);
                group = &staging[..waiting + group.len()];
            }
            if group.len() == Self::GROUP_BYTES {
                let run = Run::contiguous(group, Self::ROW_BYTES);
                self.tree.absorb_group(frames, self.pending, groups, run);
                if waiting > 0 {
                    *self.staging = Staging::new();
                }
            }
        }
    }

    /// Takes one or more groups that `data` completes, and returns the rest of it.
    ///
    /// Whole groups are hashed where they lie; only a row or a group that spans calls is copied.
    #[inline(always)]
    fn absorb_groups<'d, B: Backend>(&mut self, frames: Frames<'_, B>, data: &'d [u8]) -> &'d [u8] {
        let groups = self.groups();
        let waiting = self.waiting();
        // If at most a row waits, that row is all that needs copying.
        let one_row = waiting <= Self::ROW_BYTES;
        let staged = if one_row {
            Self::ROW_BYTES
        } else {
            Self::GROUP_BYTES
        };
        let total = if one_row {
            (waiting + data.len()) / Self::GROUP_BYTES * Self::GROUP_BYTES
        } else {
            Self::GROUP_BYTES
        };
        let (taken, rest) = data.split_at(total - waiting);
        let (missing, in_place) = taken.split_at(staged - waiting);
        self.length += taken.len() as u64;

        let staging = &mut self.staging.bytes_mut()[..Self::GROUP_BYTES];
        frames.cpu.copy(missing, &mut staging[waiting..]);
        let (first_row, staged_rows) = staging.split_at(Self::ROW_BYTES);
        let others = if one_row { in_place } else { staged_rows };
        let run = Run { first_row, others };
        self.tree.absorb(frames, self.pending, groups, run);
        if one_row {
            self.staging.0[0] = [[0; 16]; C];
        } else {
            *self.staging = Staging::new();
        }
        rest
    }

    /// Appends zeros up to a whole block.
    #[inline(never)]
    pub fn fill_block<B: Backend>(&mut self, frames: Frames<'_, B>) {
        let waiting = self.waiting();
        let missing = waiting.next_multiple_of(Self::BLOCK) - waiting;
        if waiting + missing == Self::GROUP_BYTES {
            self.update(frames, &[0; 16][..missing]);
        } else {
            self.length += missing as u64;
        }
    }

    /// The most of `available` bytes that `update` can take and stop between two spans, where
    /// the next call runs at full speed.
    #[inline(always)]
    pub fn whole_spans(&self, available: usize) -> usize {
        let past_span = (self.length + available as u64) % (SPAN_ROWS * Self::ROW_BYTES) as u64;
        available.saturating_sub(past_span as usize)
    }

    /// The digest of the whole blocks so far, and then `last`.
    #[inline(always)]
    pub fn finish<B: Backend>(&mut self, frames: Frames<'_, B>, last: &[u8; 16]) -> u128 {
        const { assert!(Self::BLOCK == 16) };
        debug_assert!(self.length.is_multiple_of(16));
        let block = self.waiting() / 16;
        self.staging.0.as_flattened_mut()[block] = *last;
        self.digest_of(frames, self.length + 16)
    }

    #[cfg(any(test, feature = "hazmat"))]
    #[inline(always)]
    pub fn digest<B: Backend>(&self, frames: Frames<'_, B>) -> u128 {
        self.digest_of(frames, self.length)
    }

    /// `length` may count more bytes than have been taken, if they are staged.
    #[inline(always)]
    fn digest_of<B: Backend>(&self, frames: Frames<'_, B>, length: u64) -> u128 {
        let rest = self.staging.bytes();
        finish::digest(frames, self.tree, self.pending, self.groups(), rest, length)
    }
}

/// Lending the tree to [`octets`](super::octets).
impl<L: TreeLanes> Hasher<'_, L, 4> {
    /// How much more `update` must take before the tree can be lent.
    #[inline(always)]
    pub fn bytes_before_lending(&self) -> usize {
        let past_octet = (self.length % OCTET_BYTES as u64) as usize;
        if past_octet <= Self::ROW_BYTES {
            0
        } else {
            OCTET_BYTES - past_octet
        }
    }

    /// `grow` gets the tree and the start of its next row, and returns the groups that it then holds.
    /// Returns how many further bytes those cover.
    #[inline(always)]
    pub fn lend(&mut self, grow: impl FnOnce(LentTree<'_>, &[u8]) -> Groups) -> usize {
        debug_assert!(self.bytes_before_lending() == 0);
        let before = self.groups();
        let staged = &self.staging.bytes()[..self.waiting()];
        let mut residues = [[0; 3]; MOST_POWERS];
        let residues = &mut residues[..self.tree.powers.len()];
        for (index, residue) in residues.iter_mut().enumerate() {
            *residue = self.tree.lanes.first(self.tree.power(index));
        }
        let tree = LentTree {
            known_powers: &mut residues.len(),
            powers: residues,
            pending: self.pending,
            groups: before,
        };
        let after = grow(tree, staged);
        if after == before {
            return 0;
        }
        self.staging.0[0] = [[0; 16]; 4];
        let taken = after.0 * Self::GROUP_BYTES as u64 - self.length;
        self.length += taken;
        taken as usize
    }
}
