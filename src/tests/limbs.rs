//! Each back end's arithmetic at the edge of its stated bounds, with their assertions on.

use fastrand::Rng;
use num_bigint::BigUint;

use super::reference::Field;
use super::{backends, runs_of_ones};
use crate::backend::field::{P1305, Prime, RESIDUE_TOP, Residue};
use crate::backend::lanes::{Lanes, MAX_ADDENDS, MAX_PRODUCTS, TreeLanes};
use crate::backend::{Backend, dispatch, wide};

const LARGEST: Residue = [u64::MAX, u64::MAX, RESIDUE_TOP];

pub fn integer(limbs: &[u64], radix: usize) -> BigUint {
    limbs
        .iter()
        .rev()
        .fold(BigUint::ZERO, |value, &limb| (value << radix) + limb)
}

fn biased_residue(rng: &mut Rng) -> Residue {
    let low = u128::from_le_bytes(runs_of_ones(rng, 16).try_into().unwrap());
    let low = if rng.u8(..8) == 0 { !low } else { low };
    [low as u64, (low >> 64) as u64, rng.u64(..=RESIDUE_TOP)]
}

/// The fullest sum that the contract allows, which is more than the deepest tree builds, and the
/// other operations. Every lane of `element` is `x`.
pub fn fullest_sum<L: Lanes, P: Prime>(lanes: L, element: L::Element, x: &BigUint) {
    let p = Field::with_block(P::BLOCK).p;
    let check = |result: L::Element, expected: BigUint| {
        let result = lanes.first(result);
        assert!(result[2] <= RESIDUE_TOP);
        assert_eq!(integer(&result, 64) % &p, expected % &p);
    };
    let (mut sum, factor) = (lanes.start_sum(element), lanes.add(element, element));
    for _ in 1..MAX_ADDENDS {
        sum = lanes.accumulate(sum, element);
    }
    for _ in 0..MAX_PRODUCTS {
        sum = lanes.mul_add(factor, factor, sum);
    }
    check(
        lanes.reduce(sum),
        x * MAX_ADDENDS + x * x * (4 * MAX_PRODUCTS),
    );
    check(lanes.square(lanes.restore(&lanes.save(element))), x * x);
    // Alone in a sum, runs of ones reach the carries and the change of radix intact.
    let sum = lanes.accumulate(lanes.start_sum(element), lanes.splat(&[1, 0, 0]));
    check(lanes.reduce(sum), x + 1u8);
}

fn from_residues<L: Lanes, P: Prime>(lanes: L) {
    let rng = &mut Rng::with_seed(9);
    for x in std::iter::repeat_with(|| biased_residue(rng))
        .take(8000)
        .chain([LARGEST])
    {
        fullest_sum::<L, P>(lanes, lanes.splat(&x), &integer(&x, 64));
    }
}

fn arithmetic<B: Backend, P: Prime>(backend: B) {
    from_residues::<_, P>(backend.scalar::<P>());
    from_residues::<_, P>(backend.streams::<P>());
    from_residues::<_, P>(backend.streams::<P>().wide(0));
}

fn field<P: Prime>() {
    for &selected in backends() {
        dispatch!(selected, backend => arithmetic::<_, P>(backend));
    }
    // Around every multiple of 2^126 that a residue can reach, and so around every multiple of p.
    let field = Field::with_block(P::BLOCK);
    for multiple in 0..=4 * (RESIDUE_TOP + 1) {
        for offset in 0..32u8 {
            let value = (BigUint::from(multiple) << 126u8) + offset;
            let value = value.max(16u8.into()) - 16u8;
            let mut limbs = value.to_u64_digits();
            limbs.resize(3, 0);
            if limbs[2] <= RESIDUE_TOP {
                assert_eq!(
                    P::digest(limbs.try_into().unwrap()).to_le_bytes(),
                    field.digest(value)
                );
            }
        }
    }
}

#[test]
fn modulo_2_130_minus_5() {
    field::<P1305>();
}

#[cfg(feature = "hazmat")]
#[test]
fn modulo_2_127_minus_1() {
    field::<crate::backend::field::P1271>();
}

#[test]
fn arithmetic_for_32_bit_cpus() {
    let rng = &mut Rng::with_seed(13);
    for _ in 0..5000 {
        let ([a, b, _], [c, d, _]) = (biased_residue(rng), biased_residue(rng));
        let (x, y) = (wide::join(a, b), wide::join(c, d));
        assert_eq!(wide::narrow_product(a, c), u128::from(a) * u128::from(c));
        assert_eq!(
            wide::narrow_sum([x, y, x]),
            x.wrapping_add(y).wrapping_add(x)
        );
    }
}
