//! Powers of the key, and the polynomial whose coefficients are the lanes of one element.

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

/// Leaves in lane 0 the polynomial in x whose coefficients, highest first, are the lanes.
///
/// `squares` starts x, x², x⁴. Each step halves the number of coefficients (Estrin's scheme).
#[inline(always)]
pub fn merge_lanes<L: Lanes>(lanes: L, mut element: L::Element, squares: &[Packed]) -> L::Element {
    for bit in 0..L::WIDTH.ilog2() as usize {
        element = lanes.step(element, lanes.restore(&squares[bit]), lanes.exchange(element, bit));
    }
    element
}
