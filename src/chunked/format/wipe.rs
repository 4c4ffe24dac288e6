//! Zeroing plaintext, and what the key derivation leaves on the stack.

use core::hint::black_box;

use zeroize::Zeroize;

/// Covers the frames of the derivation, HMAC and SHA-512 in an optimised build.
const DERIVATION_STACK_LEN: usize = 4096;
/// Covers the top of `clear_stack`'s frame, which holds saved registers and is not cleared.
const GAP_LEN: usize = 64;

/// `zeroize` stores a byte at a time, which takes longer than decrypting the same bytes.
pub fn wipe(bytes: &mut [u8]) {
    bytes.fill(0);
    black_box(bytes);
}

/// Runs `work`, and then clears the registers and the stack that it used.
#[inline(always)]
pub fn then_clear<T>(clear_registers: fn(), work: impl FnOnce() -> T) -> T {
    /// With a destructor to do the clearing, the result goes straight to the caller. In a variable
    /// here, it would be copied out afterwards, through the registers.
    struct Clearing(fn());

    impl Drop for Clearing {
        #[inline(always)]
        fn drop(&mut self) {
            (self.0)();
            clear_stack();
        }
    }

    let _clearing = Clearing(clear_registers);
    below_gap(work)
}

#[inline(never)]
fn below_gap<T>(work: impl FnOnce() -> T) -> T {
    let mut gap = [0u8; GAP_LEN];
    black_box(&mut gap);
    in_own_frame(work)
}

#[inline(never)]
fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// `hmac` and `sha2` wipe their states, but not the padded key and the schedule in their frames.
#[inline(never)]
fn clear_stack() {
    [0u64; DERIVATION_STACK_LEN / size_of::<u64>()].zeroize();
}
