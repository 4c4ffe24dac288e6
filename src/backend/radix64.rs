//! One lane in general registers: two 64-bit limbs and a small third.
//!
//! | value | bound |
//! |---|---|
//! | reduced | top limb ≤ 4 |
//! | factor | top limb ≤ 9, so below 10 · 2^128 |
//! | sum | below (4 · 100 + 1) · 2^256, so its fifth limb is ≤ 400 |

use core::marker::PhantomData;

use super::field::{Prime, RESIDUE_TOP, Residue, low_128_bits};
use super::lanes::{Lanes, MAX_ADDENDS, MAX_PRODUCTS, Packed, TreeLanes};

pub const FACTOR_TOP: u64 = 2 * RESIDUE_TOP + 1;
pub const SUM_TOP: u64 = MAX_PRODUCTS * (FACTOR_TOP + 1).pow(2);
// All the addends together stay far below the one unit of 2^256 that the bound leaves them.
const _: () = assert!(MAX_ADDENDS * (RESIDUE_TOP + 1) < u64::MAX);

/// The one step in which the scalar back ends differ.
pub trait Multiplier: Copy {
    /// `sum + a * b`, exactly.
    fn mul_add(self, a: Residue, b: Residue, sum: [u64; 5]) -> [u64; 5];
}

#[derive(Clone, Copy)]
pub struct Radix64<M, P>(M, PhantomData<P>);

#[inline(always)]
pub fn wide_mul(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline(always)]
fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

/// Adds `low + 2^128 top` to `a`.
#[inline(always)]
fn add_limbs(a: Residue, low: u128, top: u64) -> Residue {
    let (low, carry) = low_128_bits(&a).overflowing_add(low);
    [
        low as u64,
        (low >> 64) as u64,
        a[2] + top + u64::from(carry),
    ]
}

impl<M: Multiplier, P: Prime> Radix64<M, P> {
    #[inline(always)]
    pub fn new(multiplier: M) -> Self {
        Self(multiplier, PhantomData)
    }
}

impl<M: Multiplier, P: Prime> Lanes for Radix64<M, P> {
    const WIDTH: usize = 1;
    type Element = Residue;
    type Sum = [u64; 5];

    #[inline(always)]
    fn load(self, blocks: &[u8]) -> Residue {
        let (mut low, mut high) = ([0; 8], [0; 8]);
        low.copy_from_slice(&blocks[..8]);
        // The words of a 15-byte block overlap, so that nothing past it is read.
        high.copy_from_slice(&blocks[P::BLOCK - 8..P::BLOCK]);
        let overlap = 8 * (16 - P::BLOCK);
        [
            u64::from_le_bytes(low),
            u64::from_le_bytes(high) >> overlap,
            0,
        ]
    }

    #[cfg(any(feature = "hazmat", feature = "migrate"))]
    #[inline(always)]
    fn load_marked(self, blocks: &[u8]) -> Residue {
        let [low, high, _] = self.load(blocks);
        [low, high | P::MARKER[1], P::MARKER[2]]
    }

    #[inline(always)]
    fn splat(self, value: &Residue) -> Residue {
        *value
    }

    #[inline(always)]
    fn first(self, element: Residue) -> Residue {
        element
    }

    #[inline(always)]
    fn save(self, element: Residue) -> Packed {
        element
    }

    #[inline(always)]
    fn restore(self, saved: &Packed) -> Residue {
        *saved
    }

    #[inline(always)]
    fn exchange(self, element: Residue, _: usize) -> Residue {
        element
    }

    #[inline(always)]
    fn select(self, _: usize, clear: Residue, _: Residue) -> Residue {
        clear
    }

    #[inline(always)]
    fn add(self, a: Residue, b: Residue) -> Residue {
        debug_assert!(a[2] <= RESIDUE_TOP && b[2] <= RESIDUE_TOP);
        add_limbs(a, low_128_bits(&b), b[2])
    }

    #[inline(always)]
    fn start_sum(self, addend: Residue) -> [u64; 5] {
        debug_assert!(addend[2] <= RESIDUE_TOP);
        [addend[0], addend[1], addend[2], 0, 0]
    }

    #[inline(always)]
    fn accumulate(self, sum: [u64; 5], addend: Residue) -> [u64; 5] {
        debug_assert!(addend[2] <= RESIDUE_TOP);
        let low = add_limbs(addend, join(sum[0], sum[1]), 0);
        let high = add_limbs([sum[2], sum[3], sum[4]], u128::from(low[2]), 0);
        [low[0], low[1], high[0], high[1], high[2]]
    }

    #[inline(always)]
    fn mul_add(self, a: Residue, b: Residue, sum: [u64; 5]) -> [u64; 5] {
        debug_assert!(a[2] <= FACTOR_TOP && b[2] <= FACTOR_TOP && sum[4] <= SUM_TOP);
        self.0.mul_add(a, b, sum)
    }

    #[inline(always)]
    fn reduce(self, sum: [u64; 5]) -> Residue {
        debug_assert!(sum[4] <= SUM_TOP);
        // With sum = low + 2^130 high, the upper limbs hold 4 high as they stand.
        let (four_high, four_high_top) = (join(sum[2] & !3, sum[3]), sum[4]);
        let once = add_limbs([sum[0], sum[1], sum[2] & 3], four_high, four_high_top);
        let folded = if P::WRAP == 5 {
            let high = four_high >> 2 | u128::from(four_high_top) << 126;
            add_limbs(once, high, four_high_top >> 2)
        } else {
            add_limbs(once, four_high, four_high_top)
        };
        // The top limb is below 2^10 here; a second fold leaves two bits and a carry.
        let excess = (folded[2] >> 2) * P::WRAP;
        add_limbs([folded[0], folded[1], folded[2] & 3], u128::from(excess), 0)
    }

    #[inline(always)]
    fn square(self, a: Residue) -> Residue {
        debug_assert!(a[2] <= RESIDUE_TOP);
        let (low, cross) = (wide_mul(a[0], a[0]), wide_mul(a[0], a[1]));
        let high = wide_mul(a[1], a[1]);
        let at_64 = (low >> 64) + 2 * u128::from(cross as u64);
        let at_128 =
            wide_mul(a[0], 2 * a[2]) + u128::from(high as u64) + 2 * (cross >> 64) + (at_64 >> 64);
        let at_192 = wide_mul(a[1], 2 * a[2]) + (high >> 64) + (at_128 >> 64);
        let at_256 = a[2] * a[2] + (at_192 >> 64) as u64;
        self.reduce([
            low as u64,
            at_64 as u64,
            at_128 as u64,
            at_192 as u64,
            at_256,
        ])
    }
}

impl<M: Multiplier, P: Prime> TreeLanes for Radix64<M, P> {
    type Wide = Self;

    #[inline(always)]
    fn wide(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn siblings(
        self,
        [left, right]: [&[u8]; 2],
        subtree: impl Fn(usize, Residue) -> [u64; 5],
    ) -> (Residue, [u64; 5]) {
        (
            self.reduce(subtree(0, self.load(left))),
            subtree(1, self.load(right)),
        )
    }

    #[inline(always)]
    fn pack(self, element: Residue, slots: &mut [Packed]) {
        slots[0] = element;
    }

    #[inline(always)]
    fn unpack(self, slots: &[Packed]) -> Residue {
        slots[0]
    }
}
