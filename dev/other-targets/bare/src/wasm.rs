//! What `run.mjs` serves, with the meanings of `linux.rs`.

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    pub fn read(buffer: *mut u8, length: usize) -> usize;
    pub fn write(buffer: *const u8, length: usize);
}

pub fn fail() -> ! {
    core::arch::wasm32::unreachable()
}
