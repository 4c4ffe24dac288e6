//! The steps of c-decBRWHash's tree. Where they are aligned, 8, 16 or 32 rows go in at once, as two
//! sibling subtrees.

use core::ops::Range;

use super::shape::{GROUP_ROWS, Level, Run};
use super::subtree::{Rows, brw_up_to_3};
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

/// Up to four rows that follow `groups` groups. A fourth raises them with the levels that it
/// completes. Of the other pending levels, those whose bits are set in `levels` are added.
pub struct Tail<'a> {
    /// A whole group, filled with zeros.
    pub run: Run<'a>,
    pub rows: usize,
    pub groups: u64,
    pub levels: u64,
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
    pub fn absorb_group<B: Backend>(
        self,
        frames: Frames<'_, B>,
        pending: &mut [Level<C>],
        groups: u64,
        run: Run<'_>,
    ) -> u64 {
        let level = groups.trailing_ones() as usize;
        let tail = Tail {
            run,
            rows: GROUP_ROWS,
            groups,
            levels: 0,
        };
        for part in 0..C / L::WIDTH {
            let stream = part * L::WIDTH;
            let product = self
                .lanes
                .reduce(self.close(frames, pending, &tail, stream));
            self.lanes.pack(product, &mut pending[level][stream..]);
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
        let power = &self.powers[levels.end + 2];
        for level in &pending[levels] {
            lanes.accumulate_packed(&mut subtree, &level[stream..]);
        }
        lanes.mul(lanes.reduce(subtree), lanes.load_plus(power, next))
    }

    /// The value of `tail` in the streams from `stream` on. A compact back end has one copy of it.
    #[inline(always)]
    pub fn close<B: Backend>(
        &self,
        frames: Frames<'_, B>,
        pending: &[Level<C>],
        tail: &Tail<'_>,
        stream: usize,
    ) -> L::Sum {
        if const { B::STYLE.is_compact() } {
            frames.cpu.call(
                #[inline(always)]
                move || {
                    // Callers go through the streams in a loop, so every frame ends where the first does.
                    if stream == 0 {
                        frames.note_frame_end();
                    }
                    self.tail_sum(pending, tail, stream)
                },
            )
        } else {
            self.tail_sum(pending, tail, stream)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tail_sum(self, pending: &[Level<C>], tail: &Tail<'_>, stream: usize) -> L::Sum {
        let lanes = self.lanes;
        let (first_row, rows) = Self::rows(lanes, tail.run, stream);
        let mut sum = brw_up_to_3(
            lanes,
            self.powers,
            tail.rows,
            #[inline(always)]
            |row| {
                if row == 0 {
                    first_row
                } else {
                    rows.blocks(row)
                }
            },
        );
        let mut levels = tail.levels;
        if tail.rows == GROUP_ROWS {
            let taken = tail.groups.trailing_ones() as usize;
            sum = self.raise(sum, pending, 0..taken, stream, rows.blocks(3));
            levels &= tail.groups + 1;
        }
        let mut level = 0;
        while levels != 0 {
            if levels & 1 == 1 {
                lanes.accumulate_packed(&mut sum, &pending[level][stream..]);
            }
            levels >>= 1;
            level += 1;
        }
        sum
    }
}
