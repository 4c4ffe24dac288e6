//! Powers of the key, and the step that merges lanes into a polynomial.

use crate::backend::{Backend, Chains};
use crate::field::lanes::{Lanes, Packed};
use crate::field::modulus::{Modulus, Residue, residue};

/// The key τ as a field element.
#[inline(always)]
pub fn key_element<P: Modulus>(key: &[u8; 16]) -> Residue {
    residue(u128::from_le_bytes(*key) & P::MASK)
}

/// Fills `powers` with τ, τ², τ⁴, and so on, as `lanes` save them.
#[inline(always)]
pub fn key_powers<B: Backend, L: Lanes>(
    backend: B,
    lanes: L,
    key: &[u8; 16],
    powers: &mut [Packed],
) {
    let tau = key_element::<L::Modulus>(key);
    if const { matches!(B::PLAN.chains, Chains::Scalar) && L::WIDTH > 1 } {
        let scalar = backend.scalar_field::<L::Modulus>();
        each_square(
            scalar,
            scalar.splat(&tau),
            powers,
            #[inline(always)]
            |power| lanes.convert(&scalar.first(power)),
        );
    } else {
        square_along(lanes, lanes.splat(&tau), powers);
    }
}

/// Fills `powers` with `power`, its square, the square of that, and so on.
#[inline(always)]
pub fn square_along<L: Lanes>(lanes: L, power: L::Element, powers: &mut [Packed]) {
    each_square(
        lanes,
        power,
        powers,
        #[inline(always)]
        |power| lanes.save(power),
    );
}

#[inline(always)]
fn each_square<L: Lanes>(
    lanes: L,
    mut power: L::Element,
    powers: &mut [Packed],
    save: impl Fn(L::Element) -> Packed,
) {
    if let Some((first, rest)) = powers.split_first_mut() {
        *first = save(power);
        for next in rest {
            power = lanes.square(power);
            *next = save(power);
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
    let partners = lanes.select(bit, lanes.exchange(values, bit), lanes.zero());
    let folded = lanes.mul_add_reduce(
        lanes.select(bit, values, p),
        lanes.select(bit, x, q),
        partners,
    );
    [folded, lanes.exchange(folded, bit)]
}
