//! c-decBRWHash over whole groups of rows, and its last steps.
//!
//! A *group* is 4 rows and a *chunk* 32. Group number g (from 1) ends with the row that multiplies
//! a complete left subtree. That product waits in `pending[level]`, where `level` counts the
//! trailing zeros of g, until a larger subtree takes it in. So after g groups, the set bits of g
//! say which levels are occupied, and a stream's BRW is their sum plus the BRW of the last rows.

use core::marker::PhantomData;
use core::ops::Range;

use super::powers::merge_lanes;
use super::subtree::Rows;
use crate::backend::Backend;
use crate::backend::field::{Prime, residue};
use crate::backend::lanes::{Lanes, Packed, TreeLanes};

pub const GROUP_ROWS: usize = 4;
pub const CHUNK_ROWS: usize = 32;
const CHUNK_GROUPS: u64 = (CHUNK_ROWS / GROUP_ROWS) as u64;
const CHUNK_LEVEL: usize = CHUNK_GROUPS.ilog2() as usize;

/// From this size on, input is unlikely to be in a near cache, and is fetched ahead.
const UNCACHED_BYTES: usize = 2 << 20;

/// One waiting product for each of the `C` streams.
pub type Level<const C: usize> = [Packed; C];

/// The rows that `length` bytes occupy.
#[inline(always)]
pub fn row_count<P: Prime, const C: usize>(length: u64) -> u64 {
    length.div_ceil((C * P::BLOCK) as u64)
}

/// How many of τ, τ², τ⁴, … a tree needs: the last two are γ and γ².
#[inline(always)]
pub const fn powers_for(rows: u64) -> usize {
    (u64::BITS - rows.leading_zeros()) as usize + 2
}

/// How many levels a tree can occupy.
#[inline(always)]
pub const fn levels_for(rows: u64) -> usize {
    powers_for(rows).saturating_sub(4)
}

/// Adds the groups of `first` and then those of `rest` to a tree that holds `groups` of them.
#[inline(always)]
pub fn absorb<B: Backend, P: Prime, const C: usize>(
    backend: B,
    powers: &[Packed],
    pending: &mut [Level<C>],
    mut groups: u64,
    first: &[u8],
    mut rest: &[u8],
) {
    backend.frame(
        #[inline(always)]
        move || {
            let tree = Tree::<_, P, C>::new(backend.streams::<P>(), powers);
            let (group_bytes, chunk_bytes) = (GROUP_ROWS * C * P::BLOCK, CHUNK_ROWS * C * P::BLOCK);
            let mut run = first;
            loop {
                if run.len() >= chunk_bytes && groups.is_multiple_of(CHUNK_GROUPS) {
                    let (chunks, pending) = (&run[..run.len() - run.len() % chunk_bytes], &mut *pending);
                    run = &run[chunks.len()..];
                    // Its spills are wiped only if it runs.
                    groups = backend.frame(
                        #[inline(always)]
                        move || tree.absorb_chunks(backend, pending, groups, chunks),
                    );
                } else if let Some((group, after)) = run.split_at_checked(group_bytes) {
                    (groups, run) = (groups + 1, after);
                    tree.absorb_group(pending, groups, group);
                } else if rest.is_empty() {
                    return;
                } else {
                    run = core::mem::take(&mut rest);
                }
            }
        },
    );
}

/// The digest of `length` bytes: those in `pending`, then `tail`, which is one zero-filled group.
#[inline(always)]
pub fn digest<B: Backend, P: Prime, const C: usize>(
    backend: B,
    powers: &[Packed],
    pending: &[Level<C>],
    tail: &[u8],
    length: u64,
) -> u128 {
    let rows = row_count::<P, C>(length);
    let groups = length / (GROUP_ROWS * C * P::BLOCK) as u64;
    let (lanes, gamma) = (backend.streams::<P>(), powers_for(rows) - 2);
    let tree = Tree::<_, P, C>::new(lanes, powers);

    // Q: Horner's rule in γ if the streams come one at a time, and a merge if they fill the lanes.
    let mut q = lanes.splat(&[0; 3]);
    for stream in (0..C).step_by(B::Streams::<P>::WIDTH) {
        let mut sum = tree.close(pending, groups, tail, rows, stream);
        if stream > 0 {
            sum = lanes.mul_add(q, tree.power(gamma), sum);
        }
        q = lanes.reduce(sum);
    }
    let q = merge_lanes(lanes, q, &powers[gamma..]);

    // τ(τQ + L), with the part that does not wait for Q first.
    let bits = lanes.splat(&residue(8 * u128::from(length)));
    let sum = lanes.mul(tree.power(0), bits);
    P::digest(lanes.first(lanes.reduce(lanes.mul_add(q, tree.power(1), sum))))
}

#[derive(Clone, Copy)]
struct Tree<'a, L, P, const C: usize> {
    lanes: L,
    powers: &'a [Packed],
    prime: PhantomData<P>,
}

