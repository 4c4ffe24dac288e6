//! x86-64: BMI2 and ADX, AVX2, and AVX-512.

#[cfg(test)]
pub mod emulated;
mod halves;
mod isa;
mod limbs;
mod limbs32;
mod maax;
mod quads;
mod quads128;
mod registers;
mod tokens;
mod zeros;

pub use limbs::Limbs256;
pub use quads::{Quads256, Quads512};
pub use quads128::Quads128;
pub use tokens::{Avx2, Avx512, Maax};
