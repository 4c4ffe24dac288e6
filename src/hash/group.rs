//! c-decBRWHash of at most one group, which needs no pending levels.

use super::finish;
use super::hasher::Staging;
use super::powers::{key_element, key_powers};
use super::shape::{GROUP_ROWS, Groups, powers_for, row_count};
use super::subtree::brw_up_to_3;
use super::tree::Tree;
use crate::backend::{Backend, Tiny};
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

    #[inline(always)]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.bytes_mut()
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
            self.digest_as_tree(frames, backend.scalar_field::<P>(), key, length)
        } else if const { matches!(B::PLAN.tiny, Tiny::ScalarUnderAGroup) }
            && row_count::<P, C>(length as u64) < GROUP_ROWS as u64
        {
            self.digest_on_one_lane(backend.scalar_field::<P>(), key, length)
        } else {
            self.digest_as_tree(frames, backend.tree_field::<P>(), key, length)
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

    /// Up to three rows. Compiled apart for each count, which leaves each nothing to decide.
    #[inline(always)]
    fn digest_on_one_lane<L: TreeLanes>(&self, lane: L, key: &[u8; 16], length: usize) -> u128 {
        let tau = lane.splat(&key_element::<L::Modulus>(key));
        let tau_squared = lane.square(tau);
        let low_powers = [tau, tau_squared];
        let q = match row_count::<L::Modulus, C>(length as u64) {
            0 | 1 => self.merged_streams::<L, 1>(lane, low_powers),
            2 => self.merged_streams::<L, 2>(lane, low_powers),
            _ => self.merged_streams::<L, 3>(lane, low_powers),
        };
        let bits = residue(8 * u128::from(Self::bounded::<L>(length)));
        modulus::digest::<L::Modulus>(finish::last_step(
            lane,
            q,
            #[inline(always)]
            |index| low_powers[index],
            &bits,
        ))
    }

    #[inline(always)]
    fn merged_streams<L: TreeLanes, const ROWS: usize>(
        &self,
        lane: L,
        [tau, tau_squared]: [L::Element; 2],
    ) -> L::Element {
        let powers = [lane.save(tau), lane.save(tau_squared)];
        let gamma = if ROWS == 1 {
            tau_squared
        } else {
            lane.square(tau_squared)
        };
        finish::merge_in_turn::<L, C>(
            lane,
            #[inline(always)]
            |stream| {
                brw_up_to_3(
                    lane,
                    &powers,
                    ROWS,
                    #[inline(always)]
                    |row| &self.0.bytes()[(row * C + stream) * L::Modulus::BLOCK..],
                )
            },
            #[inline(always)]
            || gamma,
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
        finish::digest(frames, tree, &[], Groups(0), self.0.bytes(), length)
    }

    /// Changes nothing, but shows the compiler how few the rows are.
    #[inline(always)]
    fn bounded<L: TreeLanes>(length: usize) -> u64 {
        debug_assert!(length <= Tree::<L, C>::GROUP_BYTES);
        length.min(Tree::<L, C>::GROUP_BYTES) as u64
    }
}
