//! Registers of 64-bit words, from which the vector hashes build their limbs.
//!
//! Making a value takes a token, so holding one proves that its instructions exist.

use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::transmute;
use core::ops::{Add, BitAnd, BitOr, Shl, Shr};

use super::{Avx2, Avx512};
use crate::backend::field::Prime;
use crate::backend::lanes::Packed;

/// Four words. Streams lie in the order 0, 2, 1, 3, which is how they leave an unpack.
#[derive(Clone, Copy)]
pub struct Words256(__m256i);

/// Eight words. The streams of two rows alternate: 0, 4, 1, 5, 2, 6, 3, 7.
#[derive(Clone, Copy)]
pub struct Words512(__m512i);

macro_rules! operators {
    ($words:ident: $($trait:ident $method:ident($other:ident: $type:ty) $intrinsic:ident($argument:expr);)+) => {$(
        impl $trait<$type> for $words {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $other: $type) -> Self {
                // SAFETY: `self` proves the instruction set of its width.
                Self(unsafe { $intrinsic(self.0, $argument) })
            }
        }
    )+};
}

operators! { Words256:
    Add add(other: Self) _mm256_add_epi64(other.0);
    BitAnd bitand(mask: u64) _mm256_and_si256(_mm256_set1_epi64x(mask as i64));
    BitOr bitor(other: Self) _mm256_or_si256(other.0);
    Shl shl(bits: i32) _mm256_sll_epi64(_mm_cvtsi32_si128(bits));
    Shr shr(bits: i32) _mm256_srl_epi64(_mm_cvtsi32_si128(bits));
}

operators! { Words512:
    Add add(other: Self) _mm512_add_epi64(other.0);
    BitAnd bitand(mask: u64) _mm512_and_si512(_mm512_set1_epi64(mask as i64));
    BitOr bitor(other: Self) _mm512_or_si512(other.0);
    Shl shl(bits: i32) _mm512_sll_epi64(_mm_cvtsi32_si128(bits));
    Shr shr(bits: i32) _mm512_srl_epi64(_mm_cvtsi32_si128(bits));
}

/// What both widths offer. Lanes are numbered by stream, whatever their place in the register.
pub trait Words:
    Copy
    + Add<Output = Self>
    + BitAnd<u64, Output = Self>
    + BitOr<Output = Self>
    + Shl<i32, Output = Self>
    + Shr<i32, Output = Self>
{
    type Cpu: Copy;
    const LANES: usize;

    fn narrow(cpu: Avx512) -> Self::Cpu;
    fn splat(cpu: Self::Cpu, word: u64) -> Self;
    fn first(self) -> u64;
    /// For debug assertions.
    fn largest(self) -> u64;
    /// Hides the value, so that LLVM cannot turn shifts and adds into a slower multiplication.
    fn opaque(self) -> Self;
    /// Lane i gets what lane `i ^ (1 << bit)` has.
    fn exchange(self, bit: usize) -> Self;
    /// Lane i comes from `set` if i has that bit.
    fn select(self, bit: usize, set: Self) -> Self;

    /// The low and the high words of `LANES` blocks, half of them from each slice.
    fn load_blocks<P: Prime>(cpu: Self::Cpu, first: &[u8], second: &[u8]) -> [Self; 2];

    /// Adds the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn add_product_low(self, cpu: Avx512, a: Self, b: Self) -> Self;
    /// Adds the high 52 bits of that product.
    fn add_product_high(self, cpu: Avx512, a: Self, b: Self) -> Self;
}

#[inline(always)]
pub fn splat_words<W: Words>(cpu: W::Cpu, &[a, b, c]: &[u64; 3]) -> [W; 3] {
    [W::splat(cpu, a), W::splat(cpu, b), W::splat(cpu, c)]
}

/// For debug assertions: whether no lane of `limbs[i]` is over `bounds[i]`.
pub fn within<W: Words, const N: usize>(limbs: [W; N], bounds: [u64; N]) -> bool {
    limbs
        .iter()
        .zip(bounds)
        .all(|(limb, bound)| limb.largest() <= bound)
}

/// The methods that differ between widths only in name.
macro_rules! whole_register {
    ($register:ty, $class:ident, $feature:literal) => {
        #[inline(always)]
        fn first(self) -> u64 {
            // SAFETY: both types are plain integers.
            unsafe { transmute::<Self, [u64; Self::LANES]>(self)[0] }
        }

        fn largest(self) -> u64 {
            // SAFETY: both types are plain integers.
            let words = unsafe { transmute::<Self, [u64; Self::LANES]>(self) };
            words.into_iter().fold(0, u64::max)
        }

        #[inline(always)]
        fn opaque(self) -> Self {
            #[target_feature(enable = $feature)]
            #[inline]
            fn hide(mut value: $register) -> $register {
                // SAFETY: it has no instructions.
                unsafe {
                    asm!("/* {} */", inout($class) value, options(pure, nomem, nostack, preserves_flags));
                }
                value
            }
            // SAFETY: `self` proves the instruction set of its width.
            Self(unsafe { hide(self.0) })
        }
    };
}

