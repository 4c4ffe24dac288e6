//! polyHash: Horner's rule on lanes, with one reduction for every four rows.
//!
//! The state leaves out the last multiplication by τ, so that a block is taken in by
//! `state * τ + block`, and a row of W blocks by `state * τ^W + row` in every lane.

use zeroize::Zeroize;

use super::powers::{evaluate, key_element, square_along};
use crate::backend::Backend;
use crate::backend::field::{Prime, Residue};
use crate::backend::lanes::{Lanes, TreeLanes};

const GROUP_ROWS: usize = 4;

/// Below this many blocks, the powers for a group cost more than grouping saves.
const GROUPS_FROM_BLOCKS: usize = 8;

/// Below this many blocks, setting lanes up and merging them costs more than they save.
const LANES_FROM_BLOCKS: usize = 16;

/// τ and the powers of it that have been needed so far.
#[derive(Clone)]
pub struct Key {
    /// τ^(2^i).
    squares: [Residue; 6],
    /// τ^(3 · 2^i), set for each lane count 2^i that is in `ready`.
    cubes: [Residue; 4],
    known_squares: usize,
    ready: usize,
}

impl Key {
    #[inline(always)]
    pub fn new<P: Prime>(key: &[u8; 16]) -> Self {
        let mut squares = [[0; 3]; 6];
        squares[0] = key_element::<P>(key);
        Self {
            squares,
            cubes: [[0; 3]; 4],
            known_squares: 1,
            ready: 0,
        }
    }

    /// Computes what `absorb` needs for `blocks` blocks in one call.
    #[inline(always)]
    pub fn prepare<B: Backend, P: Prime>(&mut self, backend: B, blocks: usize) {
        if blocks >= GROUPS_FROM_BLOCKS {
            let width = if Self::takes_lanes::<B, P>(blocks) {
                Wide::<B, P>::WIDTH
            } else {
                1
            };
            self.prepare_width::<B, P>(backend, width);
        }
    }

    /// Computes what any back end needs.
    #[cfg(feature = "hazmat")]
    #[inline(always)]
    pub fn prepare_every_width<B: Backend, P: Prime>(&mut self, backend: B) {
        for log in 0..self.cubes.len() {
            self.prepare_width::<B, P>(backend, 1 << log);
        }
    }

    #[inline(always)]
    fn prepare_width<B: Backend, P: Prime>(&mut self, backend: B, width: usize) {
        if self.ready & width != 0 {
            return;
        }
        let log = width.ilog2() as usize;
        let needed = self.known_squares.max(log + 3);
        square_along::<B, P>(backend, &mut self.squares[self.known_squares - 1..needed]);
        let (power, square) = (self.squares[log], self.squares[log + 1]);
        self.cubes[log] = backend.scalar::<P>().step(power, square, [0; 3]);
        (self.known_squares, self.ready) = (needed, self.ready | width);
    }

    #[inline(always)]
    fn takes_lanes<B: Backend, P: Prime>(blocks: usize) -> bool {
        Wide::<B, P>::WIDTH > 1 && blocks >= LANES_FROM_BLOCKS
    }

    /// Takes whole blocks into `state`, after `prepare` for their number.
    #[inline(always)]
    pub fn absorb<B: Backend, P: Prime>(
        &self,
        backend: B,
        mut state: Residue,
        mut blocks: &[u8],
    ) -> Residue {
        let scalar = backend.scalar::<P>();
        if Self::takes_lanes::<B, P>(blocks.len() / P::BLOCK) {
            let width = Wide::<B, P>::WIDTH;
            let rows;
            (rows, blocks) = blocks.split_at(blocks.len() - blocks.len() % (width * P::BLOCK));
            state = backend.frame(
                #[inline(always)]
                || {
                    let lanes = backend.streams::<P>().wide(width / 2 * P::BLOCK);
                    let mut values = <Wide<B, P> as Lanes>::Residues::default();
                    values.as_mut()[width - 1] = state;
                    let values =
                        lanes.export(self.rows::<_, P>(lanes, lanes.import(&values), rows));
                    evaluate::<B, P>(backend, values.as_ref(), self.squares[0], self.squares[1])
                },
            );
        }
        self.rows::<_, P>(scalar, state, blocks)
    }

    #[inline(always)]
    fn rows<L: Lanes, P: Prime>(
        &self,
        lanes: L,
        mut state: L::Element,
        mut rows: &[u8],
    ) -> L::Element {
        let (log, row_bytes) = (L::WIDTH.ilog2() as usize, L::WIDTH * P::BLOCK);
        let step = lanes.splat(&self.squares[log]);
        if self.ready & L::WIDTH != 0 {
            let weights = [
                lanes.splat(&self.cubes[log]),
                lanes.splat(&self.squares[log + 1]),
                step,
            ];
            let group_step = lanes.splat(&self.squares[log + 2]);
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
        for row in rows.chunks_exact(row_bytes) {
            let sum = lanes.start_sum(lanes.load_marked(row));
            state = lanes.reduce(lanes.mul_add(state, step, sum));
        }
        state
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
            state = scalar.step(state, self.squares[0], scalar.load(&block));
        }
        P::digest(scalar.step(state, self.squares[0], [0; 3]))
    }
}

impl Zeroize for Key {
    fn zeroize(&mut self) {
        self.squares.zeroize();
        self.cubes.zeroize();
    }
}

type Wide<B, P> = <<B as Backend>::Streams<P> as TreeLanes>::Wide;
