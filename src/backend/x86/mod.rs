//! The x86-64 back ends.

mod bytes;
mod maax;
mod mix;
pub mod quads;
pub mod radix26;
pub mod radix44;
mod tokens;
mod wipe;
pub mod words;

pub use tokens::{Avx2, Avx512, Maax};
