//! Lays a one-shot tree out in scratch memory.

use super::hasher::{Hasher, Staging};
use super::powers::key_powers;
use super::shape::{Level, levels_for, powers_for};
use crate::backend::Backend;
use crate::field::lanes::{Packed, TreeLanes};
use crate::wipe::Frames;
use crate::wipe::scratch::Tiers;

/// The values that a tree of `rows` rows of `streams` blocks keeps.
#[inline(never)]
const fn values_for(rows: u64, streams: usize) -> usize {
    powers_for(rows) + streams * levels_for(rows)
}

/// The values for four streams and fewer than 2^`log` bytes.
const fn tier(log: u32) -> usize {
    values_for((1 << (log - 6)) - 1, 4)
}

/// Enough for the AEAD's deepest tree.
const MOST_VALUES: usize = tier(39);
pub const MOST_POWERS: usize = powers_for((1 << (39 - 6)) - 1);

/// Under 4 KiB and under 16 MiB; where stack is scarce, under 2 KiB and under 32 KiB.
const FEWER_VALUES: [usize; 2] = if usize::BITS == 64 {
    [tier(12), tier(24)]
} else {
    [tier(11), tier(15)]
};

type Scratch = Tiers<{ FEWER_VALUES[0] }, { FEWER_VALUES[1] }, MOST_VALUES>;

/// Whether [`with_workspace`] can serve such a tree.
#[inline(always)]
pub const fn fits(rows: u64, streams: usize) -> bool {
    streams <= 4 && values_for(rows, streams) <= MOST_VALUES
}

/// Memory for the key powers and the pending levels.
pub struct Workspace<'a, const C: usize>(&'a mut [Packed]);

impl<'a, const C: usize> Workspace<'a, C> {
    /// Undoes `values_for`: the first three powers come with no level, and each later one with one.
    #[inline(always)]
    fn split(self) -> (&'a mut [Packed], &'a mut [Level<C>]) {
        let levels = self.0.len().saturating_sub(3) / (C + 1);
        let (pending, powers) = self.0.split_at_mut(C * levels);
        (powers, pending.as_chunks_mut().0)
    }

    /// Starts a hash, and computes just the key powers that its rows need.
    #[inline(always)]
    pub fn start<B: Backend, L: TreeLanes>(
        self,
        backend: B,
        lanes: L,
        key: &[u8; 16],
        staging: &'a mut Staging<C>,
    ) -> Hasher<'a, L, C> {
        let (powers, pending) = self.split();
        key_powers(backend, lanes, key, powers);
        Hasher::resume(lanes, powers, pending, staging, 0)
    }

    #[cfg(feature = "hazmat")]
    #[inline(always)]
    pub fn start_with_powers<L: TreeLanes>(
        self,
        lanes: L,
        powers: &'a [Packed],
        staging: &'a mut Staging<C>,
    ) -> Hasher<'a, L, C> {
        let (needed, pending) = self.split();
        Hasher::resume(lanes, &powers[..needed.len()], pending, staging, 0)
    }
}

/// Enters the back end, and runs `work` with memory for `rows` rows.
#[inline(always)]
pub fn with_workspace<B: Backend, const C: usize>(
    backend: B,
    rows: u64,
    mut work: impl FnMut(Frames<'_, B>, Workspace<'_, C>),
) {
    debug_assert!(fits(rows, C));
    Scratch::run_and_wipe(
        backend,
        values_for(rows, C),
        #[inline(always)]
        move |frames, values| work(frames, Workspace(values)),
    );
}
