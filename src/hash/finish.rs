//! The last steps of c-decBRWHash: from the streams' trees to the digest.

use super::powers::fold_lanes;
use super::shape::{Level, Run};
use super::tree::{Tail, Tree};
use crate::backend::Backend;
use crate::field::lanes::{Lanes, TreeLanes};
use crate::field::modulus::{self, Residue, residue};
use crate::unroll::array;
use crate::wipe::Frames;

/// The digest of `length` bytes: those of the `groups` groups in `pending`, then `tail`, which is
/// one zero-filled group. The last of the tree's powers is γ.
///
/// It is τ²Q + τL, where Q is the polynomial in γ whose coefficients are the streams' BRWs.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn digest<B: Backend, L: TreeLanes, const C: usize>(
    frames: Frames<'_, B>,
    tree: Tree<'_, L, C>,
    pending: &[Level<C>],
    groups: u64,
    tail: &[u8],
    length: u64,
) -> u128 {
    let lanes = tree.lanes;
    let tail_bytes = (length - groups * Tree::<L, C>::GROUP_BYTES as u64) as usize;
    let row_bytes = Tree::<L, C>::ROW_BYTES;
    let tail = Tail {
        run: Run::contiguous(&tail[..Tree::<L, C>::GROUP_BYTES], row_bytes),
        rows: tail_bytes.div_ceil(row_bytes),
        groups,
        levels: groups,
    };
    let gamma = tree.powers.len() - 1;
    let bits = residue(8 * u128::from(length));

    let value = if const { L::WIDTH == 1 } {
        let q = merge_in_turn::<L, C>(
            lanes,
            #[inline(always)]
            |stream| tree.close(frames, pending, &tail, stream),
            #[inline(always)]
            || tree.power(gamma),
        );
        last_step(
            lanes,
            q,
            #[inline(always)]
            |index| tree.power(index),
            &bits,
        )
    } else if const { B::SCALAR_ENDS } {
        let scalar = frames.cpu.scalar::<L::Modulus>();
        let streams = lanes.reduce(tree.close(frames, pending, &tail, 0));
        let ends = array!(i in [0 1 2] => scalar.splat(&lanes.first(tree.power([0, 1, gamma][i]))));
        let q = if const { B::STYLE.is_compact() } {
            merge_lanes(lanes, scalar, streams, ends[2])
        } else {
            merge_pairs(lanes, scalar, streams, ends[2])
        };
        last_step(
            scalar,
            q,
            #[inline(always)]
            |index| ends[index],
            &bits,
        )
    } else {
        let streams = lanes.reduce(tree.close(frames, pending, &tail, 0));
        let gamma = tree.power(gamma);
        let [pairs, gamma_squared] = fold_lanes(lanes, 0, streams, gamma, [gamma, gamma]);
        let length_factors = [tree.power(0), lanes.splat(&bits)];
        let [q, length_term] = fold_lanes(lanes, 1, pairs, gamma_squared, length_factors);
        lanes.first(lanes.step(q, tree.power(1), length_term))
    };
    modulus::digest::<L::Modulus>(value)
}

/// Q from four lanes that `reduce` left: one step of Estrin's scheme in the lanes, and one in
/// `scalar`, which squares γ meanwhile.
#[inline(always)]
pub fn merge_pairs<L: Lanes, S: Lanes>(
    lanes: L,
    scalar: S,
    streams: L::Element,
    gamma: S::Element,
) -> S::Element {
    let gamma_squared = scalar.square(gamma);
    let gamma = lanes.splat(&scalar.first(gamma));
    let pairs = lanes.step(streams, gamma, lanes.exchange(streams, 0));
    let left = scalar.splat(&lanes.first(pairs));
    let right = scalar.splat(&lanes.first(lanes.exchange(pairs, 1)));
    scalar.step(left, gamma_squared, right)
}

/// The same by Horner's rule in `scalar`, which is less code.
#[inline(always)]
fn merge_lanes<L: Lanes, S: Lanes>(
    lanes: L,
    scalar: S,
    streams: L::Element,
    gamma: S::Element,
) -> S::Element {
    let upper = lanes.exchange(streams, 1);
    let moved = [
        streams,
        lanes.exchange(streams, 0),
        upper,
        lanes.exchange(upper, 0),
    ];
    let [first, others @ ..] = array!(i in [0 1 2 3] => lanes.first(moved[i]));
    let mut q = scalar.splat(&first);
    for stream in &others {
        q = scalar.step(q, gamma, scalar.splat(stream));
    }
    q
}

/// Q on one lane, by Horner's rule over the streams.
#[inline(always)]
pub fn merge_in_turn<L: Lanes, const C: usize>(
    lanes: L,
    stream_sum: impl Fn(usize) -> L::Sum,
    gamma: impl Fn() -> L::Element,
) -> L::Element {
    let mut q = lanes.zero();
    for stream in 0..C {
        let mut sum = stream_sum(stream);
        if stream > 0 {
            sum = lanes.mul_add(q, gamma(), sum);
        }
        q = lanes.reduce(sum);
    }
    q
}

/// τ²Q + τL, where `power(i)` is τ^(2^i).
#[inline(always)]
pub fn last_step<L: Lanes>(
    lanes: L,
    q: L::Element,
    power: impl Fn(usize) -> L::Element,
    bits: &Residue,
) -> Residue {
    let length_term = lanes.mul(power(0), lanes.splat(bits));
    lanes.first(lanes.reduce(lanes.mul_add(q, power(1), length_term)))
}
