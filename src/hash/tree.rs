//! The steps of c-decBRWHash's tree. Where they are aligned, 8, 16 or 32 rows go in at once, as two
//! sibling subtrees.

use core::ops::Range;

use super::shape::{GROUP_ROWS, Level, Run};
use super::subtree::Rows;
use crate::field::lanes::{Lanes, Packed, TreeLanes};
use crate::field::modulus::Modulus;
use crate::unroll::unroll;

/// The steps of a tree on one set of lanes. Each `absorb` returns the new count of groups.
#[derive(Clone, Copy)]
pub struct Tree<'a, L, const C: usize> {
    pub lanes: L,
    pub powers: &'a [Packed],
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
    fn rows<W>(lanes: W, run: Run<'_>, stream: usize) -> (&[u8], Rows<'_, W>) {
        let first_row = &run.first_row[..Self::ROW_BYTES];
        let offset = stream * L::Modulus::BLOCK;
        (
            &first_row[offset..],
            Rows {
                lanes,
                bytes: &run.others[offset..],
                row_bytes: Self::ROW_BYTES,
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absorb_group(self, pending: &mut [Level<C>], groups: u64, group: Run<'_>) -> u64 {
        let lanes = self.lanes;
        let level = (groups + 1).trailing_zeros() as usize;
        for part in 0..C / L::WIDTH {
            let stream = part * L::WIDTH;
            let (first_row, rows) = Self::rows(lanes, group, stream);
            let subtree = rows.brw_3(lanes.load(first_row), &[self.power(0), self.power(1)]);
            let product = self.raise(subtree, pending, 0..level, stream, rows.blocks(3));
            lanes.pack(lanes.reduce(product), &mut pending[level][stream..]);
        }
        groups + 1
    }

    /// Takes `2 * HALF` rows: a subtree, the row that joins it to its sibling, that sibling, and
    /// the row that raises them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absorb_siblings<const HALF: usize>(
        self,
        pending: &mut [Level<C>],
        groups: u64,
        run: Run<'_>,
        powers: &[WideElement<L>],
    ) -> u64 {
        let lanes = self.lanes;
        let wide = self.lanes.wide(HALF * Self::ROW_BYTES);
        let added = 2 * HALF / GROUP_ROWS;
        let half_log = HALF.ilog2() as usize;
        let level = (groups + added as u64).trailing_zeros() as usize;
        for part in 0..C / L::WIDTH {
            let stream = part * L::WIDTH;
            let (first_row, rows) = Self::rows(lanes, run, stream);
            let (left, right) = lanes.siblings(
                [first_row, rows.blocks(HALF)],
                #[inline(always)]
                |side, row_0| {
                    let rows = Self::rows(wide, run, stream).1.skip(side * HALF);
                    match HALF {
                        4 => rows.brw_3(row_0, powers),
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
        groups + added as u64
    }

    /// Completes a subtree from its right end and the pending `levels`, and multiplies it by the
    /// factor that the row at `next` gives at the level above them.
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
        let power = self.power(levels.end + 2);
        for level in &pending[levels] {
            subtree = lanes.accumulate(subtree, lanes.unpack(&level[stream..]));
        }
        lanes.mul(lanes.reduce(subtree), lanes.add(power, lanes.load(next)))
    }

    /// The BRW of the streams from `stream` on, when `tail_rows` rows follow `groups` groups.
    /// `tail` has them, filled to a group with zeros.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(
        self,
        pending: &[Level<C>],
        groups: u64,
        tail: &[u8],
        tail_rows: usize,
        stream: usize,
    ) -> L::Sum {
        let tail = Run::contiguous(&tail[..Self::GROUP_BYTES], Self::ROW_BYTES);
        let lanes = self.lanes;
        let (first_row, rows) = Self::rows(lanes, tail, stream);
        let row_0 = lanes.load(first_row);
        let mut occupied = groups;
        let mut sum = match tail_rows {
            // With no rows, the first is all filling.
            0 | 1 => lanes.start_sum(row_0),
            2 => lanes.mul_add_blocks(row_0, self.power(0), rows.blocks(1)),
            _ => rows.brw_3(row_0, &[self.power(0), self.power(1)]),
        };
        if tail_rows == GROUP_ROWS {
            // The last row completes a group.
            let level = groups.trailing_ones() as usize;
            sum = self.raise(sum, pending, 0..level, stream, rows.blocks(3));
            occupied &= groups + 1;
        }
        while occupied != 0 {
            let level = &pending[occupied.trailing_zeros() as usize];
            sum = lanes.accumulate(sum, lanes.unpack(&level[stream..]));
            occupied &= occupied - 1;
        }
        sum
    }
}
