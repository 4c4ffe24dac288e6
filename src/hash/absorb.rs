//! Takes whole groups into a tree, in the largest steps that the back end has code for.

use super::shape::{GROUP_ROWS, Groups, Level, Run, SPAN_ROWS};
use super::tree::Tree;
use crate::backend::Backend;
use crate::field::lanes::{Lanes, TreeLanes};
use crate::wipe::Frames;

/// From this size on, input is unlikely to be in a near cache, and is fetched ahead.
const UNCACHED_BYTES: u64 = 2 << 20;

impl<L: TreeLanes, const C: usize> Tree<'_, L, C> {
    /// Adds `run` to a tree that holds `groups`.
    #[inline(always)]
    pub fn absorb<B: Backend>(
        self,
        frames: Frames<'_, B>,
        pending: &mut [Level<C>],
        mut groups: Groups,
        mut run: Run<'_>,
    ) {
        // Each size has a frame of its own, so that shorter input has no such spills to wipe.
        loop {
            if const { B::PLAN.style.is_unrolled() } && Self::starts_with_span(run, groups) {
                let pending = &mut *pending;
                (groups, run) = frames.call(
                    #[inline(always)]
                    move || self.absorb_spans(frames.cpu, pending, groups, run),
                );
            } else if const { Self::HAS_LANES_FOR_TWO_ROWS }
                && let Some(rows) = run.take(SPAN_ROWS / 2, Self::ROW_BYTES, groups)
            {
                let pending = &mut *pending;
                groups = frames.call(
                    #[inline(always)]
                    move || {
                        let powers = self.wide_powers::<3>();
                        self.absorb_siblings::<{ SPAN_ROWS / 4 }>(pending, groups, rows, &powers)
                    },
                );
            } else if let Some(rows) = run.take(GROUP_ROWS, Self::ROW_BYTES, groups) {
                groups = self.absorb_group(frames, pending, groups, rows);
            } else {
                return;
            }
        }
    }

    /// Only such lanes gain enough from code for half a span.
    const HAS_LANES_FOR_TWO_ROWS: bool = L::Wide::WIDTH > L::WIDTH;

    #[inline(always)]
    fn starts_with_span(mut run: Run<'_>, groups: Groups) -> bool {
        run.take(SPAN_ROWS, Self::ROW_BYTES, groups).is_some()
    }

    /// Also returns what is left of `run`.
    #[inline(always)]
    fn absorb_spans<'r>(
        self,
        backend: impl Backend,
        pending: &mut [Level<C>],
        mut groups: Groups,
        mut run: Run<'r>,
    ) -> (Groups, Run<'r>) {
        let powers = self.wide_powers::<4>();
        let uncached = run.others.len() as u64 >= UNCACHED_BYTES;
        let span_bytes = SPAN_ROWS * Self::ROW_BYTES;
        while let Some(span) = run.take(SPAN_ROWS, Self::ROW_BYTES, groups) {
            if uncached && let Some(later) = run.others.get(span_bytes..2 * span_bytes) {
                backend.prefetch(later);
            }
            groups = self.absorb_siblings::<{ SPAN_ROWS / 2 }>(pending, groups, span, &powers);
        }
        (groups, run)
    }
}
