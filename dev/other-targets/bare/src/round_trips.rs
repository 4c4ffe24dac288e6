//! The program whose size and speed are measured: it seals and opens one message.
//!
//! As WebAssembly it exports `run`. Under QEMU its arguments are a length and a count, and it
//! writes how many bytes of stack the calls touched.

use core::hint::black_box;

use aead::consts::{U24, U32};
use aead::{AeadInOut, KeyInit};

/// Only QEMU is asked for a message long enough to need the largest scratch memory.
const CAPACITY: usize = if cfg!(target_arch = "wasm32") {
    64 << 10
} else {
    64 << 20
};

/// Words, so that the cost of a copy does not depend on where the linker puts it.
static mut BUFFER: [u32; CAPACITY / 4] = [0; CAPACITY / 4];

/// Says how many of the messages opened.
///
/// # Safety
///
/// `length` must be within the buffer, and there must be no other thread.
#[inline(always)]
pub unsafe fn run<Cipher>(length: usize, count: usize) -> usize
where
    Cipher: AeadInOut<NonceSize = U24> + KeyInit<KeySize = U32>,
{
    // SAFETY: passed on to the caller. A check would count as flash.
    let buffer = unsafe { core::slice::from_raw_parts_mut((&raw mut BUFFER).cast(), length) };
    let cipher = Cipher::new(black_box(&[7; 32].into()));
    let nonce = &[2; 24].into();
    let aad = &[1; 13][..];
    let mut opened = 0;
    for _ in 0..count {
        let Ok(tag) =
            cipher.encrypt_inout_detached(black_box(nonce), black_box(aad), buffer.into())
        else {
            break;
        };
        let verdict =
            cipher.decrypt_inout_detached(black_box(nonce), black_box(aad), buffer.into(), &tag);
        opened += usize::from(verdict.is_ok());
    }
    opened
}

/// # Safety
///
/// `stack` must be the stack pointer that the process began with, and the arguments as above.
#[cfg(not(target_arch = "wasm32"))]
#[inline(always)]
pub unsafe fn start(
    stack: *mut *const core::ffi::c_char,
    run: unsafe extern "C" fn(usize, usize) -> usize,
) -> ! {
    use crate::{PAINT, host};

    const WORDS: usize = 16 << 10;
    /// Left unpainted for this function, and not counted.
    const OWN_FRAME: usize = 128;

    // SAFETY: `argv` follows `argc`, and nothing else uses the stack below this frame.
    unsafe {
        let argument = |index: usize| {
            let digits = core::ffi::CStr::from_ptr(*stack.add(1 + index)).to_bytes();
            digits
                .iter()
                .fold(0, |number, digit| 10 * number + usize::from(digit - b'0'))
        };
        let length = argument(1);
        let count = argument(2);
        let top = stack.map_addr(|address| (address & !63) - OWN_FRAME);
        let bottom = top.cast::<u32>().sub(WORDS);
        (0..WORDS).for_each(|index| bottom.add(index).write_volatile(PAINT));
        let opened = run(length, count);
        let mut untouched = 0;
        while bottom.add(untouched).read_volatile() == PAINT {
            untouched += 1;
        }
        host::write((4 * (WORDS - untouched)).to_le_bytes().as_ptr(), 4);
        host::exit(usize::from(opened != count))
    }
}

/// Makes the program, for one cipher.
#[macro_export]
macro_rules! round_trips {
    ($cipher:ty) => {
        #[unsafe(no_mangle)]
        #[inline(never)]
        unsafe extern "C" fn run(length: usize, count: usize) -> usize {
            // SAFETY: the scripts keep to the buffer.
            unsafe { $crate::round_trips::run::<$cipher>(length, count) }
        }

        #[cfg(not(target_arch = "wasm32"))]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn start(stack: *mut *const core::ffi::c_char) -> ! {
            // SAFETY: `_start` passes its stack pointer.
            unsafe { $crate::round_trips::start(stack, run) }
        }
    };
}
