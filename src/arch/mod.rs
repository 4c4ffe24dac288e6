//! Each CPU's tokens and registers, and all of the crate's `unsafe`.
//!
//! This is the only place that says which CPU a build is for.

#![allow(unsafe_code)]
// Each CPU uses a part of these contracts.
#![allow(dead_code)]

mod cpu;
pub mod limbs;
pub mod plain;
pub mod quads;

#[cfg_attr(
    all(
        not(any(miri, decbrw_backend = "portable")),
        all(
            target_arch = "x86_64",
            target_pointer_width = "64",
            target_feature = "sse2"
        )
    ),
    path = "x86_64/mod.rs"
)]
#[cfg_attr(
    all(
        not(any(miri, decbrw_backend = "portable")),
        all(
            target_arch = "aarch64",
            target_endian = "little",
            target_feature = "neon"
        )
    ),
    path = "aarch64/mod.rs"
)]
#[cfg_attr(
    all(
        not(any(miri, decbrw_backend = "portable")),
        all(target_arch = "wasm32", target_feature = "simd128")
    ),
    path = "wasm32/mod.rs"
)]
pub mod native;

pub use cpu::Cpu;
