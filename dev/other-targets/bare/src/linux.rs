//! Linux's system calls, which QEMU serves. A program defines `start`, and gets `argc`'s address.

use core::arch::{asm, global_asm};

// The stack is aligned to 64, so that its use does not vary with the size of the environment.
#[cfg(target_arch = "arm")]
global_asm!(
    ".globl _start",
    ".thumb_func",
    "_start:",
    "mov r0, sp",
    "lsrs r1, r0, #6",
    "lsls r1, r1, #6",
    "mov sp, r1",
    "bl start"
);
#[cfg(target_arch = "riscv32")]
global_asm!(
    ".globl _start",
    "_start:",
    "mv a0, sp",
    "andi sp, sp, -64",
    "call start"
);

const ARM: bool = cfg!(target_arch = "arm");
const READ: usize = if ARM { 3 } else { 63 };
const WRITE: usize = if ARM { 4 } else { 64 };
const EXIT: usize = if ARM { 1 } else { 93 };

#[inline(always)]
unsafe fn system_call(number: usize, mut first: usize, buffer: *const u8, length: usize) -> usize {
    // SAFETY: the caller vouches for the call. r7 is the frame pointer, so cannot be an operand.
    unsafe {
        #[cfg(target_arch = "arm")]
        asm!(
            "mov {saved}, r7", "mov r7, {number}", "svc 0", "mov r7, {saved}",
            saved = out(reg) _, number = in(reg) number,
            inout("r0") first, in("r1") buffer, in("r2") length,
        );
        #[cfg(target_arch = "riscv32")]
        asm!("ecall", in("a7") number, inout("a0") first, in("a1") buffer, in("a2") length);
    }
    first
}

/// Reads some of standard input, and says how much.
///
/// # Safety
///
/// The buffer must be writable.
pub unsafe fn read(buffer: *mut u8, length: usize) -> usize {
    // SAFETY: passed on to the caller.
    unsafe { system_call(READ, 0, buffer, length) }
}

/// Writes to standard output, which must block until it has taken everything.
///
/// # Safety
///
/// The buffer must be readable.
pub unsafe fn write(buffer: *const u8, length: usize) {
    // SAFETY: passed on to the caller.
    unsafe { system_call(WRITE, 1, buffer, length) };
}

pub fn exit(status: usize) -> ! {
    // SAFETY: it touches no memory, and does not return.
    unsafe {
        system_call(EXIT, status, core::ptr::null(), 0);
        core::hint::unreachable_unchecked()
    }
}

pub fn fail() -> ! {
    exit(101)
}
