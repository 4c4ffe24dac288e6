//! Moving bytes.

use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

#[inline(always)]
pub fn prefetch(bytes: &[u8]) {
    for line in bytes.as_chunks::<64>().0 {
        // SAFETY: every x86-64 CPU has the instruction, and it cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
}

/// Copies up to 256 bytes without a call to `memcpy`, around which every vector would spill.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy(source: &[u8], target: &mut [u8]) {
    /// The first and the last `N` bytes, which may overlap.
    #[inline(always)]
    fn ends<const N: usize>(source: &[u8], target: &mut [u8]) {
        let last = source.len() - N;
        target[..N].copy_from_slice(&source[..N]);
        target[last..][..N].copy_from_slice(&source[last..][..N]);
    }

    let target = &mut target[..source.len()];
    match source.len() {
        0 => (),
        1..=2 => ends::<1>(source, target),
        3..=4 => ends::<2>(source, target),
        5..=8 => ends::<4>(source, target),
        9..=15 => ends::<8>(source, target),
        16..=32 => ends::<16>(source, target),
        33..=64 => ends::<32>(source, target),
        65..=128 => ends::<64>(source, target),
        129..=256 => ends::<128>(source, target),
        _ => target.copy_from_slice(source),
    }
}
