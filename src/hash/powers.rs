//! Powers of the key, and the step that merges lanes into a polynomial.

use crate::backend::Backend;
use crate::backend::field::{Prime, Residue, residue};
use crate::backend::lanes::{Lanes, Packed};

/// The key τ as a field element.
#[inline(always)]
pub fn key_element<P: Prime>(key: &[u8; 16]) -> Residue {
    residue(u128::from_le_bytes(*key) & P::MASK)
}

/// Fills `powers` with τ, τ², τ⁴, and so on.
#[inline(always)]
pub fn key_powers<B: Backend, P: Prime>(backend: B, key: &[u8; 16], powers: &mut [Packed]) {
    let lanes = backend.streams::<P>();
    square_along(lanes, lanes.splat(&key_element::<P>(key)), powers);
}

/// Fills `powers` with `power`, its square, the square of that, and so on.
#[inline(always)]
pub fn square_along<L: Lanes>(lanes: L, mut power: L::Element, powers: &mut [Packed]) {
    if let Some((first, rest)) = powers.split_first_mut() {
        *first = lanes.save(power);
        for next in rest {
            power = lanes.square(power);
            *next = lanes.save(power);
        }
    }
}

/// One step of Estrin's scheme: each lane without `bit` becomes `lane * x + partner`, where the
/// partner is the lane with it. Done for each bit in turn, with x, x², x⁴, this leaves in lane 0
/// the polynomial whose coefficients, highest first, were the lanes.
///
/// The partners have nothing to do, so they compute `p * q`, which is the second result.
#[inline(always)]
pub fn fold_lanes<L: Lanes>(
    lanes: L,
    bit: usize,
    values: L::Element,
    x: L::Element,
    [p, q]: [L::Element; 2],
) -> [L::Element; 2] {
    let partners = lanes.select(bit, lanes.exchange(values, bit), lanes.splat(&[0; 3]));
    let folded = lanes.step(
        lanes.select(bit, values, p),
        lanes.select(bit, x, q),
        partners,
    );
    [folded, lanes.exchange(folded, bit)]
}
