//! One 32-bit limb, with 64-bit products.

use super::word_at;
use crate::arch::limbs::{Limbs, Limbs32, Packed, Word, operators};
use crate::unroll::{array, unroll};

#[derive(Clone, Copy)]
pub struct Limb(u32);

operators!([] Limb, |limb| {
    + other => Self(limb.0 + other.0),
    & mask => Self(limb.0 & mask as u32),
    | other => Self(limb.0 | other.0),
    << bits => Self(limb.0 << bits),
    >> bits => Self(limb.0 >> bits),
});

impl Word for u64 {
    fn at_most(self, bound: u64) -> bool {
        self <= bound
    }
}

impl Word for Limb {
    fn at_most(self, bound: u64) -> bool {
        self.widen() <= bound
    }
}

impl Limbs for Limb {
    type Cpu = ();
    const LANES: usize = 1;

    #[inline(always)]
    fn splat((): (), limb: u64) -> Self {
        Self::narrow(limb)
    }

    #[inline(always)]
    fn first(self) -> u64 {
        self.widen()
    }

    #[inline(always)]
    fn exchange(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn select(self, _: usize, _: Self) -> Self {
        self
    }

    #[inline(always)]
    fn pack<const N: usize>(limbs: [Self; N], slots: &mut [Packed]) {
        unroll!(i in [0 1 2 3 4] {
            if i < N {
                slots[0][i] = limbs[i].0;
            }
        });
    }

    #[inline(always)]
    fn unpack<const N: usize>((): (), slots: &[Packed]) -> [Self; N] {
        let mut limbs = [Self(0); N];
        unroll!(i in [0 1 2 3 4] {
            if i < N {
                limbs[i] = Self(slots[0][i]);
            }
        });
        limbs
    }
}

impl Limbs32 for Limb {
    const BITS: u32 = 32;
    type Product = u64;

    #[inline(always)]
    fn load_blocks((): (), block_bytes: usize, blocks: &[u8]) -> [Self; 4] {
        let block = &blocks[..block_bytes];
        let [a, b, c] = array!(i in [0 1 2] => word_at(block, 4 * i));
        // The last two words of a 15-byte block overlap, so that nothing past it is read.
        let last = word_at(block, block_bytes - 4) >> (8 * (16 - block_bytes));
        [Self(a), Self(b), Self(c), Self(last)]
    }

    #[inline(always)]
    fn times(self, factor: u64) -> Self {
        Self(self.0 * factor as u32)
    }

    #[inline(always)]
    fn product(self, other: Self) -> u64 {
        self.widen() * other.widen()
    }

    #[inline(always)]
    fn add_product(sum: u64, a: Self, b: Self) -> u64 {
        sum + a.product(b)
    }

    #[inline(always)]
    fn widen(self) -> u64 {
        self.0.into()
    }

    #[inline(always)]
    fn narrow(product: u64) -> Self {
        debug_assert!(product >> 32 == 0);
        Self(product as u32)
    }
}
