//! Takes whole groups into a tree, in the largest steps that the back end has code for.

use super::shape::{CHUNK_ROWS, GROUP_ROWS, Level, Run};
use super::tree::Tree;
use crate::backend::Backend;
use crate::field::lanes::{Lanes, TreeLanes};
use crate::wipe::Frames;

/// From this size on, input is unlikely to be in a near cache, and is fetched ahead.
const UNCACHED_BYTES: u64 = 2 << 20;

impl<L: TreeLanes, const C: usize> Tree<'_, L, C> {
    /// On one lane they would add more code than speed.
    const fn has_middle_sizes<B: Backend>() -> bool {
        B::STYLE.is_unrolled() && L::WIDTH > 1
    }

    /// Only lanes for two rows at once gain enough from them.
    const fn has_half_chunks<B: Backend>() -> bool {
        Self::has_middle_sizes::<B>() && L::Wide::WIDTH > L::WIDTH
    }

    /// Adds `run` to a tree that holds `groups` groups.
    #[inline(always)]
    pub fn absorb<B: Backend>(
        self,
        frames: Frames<'_, B>,
        pending: &mut [Level<C>],
        mut groups: u64,
        mut run: Run<'_>,
    ) {
        // Each size has a frame of its own, so that shorter input has no such spills to wipe.
        loop {
            if const { B::STYLE.is_unrolled() } && { run }
                .take(CHUNK_ROWS, Self::ROW_BYTES, groups)
                .is_some()
            {
                let pending = &mut *pending;
                (groups, run) = frames.call(
                    #[inline(always)]
                    move || self.absorb_chunks(frames.cpu, pending, groups, run),
                );
            } else if const { Self::has_half_chunks::<B>() }
                && let Some(rows) = run.take(16, Self::ROW_BYTES, groups)
            {
                let pending = &mut *pending;
                groups = frames.call(
                    #[inline(always)]
                    move || {
                        self.absorb_siblings::<8>(pending, groups, rows, &self.wide_powers::<3>())
                    },
                );
            } else if const { Self::has_middle_sizes::<B>() }
                && let Some(rows) = run.take(8, Self::ROW_BYTES, groups)
            {
                let pending = &mut *pending;
                groups = frames.call(
                    #[inline(always)]
                    move || {
                        self.absorb_siblings::<4>(pending, groups, rows, &self.wide_powers::<2>())
                    },
                );
            } else if let Some(rows) = run.take(GROUP_ROWS, Self::ROW_BYTES, groups) {
                groups = self.absorb_group(frames, pending, groups, rows);
            } else {
                return;
            }
        }
    }

    /// Also returns what is left of `run`.
    #[inline(always)]
    fn absorb_chunks<'r>(
        self,
        backend: impl Backend,
        pending: &mut [Level<C>],
        mut groups: u64,
        mut run: Run<'r>,
    ) -> (u64, Run<'r>) {
        let powers = self.wide_powers::<4>();
        let uncached = run.others.len() as u64 >= UNCACHED_BYTES;
        let chunk_bytes = CHUNK_ROWS * Self::ROW_BYTES;
        while let Some(chunk) = run.take(CHUNK_ROWS, Self::ROW_BYTES, groups) {
            if uncached && let Some(later) = run.others.get(chunk_bytes..2 * chunk_bytes) {
                backend.prefetch(later);
            }
            groups = self.absorb_siblings::<{ CHUNK_ROWS / 2 }>(pending, groups, chunk, &powers);
        }
        (groups, run)
    }
}
