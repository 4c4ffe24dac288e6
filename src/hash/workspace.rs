//! Lays a one-shot tree out in scratch memory.

use super::powers::key_powers;
use super::shape::{Level, levels_for, powers_for};
use super::stream::{Staging, Stream};
use crate::backend::Backend;
use crate::field::lanes::{Packed, TreeLanes};
use crate::wipe::Frames;
use crate::wipe::scratch::Tiers;

/// The values that a tree of `rows` rows of `streams` blocks keeps.
#[inline(always)]
const fn values_for(rows: u64, streams: usize) -> usize {
    powers_for(rows) + streams * levels_for(rows)
}

/// The values for four streams and fewer than 2^`log` bytes.
const fn tier(log: u32) -> usize {
    values_for((1 << (log - 6)) - 1, 4)
}

/// Enough for the AEAD's deepest tree.
const MOST_VALUES: usize = tier(39);

type Scratch = Tiers<{ tier(11) }, { tier(18) }, MOST_VALUES>;

/// Whether [`with_workspace`] can serve such a tree.
#[inline(always)]
pub const fn fits(rows: u64, streams: usize) -> bool {
    streams <= 4 && values_for(rows, streams) <= MOST_VALUES
}

pub struct Workspace<'a, const C: usize> {
    staging: &'a mut Staging<C>,
    pending: &'a mut [Level<C>],
    powers: &'a mut [Packed],
}

impl<'a, const C: usize> Workspace<'a, C> {
    /// Starts a hash, and computes just the key powers that its rows need.
    #[inline(always)]
    pub fn start<B: Backend, L: TreeLanes>(
        self,
        frames: Frames<'_, B>,
        lanes: L,
        key: &[u8; 16],
    ) -> Stream<'a, L, C> {
        let powers = &mut *self.powers;
        frames.call(
            #[inline(always)]
            move || key_powers(frames.cpu, lanes, key, powers),
        );
        Stream::resume(lanes, self.powers, self.pending, self.staging, 0)
    }

    #[cfg(feature = "hazmat")]
    #[inline(always)]
    pub fn start_with_powers<L: TreeLanes>(
        self,
        lanes: L,
        powers: &'a [Packed],
    ) -> Stream<'a, L, C> {
        Stream::resume(lanes, powers, self.pending, self.staging, 0)
    }
}

/// Enters the back end, and runs `work` with memory for `rows` rows.
#[inline(always)]
pub fn with_workspace<B: Backend, const C: usize, R>(
    backend: B,
    rows: u64,
    work: impl FnOnce(Frames<'_, B>, Workspace<'_, C>) -> R,
) -> R {
    debug_assert!(fits(rows, C));
    let power_count = powers_for(rows);
    Scratch::enter(
        backend,
        values_for(rows, C),
        #[inline(always)]
        move |frames, values| {
            let (powers, pending) = values.split_at_mut(power_count);
            let workspace = Workspace {
                staging: &mut Staging::new(),
                pending: pending.as_chunks_mut().0,
                powers,
            };
            work(frames, workspace)
        },
    )
}
