//! What programs without an operating system need to run under QEMU's user mode, on 32-bit ARM or
//! RISC-V, or as WebAssembly under `run.mjs`.
#![no_std]

#[cfg(feature = "chunked-core")]
pub mod firmware;
#[cfg_attr(target_arch = "wasm32", path = "wasm.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "linux.rs")]
pub mod host;
pub mod round_trips;

/// What the stack is filled with, to see how far a call reaches.
pub const PAINT: u32 = 0xa5a5_a5a5;

/// It ignores the message, so that no formatting code counts as flash.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    host::fail()
}
