//! The last steps of c-decBRWHash: from the streams' trees to the digest.
//!
//! | lanes | the streams are merged by |
//! |---|---|
//! | one | [`merge_in_turn`] |
//! | four, with [`Chains::Scalar`] | [`merge_pairs`], or on a compact back end [`merge_lanes`] |
//! | four, with [`Chains::InLanes`] | two of [`fold_lanes`] |

use super::powers::fold_lanes;
use super::shape::{Groups, Level, Run};
use super::tree::{Edge, Tree};
use crate::backend::{Backend, Chains};
use crate::field::lanes::{Lanes, TreeLanes};
use crate::field::modulus::{self, Residue, residue};
use crate::unroll::array;
use crate::wipe::Frames;

/// The digest of `length` bytes: those of the `groups` in `pending`, then `rest`, which is one
/// zero-filled group. The last of the tree's powers is γ.
///
/// It is τ²Q + τL, where Q is the polynomial in γ whose coefficients are the streams' BRWs.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn digest<B: Backend, L: TreeLanes, const C: usize>(
    frames: Frames<'_, B>,
    tree: Tree<'_, L, C>,
    pending: &[Level<C>],
    groups: Groups,
    rest: &[u8],
    length: u64,
) -> u128 {
    let lanes = tree.lanes;
    let rest_bytes = (length - groups.0 * Tree::<L, C>::GROUP_BYTES as u64) as usize;
    let row_bytes = Tree::<L, C>::ROW_BYTES;
    let edge = Edge {
        run: Run::contiguous(&rest[..Tree::<L, C>::GROUP_BYTES], row_bytes),
        rows: rest_bytes.div_ceil(row_bytes),
        groups,
        added: groups,
    };
    let gamma = tree.powers.len() - 1;
    let bits = residue(8 * u128::from(length));

    let value = if const { L::WIDTH == 1 } {
        let q = merge_in_turn::<L, C>(
            lanes,
            #[inline(always)]
            |stream| tree.sum_edge(frames, pending, &edge, stream),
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
    } else if const { matches!(B::PLAN.chains, Chains::Scalar) } {
        let scalar = frames.cpu.scalar_field::<L::Modulus>();
        let streams = lanes.reduce(tree.sum_edge(frames, pending, &edge, 0));
        let ends = array!(i in [0 1 2] => scalar.splat(&lanes.first(tree.power([0, 1, gamma][i]))));
        let q = if const { B::PLAN.style.is_compact() } {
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
        let streams = lanes.reduce(tree.sum_edge(frames, pending, &edge, 0));
        let gamma = tree.power(gamma);
        let [pairs, gamma_squared] = fold_lanes(lanes, 0, streams, gamma, [gamma, gamma]);
        let length_factors = [tree.power(0), lanes.splat(&bits)];
        let [q, length_term] = fold_lanes(lanes, 1, pairs, gamma_squared, length_factors);
        lanes.first(lanes.mul_add_reduce(q, tree.power(1), length_term))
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
    let pairs = lanes.mul_add_reduce(streams, gamma, lanes.exchange(streams, 0));
    let left = scalar.splat(&lanes.first(pairs));
    let right = scalar.splat(&lanes.first(lanes.exchange(pairs, 1)));
    scalar.mul_add_reduce(left, gamma_squared, right)
}

/// The same by Horner's rule in `scalar`, which keeps a WebAssembly module 1.8 KB smaller.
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
        q = scalar.mul_add_reduce(q, gamma, scalar.splat(stream));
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
    lanes.first(last_step_in_each_lane(
        lanes,
        q,
        power,
        #[inline(always)]
        || lanes.splat(bits),
    ))
}

/// The same, where each lane has its own L.
#[inline(always)]
pub fn last_step_in_each_lane<L: Lanes>(
    lanes: L,
    q: L::Element,
    power: impl Fn(usize) -> L::Element,
    bits: impl Fn() -> L::Element,
) -> L::Element {
    let length_term = lanes.mul(power(0), bits());
    lanes.reduce(lanes.mul_add(q, power(1), length_term))
}
