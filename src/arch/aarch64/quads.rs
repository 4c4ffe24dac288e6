//! NEON registers, for ChaCha.

use core::arch::aarch64::*;
use core::mem::transmute;

use super::{Neon, Words128};
use crate::arch::quads::{Mix, Quads};

/// For `tbl`: a rotation of each word by 8 bits.
const ROTATE_8: [u8; 16] = [3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14];

impl Words128 {
    #[inline(always)]
    fn rotate_left<const LEFT: i32>(self) -> Self {
        let x = self.0;
        // SAFETY: the target has NEON, and the table is 16 bytes.
        Self(unsafe {
            match LEFT {
                16 => vreinterpretq_u32_u16(vrev32q_u16(vreinterpretq_u16_u32(x))),
                12 => vsriq_n_u32::<20>(vshlq_n_u32::<12>(x), x),
                8 => vreinterpretq_u32_u8(vqtbl1q_u8(
                    vreinterpretq_u8_u32(x),
                    vld1q_u8(ROTATE_8.as_ptr()),
                )),
                _ => vsriq_n_u32::<25>(vshlq_n_u32::<7>(x), x),
            }
        })
    }
}

impl Mix for Words128 {
    #[inline(always)]
    fn mix<const LEFT: i32>(sum: Self, addend: Self, rotated: Self, _: bool) -> (Self, Self) {
        let sum = sum + addend;
        (sum, rotated.xor(sum).rotate_left::<LEFT>())
    }
}

impl Quads for Words128 {
    type Cpu = Neon;
    const QUADS: usize = 1;

    #[inline(always)]
    fn splat(_: Neon, word: u32) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vdupq_n_u32(word) })
    }

    #[inline(always)]
    fn splat_quad(_: Neon, quad: &[u32; 4]) -> Self {
        // SAFETY: both types are 16 bytes of plain integers.
        Self(unsafe { transmute::<[u32; 4], uint32x4_t>(*quad) })
    }

    #[inline(always)]
    fn from_words(cpu: Neon, words: &[u32; 16]) -> Self {
        Self::splat_quad(cpu, &words.as_chunks().0[0])
    }

    #[inline(always)]
    fn first_quad(self) -> [u32; 4] {
        // SAFETY: both types are 16 bytes of plain integers.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn load(_: Neon, bytes: &[u8]) -> Self {
        // SAFETY: the target has NEON, and the slice is one register long.
        Self(unsafe { vreinterpretq_u32_u8(vld1q_u8(bytes[..16].as_ptr())) })
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        // SAFETY: the target has NEON, and the slice is one register long.
        unsafe { vst1q_u8(bytes[..16].as_mut_ptr(), vreinterpretq_u8_u32(self.0)) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { veorq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn rotate_words<const BY: usize>(self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            match BY {
                1 => vextq_u32::<1>(self.0, self.0),
                2 => vextq_u32::<2>(self.0, self.0),
                _ => vextq_u32::<3>(self.0, self.0),
            }
        })
    }

    #[inline(always)]
    fn transpose_words([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        // SAFETY: the target has NEON.
        unsafe {
            let ac_low = vzip1q_u32(a.0, c.0);
            let ac_high = vzip2q_u32(a.0, c.0);
            let bd_low = vzip1q_u32(b.0, d.0);
            let bd_high = vzip2q_u32(b.0, d.0);
            [
                Self(vzip1q_u32(ac_low, bd_low)),
                Self(vzip2q_u32(ac_low, bd_low)),
                Self(vzip1q_u32(ac_high, bd_high)),
                Self(vzip2q_u32(ac_high, bd_high)),
            ]
        }
    }
}
