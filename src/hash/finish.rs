//! The last steps of c-decBRWHash: from the streams' trees to the digest.

use super::powers::fold_lanes;
use super::shape::{GROUP_ROWS, Level, powers_for, row_count};
use super::tree::Tree;
use crate::field::lanes::{Packed, TreeLanes};
use crate::field::modulus::{self, residue};

/// The digest of `length` bytes: those of the `groups` groups in `pending`, then `tail`, which is
/// one zero-filled group.
///
/// It is τ²Q + τL, where Q is the polynomial in γ whose coefficients are the streams' BRWs.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn digest<L: TreeLanes, const C: usize>(
    lanes: L,
    powers: &[Packed],
    pending: &[Level<C>],
    groups: u64,
    tail: &[u8],
    length: u64,
) -> u128 {
    let tree = Tree::<L, C>::new(lanes, powers);
    let rows = row_count::<L::Modulus, C>(length);
    let tail_rows = (rows - groups * GROUP_ROWS as u64) as usize;
    let tau = tree.power(0);
    let gamma = tree.power(powers_for(rows) - 1);
    let bits = lanes.splat(&residue(8 * u128::from(length)));

    let value = if const { L::WIDTH == 4 } {
        let streams = lanes.reduce(tree.close(pending, groups, tail, tail_rows, 0));
        let [pairs, gamma_squared] = fold_lanes(lanes, 0, streams, gamma, [gamma, gamma]);
        let [q, length_term] = fold_lanes(lanes, 1, pairs, gamma_squared, [tau, bits]);
        lanes.step(q, tree.power(1), length_term)
    } else {
        let mut q = lanes.zero();
        for stream in 0..C {
            let mut sum = tree.close(pending, groups, tail, tail_rows, stream);
            if stream > 0 {
                sum = lanes.mul_add(q, gamma, sum);
            }
            q = lanes.reduce(sum);
        }
        lanes.reduce(lanes.mul_add(q, tree.power(1), lanes.mul(tau, bits)))
    };
    modulus::digest::<L::Modulus>(lanes.first(value))
}
