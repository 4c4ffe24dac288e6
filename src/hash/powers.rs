//! Powers of the key, and short polynomials in them. All of it is scalar work.

use crate::backend::Backend;
use crate::backend::field::{Prime, Residue, residue};
use crate::backend::lanes::Lanes;

/// The key τ as a field element.
#[inline(always)]
pub fn key_element<P: Prime>(key: &[u8; 16]) -> Residue {
    residue(u128::from_le_bytes(*key) & P::MASK)
}

/// Sets each entry after the first to the square of the one before.
#[inline(always)]
pub fn square_along<B: Backend, P: Prime>(backend: B, powers: &mut [Residue]) {
    if let Some((&mut mut power, rest)) = powers.split_first_mut() {
        for next in rest {
            power = backend.scalar::<P>().square(power);
            *next = power;
        }
    }
}

/// The polynomial with these coefficients, highest first, at `x`.
///
/// Taking them in pairs halves the chain of dependent multiplications.
#[inline(always)]
pub fn evaluate<B: Backend, P: Prime>(
    backend: B,
    coefficients: &[Residue],
    x: Residue,
    x_squared: Residue,
) -> Residue {
    let scalar = backend.scalar::<P>();
    let (leading, pairs) = coefficients.split_at(2 - coefficients.len() % 2);
    let mut value = match *leading {
        [high, low] => scalar.step(high, x, low),
        _ => leading[0],
    };
    for &[high, low] in pairs.as_chunks().0 {
        let pair = scalar.mul_add(high, x, scalar.start_sum(low));
        value = scalar.reduce(scalar.mul_add(value, x_squared, pair));
    }
    value
}