impl<'a, L: TreeLanes, P: Prime, const C: usize> Tree<'a, L, P, C> {
    #[inline(always)]
    fn new(lanes: L, powers: &'a [Packed]) -> Self {
        const { assert!(L::WIDTH == 1 || L::WIDTH == C) };
        Self {
            lanes,
            powers,
            prime: PhantomData,
        }
    }

    #[inline(always)]
    fn row_bytes(self) -> usize {
        C * P::BLOCK
    }

    /// τ^(2^index) in every lane.
    #[inline(always)]
    fn power(self, index: usize) -> L::Element {
        self.lanes.restore(&self.powers[index])
    }

    #[inline(always)]
    fn rows<W>(self, lanes: W, bytes: &[u8], stream: usize) -> Rows<'_, W> {
        Rows {
            lanes,
            bytes: &bytes[stream * P::BLOCK..],
            row_bytes: self.row_bytes(),
        }
    }

    #[inline(always)]
    fn absorb_group(self, pending: &mut [Level<C>], number: u64, group: &[u8]) {
        let level = number.trailing_zeros() as usize;
        for part in 0..C / L::WIDTH {
            let stream = part * L::WIDTH;
            let rows = self.rows(self.lanes, group, stream);
            let right = rows.brw_3(&[self.power(0), self.power(1)]);
            let product = self.raise(right, pending, 0..level, stream, rows.skip(3));
            self.lanes.pack(self.lanes.reduce(product), &mut pending[level][stream..]);
        }
    }

    /// Returns the new count of groups.
    #[inline(always)]
    fn absorb_chunks(self, backend: impl Backend, pending: &mut [Level<C>], mut groups: u64, chunks: &[u8]) -> u64 {
        const HALF: usize = CHUNK_ROWS / 2;
        let wide = self.lanes.wide(HALF * self.row_bytes());
        let low = &self.powers[..4];
        let wide_powers = [
            wide.restore(&low[0]),
            wide.restore(&low[1]),
            wide.restore(&low[2]),
            wide.restore(&low[3]),
        ];
        let middle_power = self.power(4);
        let chunk_bytes = CHUNK_ROWS * self.row_bytes();
        for (index, chunk) in chunks.chunks_exact(chunk_bytes).enumerate() {
            let later = chunks.get((index + 2) * chunk_bytes..(index + 3) * chunk_bytes);
            if let Some(later) = later.filter(|_| chunks.len() >= UNCACHED_BYTES) {
                backend.prefetch(later);
            }
            groups += CHUNK_GROUPS;
            let level = groups.trailing_zeros() as usize;
            for part in 0..C / L::WIDTH {
                let stream = part * L::WIDTH;
                let (left, right) = self.lanes.siblings(
                    #[inline(always)]
                    |side| {
                        self.rows(wide, chunk, stream)
                            .skip(side * HALF)
                            .brw_15(&wide_powers)
                    },
                );
                let rows = self.rows(self.lanes, chunk, stream);
                let right = rows.join(left, middle_power, HALF - 1, right);
                let last = rows.skip(CHUNK_ROWS - 1);
                let product = self.raise(right, pending, CHUNK_LEVEL..level, stream, last);
                self.lanes
                    .pack(self.lanes.reduce(product), &mut pending[level][stream..]);
            }
        }
        groups
    }

    /// Completes a subtree from its right end and the pending `levels`, and multiplies it by the
    /// factor that the first of `next` gives at the level above them.
    #[inline(always)]
    fn raise(
        self,
        mut subtree: L::Sum,
        pending: &[Level<C>],
        levels: Range<usize>,
        stream: usize,
        next: Rows<'_, L>,
    ) -> L::Sum {
        let power = self.power(levels.end + 2);
        for level in &pending[levels] {
            subtree = self
                .lanes
                .accumulate(subtree, self.lanes.unpack(&level[stream..]));
        }
        self.lanes.mul(self.lanes.reduce(subtree), self.lanes.add(power, next.row(0)))
    }

    /// The BRW of the streams from `stream` on, when the message has `rows` rows and `tail`
    /// follows `groups` groups.
    #[inline(always)]
    fn close(self, pending: &[Level<C>], groups: u64, tail: &[u8], rows: u64, stream: usize) -> L::Sum {
        let lanes = self.lanes;
        let tail = self.rows(lanes, &tail[..GROUP_ROWS * self.row_bytes()], stream);
        let tail_rows = rows - groups * GROUP_ROWS as u64;
        let mut occupied = groups;
        let mut sum = match tail_rows {
            // With no rows, the first is all filling.
            0 | 1 => lanes.start_sum(tail.row(0)),
            2 => lanes.mul_add_blocks(tail.row(0), self.power(0), tail.skip(1).bytes),
            _ => tail.brw_3(&[self.power(0), self.power(1)]),
        };
        if tail_rows == GROUP_ROWS as u64 {
            // Filling the last row completed a group.
            let level = groups.trailing_ones() as usize;
            sum = self.raise(sum, pending, 0..level, stream, tail.skip(3));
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
