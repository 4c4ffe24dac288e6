//! The steps of the tree: taking in a group or a span, and summing what is left at the end.

use core::ops::Range;

use super::shape::{GROUP_ROWS, Groups, Level, Run, raising_power};
use super::subtree::{RowView, brw_up_to_3};
use crate::backend::Backend;
use crate::field::lanes::{Lanes, Packed, TreeLanes};
use crate::field::modulus::Modulus;
use crate::unroll::unroll;
use crate::wipe::Frames;

/// The steps of a tree on one set of lanes. Each `absorb` returns the new count of groups.
#[derive(Clone, Copy)]
pub struct Tree<'a, L, const C: usize> {
    pub lanes: L,
    pub powers: &'a [Packed],
}

/// Up to four rows that follow `groups`.
pub struct Edge<'a> {
    /// A whole group, filled with zeros.
    pub run: Run<'a>,
    pub rows: usize,
    pub groups: Groups,
    /// The waiting subtrees that count towards the sum: all at the end of a message, else none.
    pub added: Groups,
}

type WideElement<L> = <<L as TreeLanes>::Wide as Lanes>::Element;

impl<'a, L: TreeLanes, const C: usize> Tree<'a, L, C> {
    pub const ROW_BYTES: usize = C * L::Modulus::BLOCK;
    pub const GROUP_BYTES: usize = GROUP_ROWS * Self::ROW_BYTES;

    #[inline(always)]
    pub fn new(lanes: L, powers: &'a [Packed]) -> Self {
        debug_assert!(L::WIDTH == 1 || L::WIDTH == C);
        Self { lanes, powers }
    }

    /// τ^(2^index) in every lane.
    #[inline(always)]
    pub fn power(self, index: usize) -> L::Element {
        self.lanes.restore(&self.powers[index])
    }

    #[inline(always)]
    pub fn wide_powers<const N: usize>(self) -> [WideElement<L>; N] {
        let wide = self.lanes.wide(0);
        let saved = &self.powers[..N];
        let mut powers = [wide.restore(&saved[0]); N];
        unroll!(index in [1 2 3] {
            if index < N {
                powers[index % N] = wide.restore(&saved[index]);
            }
        });
        powers
    }

    /// The first row and the other rows of `run`, from stream `stream` on.
    #[inline(always)]
    fn rows<W>(lanes: W, run: Run<'_>, stream: usize) -> (&[u8], RowView<'_, W>) {
        let first_row = &run.first_row[..Self::ROW_BYTES];
        let offset = stream * L::Modulus::BLOCK;
        (
            &first_row[offset..],
            RowView {
                lanes,
                bytes: &run.others[offset..],
                row_bytes: Self::ROW_BYTES,
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absorb_group<B: Backend>(
        self,
        frames: Frames<'_, B>,
        pending: &mut [Level<C>],
        groups: Groups,
        run: Run<'_>,
    ) -> Groups {
        let level = groups.level_for(1);
        let edge = Edge {
            run,
            rows: GROUP_ROWS,
            groups,
            added: Groups(0),
        };
        for set in 0..C / L::WIDTH {
            let stream = set * L::WIDTH;
            let raised = self.sum_edge(frames, pending, &edge, stream);
            let raised = self.lanes.reduce(raised);
            self.lanes.pack(raised, &mut pending[level][stream..]);
        }
        groups.plus(1)
    }

    /// Takes `2 * HALF` rows: a subtree, the row that joins it to its sibling, that sibling, and
    /// the row that raises them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absorb_siblings<const HALF: usize>(
        self,
        pending: &mut [Level<C>],
        groups: Groups,
        run: Run<'_>,
        powers: &[WideElement<L>],
    ) -> Groups {
        let lanes = self.lanes;
        let wide = self.lanes.wide(HALF * Self::ROW_BYTES);
        let added = 2 * HALF / GROUP_ROWS;
        let half_log = HALF.ilog2() as usize;
        let level = groups.level_for(added);
        for set in 0..C / L::WIDTH {
            let stream = set * L::WIDTH;
            let (first_row, rows) = Self::rows(lanes, run, stream);
            let (left, right) = lanes.siblings(
                [first_row, rows.blocks(HALF)],
                #[inline(always)]
                |side, row_0| {
                    let rows = Self::rows(wide, run, stream).1.skip(side * HALF);
                    match HALF {
                        8 => rows.brw_7(row_0, powers),
                        _ => rows.brw_15(row_0, powers),
                    }
                },
            );
            let subtree = rows.join(left, self.power(half_log), HALF - 1, right);
            let levels = added.ilog2() as usize..level;
            let product = self.raise(subtree, pending, levels, stream, rows.blocks(2 * HALF - 1));
            lanes.pack(lanes.reduce(product), &mut pending[level][stream..]);
        }
        groups.plus(added)
    }

    /// Adds the pending `levels` to the right end of a subtree, which completes it, and raises it
    /// with the row at `next`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn raise(
        self,
        mut subtree: L::Sum,
        pending: &[Level<C>],
        levels: Range<usize>,
        stream: usize,
        next: &[u8],
    ) -> L::Sum {
        let lanes = self.lanes;
        let power = &self.powers[raising_power(levels.end)];
        for level in &pending[levels] {
            lanes.accumulate_packed(&mut subtree, &level[stream..]);
        }
        lanes.mul(lanes.reduce(subtree), lanes.load_plus(power, next))
    }

    /// The value of `edge` in the streams from `stream` on. A compact back end has one copy of it.
    #[inline(always)]
    pub fn sum_edge<B: Backend>(
        &self,
        frames: Frames<'_, B>,
        pending: &[Level<C>],
        edge: &Edge<'_>,
        stream: usize,
    ) -> L::Sum {
        if const { B::PLAN.style.is_compact() } {
            frames.call(
                #[inline(always)]
                move || self.sum_edge_here(pending, edge, stream),
            )
        } else {
            self.sum_edge_here(pending, edge, stream)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_edge_here(self, pending: &[Level<C>], edge: &Edge<'_>, stream: usize) -> L::Sum {
        let lanes = self.lanes;
        let (first_row, rows) = Self::rows(lanes, edge.run, stream);
        let mut sum = brw_up_to_3(
            lanes,
            self.powers,
            edge.rows,
            #[inline(always)]
            |row| {
                if row == 0 {
                    first_row
                } else {
                    rows.blocks(row)
                }
            },
        );
        let mut added = edge.added;
        if edge.rows == GROUP_ROWS {
            let taken = 0..edge.groups.level_for(1);
            sum = self.raise(sum, pending, taken, stream, rows.blocks(3));
            added = added.untouched_by_next();
        }
        while added != Groups(0) {
            lanes.accumulate_packed(&mut sum, &pending[added.lowest_level()][stream..]);
            added = added.without_lowest_level();
        }
        sum
    }
}
