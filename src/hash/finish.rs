//! The last steps of c-decBRWHash: from the streams' trees to the digest.

use super::powers::fold_lanes;
use super::tree::{GROUP_ROWS, Level, Tree, powers_for, row_count};
use crate::backend::Backend;
use crate::backend::field::{Prime, residue};
use crate::backend::lanes::{Lanes, Packed};

/// The digest of `length` bytes: those in `pending`, then `tail`, which is one zero-filled group.
///
/// It is τ²Q + τL, where Q is the polynomial in γ whose coefficients are the streams' BRWs.
#[inline(always)]
pub fn digest<B: Backend, P: Prime, const C: usize>(
    backend: B,
    powers: &[Packed],
    pending: &[Level<C>],
    tail: &[u8],
    length: u64,
) -> u128 {
    let (rows, groups) = (
        row_count::<P, C>(length),
        length / (GROUP_ROWS * C * P::BLOCK) as u64,
    );
    let lanes = backend.streams::<P>();
    let tree = Tree::<_, P, C>::new(lanes, powers);
    let (gamma, bits) = (powers_for(rows) - 1, residue(8 * u128::from(length)));

    let (q, length_term) = if const { B::Streams::<P>::WIDTH == 4 } {
        let streams = lanes.reduce(tree.close(pending, groups, tail, rows, 0));
        let gamma = tree.power(gamma);
        let [pairs, gamma_squared] = fold_lanes(lanes, 0, streams, gamma, [gamma, gamma]);
        let [q, length_term] = fold_lanes(
            lanes,
            1,
            pairs,
            gamma_squared,
            [tree.power(0), lanes.splat(&bits)],
        );
        (q, lanes.start_sum(length_term))
    } else {
        let mut q = lanes.splat(&[0; 3]);
        for stream in 0..C {
            let sum = tree.close(pending, groups, tail, rows, stream);
            q = lanes.reduce(if stream == 0 {
                sum
            } else {
                lanes.mul_add(q, tree.power(gamma), sum)
            });
        }
        (q, lanes.mul(tree.power(0), lanes.splat(&bits)))
    };
    P::digest(lanes.first(lanes.reduce(lanes.mul_add(q, tree.power(1), length_term))))
}
