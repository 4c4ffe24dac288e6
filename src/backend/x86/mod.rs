//! The x86-64 back ends.

mod bytes;
mod maax;
mod mix;
pub mod quads;
pub mod radix26;
pub mod radix44;
pub mod selected;
mod tokens;
pub mod vector;
mod wipe;
pub mod words;

pub use tokens::{Avx2, Avx512, Maax};

/// Runs `$body` for each listed value, unrolled whatever the optimiser thinks of its size.
macro_rules! unroll {
    ($index:ident in [$($value:literal)+] $body:block) => {$({
        let $index: usize = $value;
        $body
    })+};
}
pub(crate) use unroll;
