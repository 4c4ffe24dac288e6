//! c-decBRWHash of at most one group, which needs no pending levels.

use super::finish;
use super::powers::key_powers;
use super::shape::{GROUP_ROWS, powers_for, row_count};
use super::stream::Staging;
use super::tree::Tree;
use crate::backend::Backend;
use crate::field::lanes::{Packed, TreeLanes};
use crate::wipe::Frames;

/// Starts as zeros; the caller writes the message into it, in any order.
pub struct GroupHash<const C: usize>(Staging<C>);

impl<const C: usize> GroupHash<C> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(Staging::new())
    }

    #[inline(always)]
    pub fn write<B: Backend>(&mut self, backend: B, offset: usize, bytes: &[u8]) {
        backend.copy(bytes, &mut self.0.bytes_mut()[offset..]);
    }

    #[inline(always)]
    pub fn digest<B: Backend, L: TreeLanes>(
        &self,
        frames: Frames<'_, B>,
        lanes: L,
        key: &[u8; 16],
        length: usize,
    ) -> u128 {
        let mut powers = [Packed::default(); powers_for(GROUP_ROWS as u64)];
        let needed = powers_for(row_count::<L::Modulus, C>(Self::bounded::<L>(length)));
        key_powers(frames.cpu, lanes, key, &mut powers[..needed]);
        self.digest_with_powers(frames, lanes, &powers, length)
    }

    /// `digest`, compiled apart for one row and for two, which leaves them nothing to decide.
    #[inline(always)]
    #[allow(clippy::if_same_then_else)]
    pub fn digest_by_rows<B: Backend, L: TreeLanes>(
        &self,
        frames: Frames<'_, B>,
        lanes: L,
        key: &[u8; 16],
        length: usize,
    ) -> u128 {
        if length <= Tree::<L, C>::ROW_BYTES {
            self.digest(frames, lanes, key, length)
        } else if length <= 2 * Tree::<L, C>::ROW_BYTES {
            self.digest(frames, lanes, key, length)
        } else {
            self.digest(frames, lanes, key, length)
        }
    }

    #[inline(always)]
    pub fn digest_with_powers<B: Backend, L: TreeLanes>(
        &self,
        frames: Frames<'_, B>,
        lanes: L,
        powers: &[Packed],
        length: usize,
    ) -> u128 {
        let length = Self::bounded::<L>(length);
        let powers = &powers[..powers_for(row_count::<L::Modulus, C>(length))];
        let tree = Tree::<L, C>::new(lanes, powers);
        finish::digest(frames, tree, &[], 0, self.0.bytes(), length)
    }

    /// Changes nothing, but shows the compiler how few the rows are.
    #[inline(always)]
    fn bounded<L: TreeLanes>(length: usize) -> u64 {
        debug_assert!(length <= Tree::<L, C>::GROUP_BYTES);
        length.min(Tree::<L, C>::GROUP_BYTES) as u64
    }
}
