//! c-decBRWHash over whole groups of rows.
//!
//! A *group* is 4 rows. Group number g (from 1) ends with the row that multiplies a complete left
//! subtree. That product waits in `pending[level]`, where `level` counts the trailing zeros of g,
//! until a larger subtree takes it in. So after g groups, the set bits of g say which levels are
//! occupied, and a stream's BRW is their sum plus the BRW of the last rows.
//!
//! Where they are aligned, 8, 16 or 32 rows (a *chunk*) go in at once, as two sibling subtrees.

use core::marker::PhantomData;
use core::ops::Range;

use super::subtree::Rows;
use crate::backend::Backend;
use crate::backend::field::Prime;
use crate::backend::lanes::{Lanes, Packed, TreeLanes};

pub const GROUP_ROWS: usize = 4;
pub const CHUNK_ROWS: usize = 32;

/// From this size on, input is unlikely to be in a near cache, and is fetched ahead.
const UNCACHED_BYTES: usize = 2 << 20;

/// One waiting product for each of the `C` streams.
pub type Level<const C: usize> = [Packed; C];

/// The rows that `length` bytes occupy.
#[inline(always)]
pub fn row_count<P: Prime, const C: usize>(length: u64) -> u64 {
    length.div_ceil((C * P::BLOCK) as u64)
}

/// How many of τ, τ², τ⁴, … a tree needs. The last is γ.
#[inline(always)]
pub const fn powers_for(rows: u64) -> usize {
    (rows | 1).ilog2() as usize + 2
}

/// How many levels a tree can occupy.
#[inline(always)]
pub const fn levels_for(rows: u64) -> usize {
    powers_for(rows).saturating_sub(3)
}

/// Whole groups of rows, of which the first row may lie apart from the others.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub first_row: &'a [u8],
    pub others: &'a [u8],
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn contiguous(bytes: &'a [u8], row_bytes: usize) -> Self {
        let (first_row, others) = bytes.split_at(row_bytes.min(bytes.len()));
        Self { first_row, others }
    }

    /// Splits `rows` rows off, if they are there and `groups` so far leave them aligned.
    #[inline(always)]
    fn take(&mut self, rows: usize, row_bytes: usize, groups: u64) -> Option<Self> {
        if !groups.is_multiple_of((rows / GROUP_ROWS) as u64) {
            return None;
        }
        let (others, rest) = self.others.split_at_checked((rows - 1) * row_bytes)?;
        let first_row = self.first_row;
        *self = Self::contiguous(rest, row_bytes);
        Some(Self { first_row, others })
    }
}

/// Adds `run` and then `rest` to a tree that holds `groups` groups.
#[inline(always)]
pub fn absorb<'a, B: Backend, P: Prime, const C: usize>(
    backend: B,
    powers: &[Packed],
    pending: &mut [Level<C>],
    mut groups: u64,
    mut run: Run<'a>,
    mut rest: &'a [u8],
) {
    backend.frame(
        #[inline(always)]
        move || {
            let (tree, row_bytes) = (
                Tree::<_, P, C>::new(backend.streams::<P>(), powers),
                C * P::BLOCK,
            );
            // On one lane the middle sizes would add more code than speed.
            let vectors = const { B::Streams::<P>::WIDTH > 1 };
            loop {
                if { run }.take(CHUNK_ROWS, row_bytes, groups).is_some() {
                    let pending = &mut *pending;
                    (groups, run) = if vectors {
                        // A frame of its own, so that shorter input has no such spills to wipe.
                        backend.frame(
                            #[inline(always)]
                            move || tree.absorb_chunks(backend, pending, groups, run),
                        )
                    } else {
                        tree.absorb_chunks(backend, pending, groups, run)
                    };
                } else if vectors && let Some(rows) = run.take(16, row_bytes, groups) {
                    groups = backend.debug_frame(
                        #[inline(always)]
                        || {
                            tree.absorb_siblings::<8>(
                                pending,
                                groups,
                                rows,
                                &tree.wide_powers::<3>(),
                            )
                        },
                    );
                } else if vectors && let Some(rows) = run.take(8, row_bytes, groups) {
                    groups = backend.debug_frame(
                        #[inline(always)]
                        || {
                            tree.absorb_siblings::<4>(
                                pending,
                                groups,
                                rows,
                                &tree.wide_powers::<2>(),
                            )
                        },
                    );
                } else if let Some(rows) = run.take(GROUP_ROWS, row_bytes, groups) {
                    groups = tree.absorb_group(pending, groups, rows);
                } else if rest.is_empty() {
                    return;
                } else {
                    run = Run::contiguous(core::mem::take(&mut rest), row_bytes);
                }
            }
        },
    );
}

/// The steps of a tree on one set of lanes. Each `absorb` returns the new count of groups.
#[derive(Clone, Copy)]
pub struct Tree<'a, L, P, const C: usize> {
    lanes: L,
    powers: &'a [Packed],
    prime: PhantomData<P>,
}

