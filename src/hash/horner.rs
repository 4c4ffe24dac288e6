//! polyHash: Horner's rule on lanes, with one reduction for every four rows.
//!
//! The state leaves out the last multiplication by τ, so that a block is taken in by
//! `state * τ + block`, and a row of W blocks by `state * τ^W + row` in every lane.

use zeroize::Zeroize;

use super::powers::{fold_lanes, key_element, square_along};
use crate::backend::Backend;
use crate::backend::field::{Prime, Residue};
use crate::backend::lanes::{Lanes, Packed, TreeLanes};

const GROUP_ROWS: usize = 4;

/// Below this many blocks, setting lanes up and merging them costs more than they save.
const LANES_FROM_BLOCKS: usize = 8;

/// Below this many rows, the powers for a group cost more than grouping saves.
const GROUPS_FROM_ROWS: usize = 12;

type Wide<B, P> = <<B as Backend>::Streams<P> as TreeLanes>::Wide;

/// τ, and the powers of it that one back end's W lanes have needed so far.
#[derive(Clone)]
pub struct Key {
    tau: Residue,
    /// τ^(2^i): up to τ^W for rows, and up to τ^4W for groups.
    squares: [Packed; 6],
    known_squares: usize,
    /// τ^3W, for groups.
    cube: Packed,
}

impl Key {
    #[inline(always)]
    pub fn new<P: Prime>(key: &[u8; 16]) -> Self {
        Self {
            tau: key_element::<P>(key),
            squares: [[0; 3]; 6],
            known_squares: 0,
            cube: [0; 3],
        }
    }

    /// Computes what `absorb` needs for `blocks` blocks in one call.
    #[inline(always)]
    pub fn prepare<B: Backend, P: Prime>(&mut self, backend: B, blocks: usize) {
        let (lanes, width) = (backend.streams::<P>(), Wide::<B, P>::WIDTH);
        let (log, grouped) = (width.ilog2() as usize, blocks / width >= GROUPS_FROM_ROWS);
        let needed = if grouped { log + 3 } else { log + 1 };
        if blocks >= LANES_FROM_BLOCKS && self.known_squares < needed {
            square_along(lanes, lanes.splat(&self.tau), &mut self.squares[..needed]);
            self.known_squares = needed;
            if grouped {
                let (power, square) = (
                    lanes.restore(&self.squares[log]),
                    lanes.restore(&self.squares[log + 1]),
                );
                self.cube = lanes.save(lanes.reduce(lanes.mul(power, square)));
            }
        }
    }

    /// Takes whole blocks into `state`, after `prepare` for their number.
    #[inline(always)]
    pub fn absorb<B: Backend, P: Prime>(
        &self,
        backend: B,
        mut state: Residue,
        mut blocks: &[u8],
    ) -> Residue {
        if blocks.len() / P::BLOCK >= LANES_FROM_BLOCKS {
            let row_bytes = Wide::<B, P>::WIDTH * P::BLOCK;
            let rows;
            (rows, blocks) = blocks.split_at(blocks.len() - blocks.len() % row_bytes);
            state = backend.frame(
                #[inline(always)]
                || {
                    let lanes = backend.streams::<P>().wide(row_bytes / 2);
                    let bits = 0..Wide::<B, P>::WIDTH.ilog2() as usize;
                    // The state so far goes in the last lane.
                    let mut values = lanes.splat(&state);
                    for bit in bits.clone() {
                        values = lanes.select(bit, lanes.splat(&[0; 3]), values);
                    }
                    values = self.absorb_rows::<_, P>(lanes, values, rows);
                    let mut x = lanes.restore(&self.squares[0]);
                    for bit in bits {
                        [values, x] = fold_lanes(lanes, bit, values, x, [x, x]);
                    }
                    lanes.first(values)
                },
            );
        }
        horner::<_, P>(backend.scalar::<P>(), state, self.tau, blocks)
    }

    #[inline(always)]
    fn absorb_rows<L: Lanes, P: Prime>(
        &self,
        lanes: L,
        mut state: L::Element,
        mut rows: &[u8],
    ) -> L::Element {
        let (log, row_bytes) = (L::WIDTH.ilog2() as usize, L::WIDTH * P::BLOCK);
        let step = lanes.restore(&self.squares[log]);
        if self.known_squares == log + 3 {
            let weights = [
                lanes.restore(&self.cube),
                lanes.restore(&self.squares[log + 1]),
                step,
            ];
            let group_step = lanes.restore(&self.squares[log + 2]);
            let groups = rows.chunks_exact(GROUP_ROWS * row_bytes);
            rows = groups.remainder();
            for group in groups {
                let mut sum = lanes.start_sum(lanes.load_marked(&group[3 * row_bytes..]));
                sum = lanes.mul_add(lanes.load_marked(group), weights[0], sum);
                sum = lanes.mul_add(lanes.load_marked(&group[row_bytes..]), weights[1], sum);
                sum = lanes.mul_add(lanes.load_marked(&group[2 * row_bytes..]), weights[2], sum);
                // The state comes last, as only this product waits for the group before.
                state = lanes.reduce(lanes.mul_add(state, group_step, sum));
            }
        }
        horner::<_, P>(lanes, state, step, rows)
    }

    /// The digest of the blocks in `state` and then `rest`, which is shorter than a block.
    #[inline(always)]
    pub fn digest<B: Backend, P: Prime>(
        &self,
        backend: B,
        mut state: Residue,
        rest: &[u8],
    ) -> u128 {
        let scalar = backend.scalar::<P>();
        if !rest.is_empty() {
            let mut block = [0; 16];
            block[..rest.len()].copy_from_slice(rest);
            block[rest.len()] = 1;
            state = scalar.step(state, self.tau, scalar.load(&block));
        }
        P::digest(scalar.step(state, self.tau, [0; 3]))
    }
}

#[inline(always)]
fn horner<L: Lanes, P: Prime>(
    lanes: L,
    mut state: L::Element,
    x: L::Element,
    rows: &[u8],
) -> L::Element {
    for row in rows.chunks_exact(L::WIDTH * P::BLOCK) {
        state = lanes.step(state, x, lanes.load_marked(row));
    }
    state
}

impl Zeroize for Key {
    fn zeroize(&mut self) {
        self.tau.zeroize();
        self.squares.zeroize();
        self.cube.zeroize();
    }
}
