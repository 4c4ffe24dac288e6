//! The AArch64 back end.

use super::choice::choose_among;
#[cfg(test)]
use super::portable::Portable;
use super::{Backend, Style};
pub use crate::arch::native::Neon;
use crate::arch::native::Words128;
use crate::field::modulus::Modulus;
use crate::field::radix26::Radix26;
use crate::field::radix64::{Multiplier, Radix64};
use crate::keystream::columns::Columns;
use crate::keystream::cursor::Cursor;
use crate::keystream::one_pass::OnePass;
use crate::keystream::pass::Pair;
use crate::keystream::rows::Rows;
use crate::keystream::schedule::{Schedule, passes};
use crate::keystream::single::Single;

choose_among!($ detected: [], always: Neon, tests_only: [Portable]);

/// The integer pipes are otherwise idle, so every pass has one block in general registers.
type ScalarBlock = Single<Neon>;
type FourBlocks = Columns<Words128>;

impl Schedule for Neon {
    type Lone = ScalarBlock;
    type Narrow = Words128;
    type Wide = Words128;
    type Short = passes![
        Pair<ScalarBlock, Rows<Words128, 1>>,
        Pair<ScalarBlock, Rows<Words128, 2>>,
        Pair<ScalarBlock, Rows<Words128, 3>>,
    ];
    type Tails = passes![
        ScalarBlock,
        Pair<ScalarBlock, Rows<Words128, 2>>,
        Pair<ScalarBlock, FourBlocks>,
        Self::Batch,
    ];
    type TailsBesideBatch = passes![];
    // Eight blocks in columns would need more than the 32 registers.
    type Batch = Pair<ScalarBlock, Pair<FourBlocks, Rows<Words128, 3>>>;
}

impl Multiplier for Neon {}

impl Backend for Neon {
    const NAME: &str = "neon";
    type Scalar<P: Modulus> = Radix64<Self, P>;
    type Streams<P: Modulus> = Radix26<Words128, P>;
    type Long = Cursor<8>;
    type Short = OnePass<4>;
    const STYLE: Style = Style::Unrolled;
    const PACKET_PATH: bool = true;
    const SCALAR_ENDS: bool = true;

    #[inline(always)]
    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
        Radix64::new(self)
    }

    #[inline(always)]
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
        Radix26::new(self)
    }
}
