//! The two prime fields, and the form in which their elements pass between back ends.

use super::wide::{self, add_limbs, join};

/// `r[0] + 2^64 r[1] + 2^128 r[2]`, with `r[2] <= RESIDUE_TOP`; not necessarily below p.
pub type Residue = [u64; 3];

/// The largest top limb of a [`Residue`].
pub const RESIDUE_TOP: u64 = 4;

#[inline(always)]
pub fn residue(value: u128) -> Residue {
    [value as u64, (value >> 64) as u64, 0]
}

/// A prime p that divides `2^130 - WRAP`.
///
/// Lanes compute modulo that multiple of p, so one set of limbs serves both primes.
pub trait Prime: Copy + 'static {
    /// 2^130 modulo p: 5 or 8.
    const WRAP: u64;
    /// Bytes in a message block.
    const BLOCK: usize;
    /// The bits that a key and a digest keep.
    const MASK: u128;

    /// What a 01 byte after a whole block adds to it.
    #[cfg(any(feature = "hazmat", feature = "migrate"))]
    const MARKER: Residue = if Self::BLOCK == 16 {
        [0, 0, 1]
    } else {
        [0, 1 << 56, 0]
    };

    /// The low bits of the least non-negative value congruent to `value`.
    fn digest(value: Residue) -> u128;
}

/// The prime 2^130 − 5, with 16-byte blocks and 128-bit keys and digests.
#[derive(Clone, Copy, Debug)]
pub enum P1305 {}

impl Prime for P1305 {
    const WRAP: u64 = 5;
    const BLOCK: usize = 16;
    const MASK: u128 = u128::MAX;

    #[inline(always)]
    fn digest(value: Residue) -> u128 {
        debug_assert!(value[2] <= RESIDUE_TOP);
        // value < 2p, so p goes into it at most once: exactly when value + 5 reaches 2^130.
        // Modulo 2^128, subtracting p is adding 5.
        let quotient = add_limbs(value, [5, 0, 0])[2] >> 2;
        wide::sum([join(value[0], value[1]), u128::from(5 * quotient)])
    }
}

/// The prime 2^127 − 1, with 15-byte blocks and 126-bit keys and digests.
#[cfg(feature = "hazmat")]
#[derive(Clone, Copy, Debug)]
pub enum P1271 {}

#[cfg(feature = "hazmat")]
impl Prime for P1271 {
    const WRAP: u64 = 8;
    const BLOCK: usize = 15;
    const MASK: u128 = u128::MAX >> 2;

    #[inline(always)]
    fn digest(value: Residue) -> u128 {
        debug_assert!(value[2] <= RESIDUE_TOP);
        let low = join(value[0], value[1]);
        // At most p + 9. Modulo 2^126, subtracting p is adding 1.
        let folded = wide::sum([low & u128::MAX >> 1, low >> 127, u128::from(2 * value[2])]);
        let quotient = wide::sum([folded, 1]) >> 127;
        wide::sum([folded, quotient]) & Self::MASK
    }
}
