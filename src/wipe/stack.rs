//! Zeroes dead stack.
//!
//! It is done by ordinary functions with arrays of zeros, so the compiler writes their unwind
//! information and their stack probes, and nothing is stored below the stack pointer.

use core::hint::black_box;
use core::mem::MaybeUninit;

use zeroize::Zeroize;

use crate::arch::plain::FRAME_OVERHEAD;
use crate::unroll::unroll;

/// Room below a frame for small callees that do not note their own: the compact multiplication,
/// `memcpy`, and what the optimiser does not inline.
const CALLEE_BYTES: usize = 256;

/// The top of a wiper's frame is not its to clear, so no secret may lie this close to it.
const SEAM: usize = FRAME_OVERHEAD;

const STEP: usize = 32 * size_of::<usize>();

/// Twice what a release build was seen to use. It bounds the harm where a sanitizer moves
/// variables off the stack, so that their addresses say nothing of its depth.
const MOST_BYTES: usize = 128 * STEP;

macro_rules! wipers {
    ($($steps:literal)+) => {
        &[$(wiper::<{ $steps * STEP / size_of::<Line>() }>),+]
    };
}

/// Safe code can only clear a constant depth. Entry i clears i + 1 steps.
const WIPERS: &[fn()] = if usize::BITS == 64 {
    wipers!(1 2 3 4 5 6 7 8)
} else {
    wipers!(1 2 3 4)
};

/// From one level of wipers to the next, so that each covers the seam of the one below.
const STRIDE: usize = WIPERS.len() * STEP - SEAM;

type Line = [MaybeUninit<u64>; 8];

#[inline(never)]
fn wiper<const LINES: usize>() {
    if usize::BITS == 64 {
        black_box(&mut [[0u64; 8]; LINES]);
    } else {
        store_zeros(&mut [[MaybeUninit::uninit(); 8]; LINES]);
    }
}

/// Without a C library, `memset` takes four times the instructions.
#[inline(never)]
fn store_zeros(lines: &mut [Line]) {
    for line in lines {
        unroll!(i in [0 1 2 3 4 5 6 7] {
            line[i].zeroize();
        });
    }
}

/// Runs `work` at least `BYTES` further down the stack, and leaves those bytes as they are.
#[inline(never)]
fn below<const BYTES: usize, R>(work: impl FnOnce() -> R) -> R {
    let gap = MaybeUninit::<[u8; BYTES]>::uninit();
    // Keeps the gap in the frame, and the frame alive during the call.
    black_box(&gap);
    work()
}

/// Makes calls whose frames all lie where [`clear`] reaches, if it is called from the same frame.
#[inline(always)]
pub fn below_seam<R>(calls: impl FnOnce() -> R) -> R {
    below::<SEAM, R>(calls)
}

/// Zeroes `depth` bytes below the calling function's frame, and room for their callees.
#[inline(always)]
pub fn clear(depth: usize) {
    // Miri has no stack of bytes.
    if !cfg!(miri) {
        clear_levels(depth.min(MOST_BYTES) + CALLEE_BYTES);
    }
}

#[inline(never)]
fn clear_levels(depth: usize) {
    let entry = (depth - 1) / STEP;
    WIPERS[entry.min(WIPERS.len() - 1)]();
    if entry >= WIPERS.len() {
        below::<STRIDE, ()>(move || clear_levels(depth - STRIDE));
    }
}
