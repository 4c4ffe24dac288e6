//! Moving bytes.

use core::arch::x86_64::*;

use super::Avx512;

#[inline(always)]
pub fn prefetch(bytes: &[u8]) {
    for line in bytes.as_chunks::<64>().0 {
        // SAFETY: every x86-64 CPU has the instruction, and it cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
}

/// Copies up to 256 bytes without a call to `memcpy`, around which every vector would spill.
#[inline(always)]
pub fn copy_masked(_: Avx512, source: &[u8], target: &mut [u8]) {
    let (mut source, mut target) = (source, &mut target[..source.len()]);
    for _ in 0..3 {
        if source.len() > 64 {
            target[..64].copy_from_slice(&source[..64]);
            (source, target) = (&source[64..], &mut target[64..]);
        }
    }
    if source.len() == 16 {
        // A masked load of the lengths block would wait for the stores that have just made it.
        return target.copy_from_slice(source);
    }
    if source.len() > 64 {
        return target.copy_from_slice(source);
    }
    // SAFETY: the token proves AVX-512BW and BMI2. The mask has a bit for each byte that is left in
    // both slices, and for no other.
    unsafe {
        let mask = _bzhi_u64(u64::MAX, source.len() as u32);
        let bytes = _mm512_maskz_loadu_epi8(mask, source.as_ptr().cast());
        _mm512_mask_storeu_epi8(target.as_mut_ptr().cast(), mask, bytes);
    }
}
