//! c-decBRWHash of at most one group, which needs no pending levels.

use super::finish;
use super::powers::{key_element, key_powers, square_along};
use super::shape::{GROUP_ROWS, Run, powers_for, row_count};
use super::stream::Staging;
use super::tree::{Tail, Tree};
use crate::backend::Backend;
use crate::field::lanes::{Packed, TreeLanes};
use crate::field::modulus::{self, Modulus, residue};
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

    /// In whichever registers are fastest.
    #[inline(always)]
    pub fn digest<B: Backend, P: Modulus>(
        &self,
        frames: Frames<'_, B>,
        key: &[u8; 16],
        length: usize,
    ) -> u128 {
        let backend = frames.cpu;
        if const { C != 4 } {
            self.digest_as_tree(frames, backend.scalar::<P>(), key, length)
        } else if const { B::SCALAR_GROUP } {
            self.digest_on_one_lane(frames, backend.scalar::<P>(), key, length)
        } else {
            self.digest_as_tree(frames, backend.streams::<P>(), key, length)
        }
    }

    /// With the steps of a longer message.
    #[inline(always)]
    fn digest_as_tree<B: Backend, L: TreeLanes>(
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

    /// Compiled apart for each count of rows, which leaves each nothing to decide.
    #[inline(always)]
    fn digest_on_one_lane<B: Backend, L: TreeLanes>(
        &self,
        frames: Frames<'_, B>,
        lane: L,
        key: &[u8; 16],
        length: usize,
    ) -> u128 {
        let length = Self::bounded::<L>(length);
        let tau = lane.splat(&key_element::<L::Modulus>(key));
        let tau_squared = lane.square(tau);
        let low_powers = [tau, tau_squared];
        let q = match row_count::<L::Modulus, C>(length) {
            0 | 1 => self.merged_streams::<B, L, 1>(frames, lane, low_powers),
            2 => self.merged_streams::<B, L, 2>(frames, lane, low_powers),
            3 => self.merged_streams::<B, L, 3>(frames, lane, low_powers),
            _ => self.merged_streams::<B, L, 4>(frames, lane, low_powers),
        };
        let bits = residue(8 * u128::from(length));
        modulus::digest::<L::Modulus>(finish::last_step(
            lane,
            q,
            #[inline(always)]
            |index| low_powers[index],
            &bits,
        ))
    }

    #[inline(always)]
    fn merged_streams<B: Backend, L: TreeLanes, const ROWS: usize>(
        &self,
        frames: Frames<'_, B>,
        lane: L,
        [tau, tau_squared]: [L::Element; 2],
    ) -> L::Element {
        let mut powers = [lane.save(tau); powers_for(GROUP_ROWS as u64)];
        let powers = &mut powers[..const { powers_for(ROWS as u64) }];
        square_along(lane, tau_squared, &mut powers[1..]);
        let tree = Tree::<L, C>::new(lane, powers);
        let tail = Tail {
            run: Run::contiguous(self.0.bytes(), Tree::<L, C>::ROW_BYTES),
            rows: ROWS,
            groups: 0,
            levels: 0,
        };
        finish::merge_in_turn::<L, C>(
            lane,
            #[inline(always)]
            |stream| tree.close(frames, &[], &tail, stream),
            #[inline(always)]
            || tree.power(powers.len() - 1),
        )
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