impl Words256 {
    /// The product of the low 32 bits of each lane.
    #[inline(always)]
    pub fn mul_32(self, other: Self) -> Self {
        // LLVM sees the intrinsic as masks and a 64-bit product, and often fails to rejoin them.
        #[target_feature(enable = "avx2")]
        #[inline]
        fn vpmuludq(a: __m256i, b: __m256i) -> __m256i {
            let product;
            // SAFETY: only declared registers change.
            unsafe {
                asm!(
                    "vpmuludq {}, {}, {}",
                    lateout(ymm_reg) product, in(ymm_reg) a, in(ymm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            product
        }
        // SAFETY: `self` proves AVX2.
        Self(unsafe { vpmuludq(self.0, other.0) })
    }

    /// Adds that product of `a` and `b`. As one step, the products cannot pile up and spill.
    #[inline(always)]
    pub fn add_product_32(self, a: Self, b: Self) -> Self {
        #[target_feature(enable = "avx2")]
        #[inline]
        fn fused(mut sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
            // SAFETY: only declared registers change.
            unsafe {
                asm!(
                    "vpmuludq {product}, {a}, {b}",
                    "vpaddq {sum}, {sum}, {product}",
                    product = out(ymm_reg) _,
                    sum = inout(ymm_reg) sum,
                    a = in(ymm_reg) a,
                    b = in(ymm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            sum
        }
        // SAFETY: `self` proves AVX2.
        Self(unsafe { fused(self.0, a.0, b.0) })
    }

    #[inline(always)]
    pub fn pack(words: [Self; 3], slots: &mut [Packed]) {
        // SAFETY: both types are 96 bytes of plain integers.
        slots[..4].copy_from_slice(&unsafe { transmute::<[Self; 3], [Packed; 4]>(words) });
    }

    #[inline(always)]
    pub fn unpack(_: Avx2, slots: &[Packed]) -> [Self; 3] {
        let slots = &slots[..4];
        // SAFETY: the token proves AVX2, and the slice is 96 bytes of plain integers.
        unsafe { slots.as_ptr().cast::<[Self; 3]>().read_unaligned() }
    }

    /// Bits 32 to 95 of four blocks.
    #[inline(always)]
    pub fn load_middles<P: Prime>(cpu: Avx2, bytes: &[u8]) -> Self {
        let first = Self::load_pair::<P>(cpu, bytes);
        let second = Self::load_pair::<P>(cpu, &bytes[2 * P::BLOCK..]);
        // SAFETY: the token proves AVX2.
        Self(unsafe {
            let (first, second) = (_mm256_castsi256_ps(first), _mm256_castsi256_ps(second));
            _mm256_castps_si256(_mm256_shuffle_ps::<0b10_01_10_01>(first, second))
        })
    }

    /// Two blocks, each filled to 16 bytes with zeros.
    #[inline(always)]
    fn load_pair<P: Prime>(_: Avx2, bytes: &[u8]) -> __m256i {
        let bytes = &bytes[..2 * P::BLOCK];
        // SAFETY: the token proves AVX2. The loads cover bytes 0..32 of 32, or 0..16 and 14..30
        // of 30.
        unsafe {
            if P::BLOCK == 16 {
                return _mm256_loadu_si256(bytes.as_ptr().cast());
            }
            let pair = _mm256_loadu2_m128i(bytes[14..].as_ptr().cast(), bytes.as_ptr().cast());
            let spread = _mm256_setr_epi8(
                0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, -1, //
                1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, -1,
            );
            _mm256_shuffle_epi8(pair, spread)
        }
    }
}

impl Words for Words256 {
    type Cpu = Avx2;
    const LANES: usize = 4;

    whole_register!(__m256i, ymm_reg, "avx2");

    #[inline(always)]
    fn narrow(cpu: Avx512) -> Avx2 {
        cpu.avx2()
    }

    #[inline(always)]
    fn splat(_: Avx2, word: u64) -> Self {
        // SAFETY: the token proves AVX2.
        Self(unsafe { _mm256_set1_epi64x(word as i64) })
    }

    #[inline(always)]
    fn exchange(self, bit: usize) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            match bit {
                0 => _mm256_permute2x128_si256::<1>(self.0, self.0),
                _ => _mm256_shuffle_epi32::<0x4e>(self.0),
            }
        })
    }

    #[inline(always)]
    fn select(self, bit: usize, set: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            match bit {
                0 => _mm256_blend_epi32::<0xf0>(self.0, set.0),
                _ => _mm256_blend_epi32::<0xcc>(self.0, set.0),
            }
        })
    }

    #[inline(always)]
    fn load_blocks<P: Prime>(cpu: Avx2, first: &[u8], second: &[u8]) -> [Self; 2] {
        let (first, second) = (
            Self::load_pair::<P>(cpu, first),
            Self::load_pair::<P>(cpu, second),
        );
        // SAFETY: the token proves AVX2.
        unsafe {
            [
                Self(_mm256_unpacklo_epi64(first, second)),
                Self(_mm256_unpackhi_epi64(first, second)),
            ]
        }
    }

    #[inline(always)]
    fn add_product_low(self, _: Avx512, a: Self, b: Self) -> Self {
        // SAFETY: the token proves IFMA and VL.
        Self(unsafe { _mm256_madd52lo_epu64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn add_product_high(self, _: Avx512, a: Self, b: Self) -> Self {
        // SAFETY: the token proves IFMA and VL.
        Self(unsafe { _mm256_madd52hi_epu64(self.0, a.0, b.0) })
    }
}

impl Words512 {
    /// Streams 0 to 3, and streams 4 to 7.
    #[inline(always)]
    pub fn halves(self) -> (Words256, Words256) {
        // SAFETY: `self` proves AVX-512, and so AVX2.
        unsafe {
            let rows = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 2, 6, 1, 5, 3, 7), self.0);
            (
                Words256(_mm512_castsi512_si256(rows)),
                Words256(_mm512_extracti64x4_epi64::<1>(rows)),
            )
        }
    }

    /// Four blocks, each filled to 16 bytes with zeros.
    #[inline(always)]
    fn load_row<P: Prime>(_: Avx512, bytes: &[u8]) -> __m512i {
        let row = bytes[..4 * P::BLOCK].as_ptr();
        // SAFETY: the token proves AVX-512 with VBMI2. The plain load reads 64 bytes of 64, and
        // the expanding load one byte for each of its 60 mask bits.
        unsafe {
            if P::BLOCK == 16 {
                _mm512_loadu_si512(row.cast())
            } else {
                _mm512_maskz_expandloadu_epi8(0x7fff_7fff_7fff_7fff, row.cast())
            }
        }
    }
}

impl Words for Words512 {
    type Cpu = Avx512;
    const LANES: usize = 8;

    whole_register!(__m512i, zmm_reg, "avx512f");

    #[inline(always)]
    fn narrow(cpu: Avx512) -> Avx512 {
        cpu
    }

    #[inline(always)]
    fn splat(_: Avx512, word: u64) -> Self {
        // SAFETY: the token proves AVX-512.
        Self(unsafe { _mm512_set1_epi64(word as i64) })
    }

    #[inline(always)]
    fn exchange(self, bit: usize) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe {
            match bit {
                0 => _mm512_shuffle_i64x2::<0xb1>(self.0, self.0),
                1 => _mm512_shuffle_i64x2::<0x4e>(self.0, self.0),
                _ => _mm512_shuffle_epi32::<0x4e>(self.0),
            }
        })
    }

    #[inline(always)]
    fn select(self, bit: usize, set: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_mask_blend_epi64([0xcc, 0xf0, 0xaa][bit], self.0, set.0) })
    }

    #[inline(always)]
    fn load_blocks<P: Prime>(cpu: Avx512, first: &[u8], second: &[u8]) -> [Self; 2] {
        let (first, second) = (
            Self::load_row::<P>(cpu, first),
            Self::load_row::<P>(cpu, second),
        );
        // SAFETY: the token proves AVX-512.
        unsafe {
            [
                Self(_mm512_unpacklo_epi64(first, second)),
                Self(_mm512_unpackhi_epi64(first, second)),
            ]
        }
    }

    #[inline(always)]
    fn add_product_low(self, _: Avx512, a: Self, b: Self) -> Self {
        // SAFETY: the token proves IFMA.
        Self(unsafe { _mm512_madd52lo_epu64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn add_product_high(self, _: Avx512, a: Self, b: Self) -> Self {
        // SAFETY: the token proves IFMA.
        Self(unsafe { _mm512_madd52hi_epu64(self.0, a.0, b.0) })
    }
}