type WideElement<L> = <<L as TreeLanes>::Wide as Lanes>::Element;

impl<'a, L: TreeLanes, P: Prime, const C: usize> Tree<'a, L, P, C> {
    const ROW_BYTES: usize = C * P::BLOCK;

    #[inline(always)]
    pub fn new(lanes: L, powers: &'a [Packed]) -> Self {
        debug_assert!(L::WIDTH == 1 || L::WIDTH == C);
        Self {
            lanes,
            powers,
            prime: PhantomData,
        }
    }

    /// τ^(2^index) in every lane.
    #[inline(always)]
    pub fn power(self, index: usize) -> L::Element {
        self.lanes.restore(&self.powers[index])
    }

    #[inline(always)]
    fn wide_powers<const N: usize>(self) -> [WideElement<L>; N] {
        let (wide, saved) = (self.lanes.wide(0), &self.powers[..N]);
        let mut powers = [wide.restore(&saved[0]); N];
        for index in 1..N {
            powers[index] = wide.restore(&saved[index]);
        }
        powers
    }

    /// The first row and the other rows of `run`, from stream `stream` on.
    #[inline(always)]
    fn rows<W>(lanes: W, run: Run<'_>, stream: usize) -> (&[u8], Rows<'_, W>) {
        let (first_row, offset) = (&run.first_row[..Self::ROW_BYTES], stream * P::BLOCK);
        (
            &first_row[offset..],
            Rows {
                lanes,
                bytes: &run.others[offset..],
                row_bytes: Self::ROW_BYTES,
            },
        )
    }

    #[inline(always)]
    fn absorb_group(self, pending: &mut [Level<C>], groups: u64, group: Run<'_>) -> u64 {
        let (lanes, level) = (self.lanes, (groups + 1).trailing_zeros() as usize);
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
    #[inline(always)]
    fn absorb_siblings<const HALF: usize>(
        self,
        pending: &mut [Level<C>],
        groups: u64,
        run: Run<'_>,
        powers: &[WideElement<L>],
    ) -> u64 {
        let (lanes, wide) = (self.lanes, self.lanes.wide(HALF * Self::ROW_BYTES));
        let (added, half_log) = (2 * HALF / GROUP_ROWS, HALF.ilog2() as usize);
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

    /// Also returns what is left of `run`.
    #[inline(always)]
    fn absorb_chunks<'r>(
        self,
        backend: impl Backend,
        pending: &mut [Level<C>],
        mut groups: u64,
        mut run: Run<'r>,
    ) -> (u64, Run<'r>) {
        let (powers, uncached) = (self.wide_powers::<4>(), run.others.len() >= UNCACHED_BYTES);
        let chunk_bytes = CHUNK_ROWS * Self::ROW_BYTES;
        while let Some(chunk) = run.take(CHUNK_ROWS, Self::ROW_BYTES, groups) {
            if uncached && let Some(later) = run.others.get(chunk_bytes..2 * chunk_bytes) {
                backend.prefetch(later);
            }
            groups = self.absorb_siblings::<{ CHUNK_ROWS / 2 }>(pending, groups, chunk, &powers);
        }
        (groups, run)
    }

    /// Completes a subtree from its right end and the pending `levels`, and multiplies it by the
    /// factor that the row at `next` gives at the level above them.
    #[inline(always)]
    fn raise(
        self,
        mut subtree: L::Sum,
        pending: &[Level<C>],
        levels: Range<usize>,
        stream: usize,
        next: &[u8],
    ) -> L::Sum {
        let (lanes, power) = (self.lanes, self.power(levels.end + 2));
        for level in &pending[levels] {
            subtree = lanes.accumulate(subtree, lanes.unpack(&level[stream..]));
        }
        lanes.mul(lanes.reduce(subtree), lanes.add(power, lanes.load(next)))
    }

    /// The BRW of the streams from `stream` on, when the message has `row_count` rows, and `tail`,
    /// one zero-filled group, follows `groups` groups.
    #[inline(always)]
    pub fn close(
        self,
        pending: &[Level<C>],
        groups: u64,
        tail: &[u8],
        row_count: u64,
        stream: usize,
    ) -> L::Sum {
        let tail = Run::contiguous(&tail[..GROUP_ROWS * Self::ROW_BYTES], Self::ROW_BYTES);
        let (lanes, tail_rows) = (self.lanes, row_count - groups * GROUP_ROWS as u64);
        let (first_row, rows) = Self::rows(lanes, tail, stream);
        let (row_0, mut occupied) = (lanes.load(first_row), groups);
        let mut sum = match tail_rows {
            // With no rows, the first is all filling.
            0 | 1 => lanes.start_sum(row_0),
            2 => lanes.mul_add_blocks(row_0, self.power(0), rows.blocks(1)),
            _ => rows.brw_3(row_0, &[self.power(0), self.power(1)]),
        };
        if tail_rows == GROUP_ROWS as u64 {
            // Filling the last row completed a group.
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
