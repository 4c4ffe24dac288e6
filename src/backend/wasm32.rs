//! The back end for WebAssembly with SIMD.

use super::choice::choose_among;
#[cfg(test)]
use super::portable::Portable;
use super::{Backend, Style};
pub use crate::arch::native::Simd128;
use crate::arch::native::Words128;
use crate::arch::plain::Limb;
use crate::field::modulus::Modulus;
use crate::field::radix26::Radix26;
use crate::keystream::columns::Columns;
use crate::keystream::cursor::Cursor;
use crate::keystream::pass::Pair;
use crate::keystream::rows::Rows;
use crate::keystream::schedule::{Schedule, passes};
use crate::keystream::single::Single;

choose_among!($ detected: [], always: Simd128, tests_only: [Portable]);

impl Schedule for Simd128 {
    type Lone = Rows<Words128, 1>;
    type Narrow = Words128;
    type Wide = Words128;
    type Short = passes![];
    type Tails = passes![Rows<Words128, 2>, Pair<Single<Self>, Self::Batch>];
    type TailsBesideBatch = passes![];
    type Batch = Columns<Words128>;
}

impl Backend for Simd128 {
    const NAME: &str = "simd128";
    type Scalar<P: Modulus> = Radix26<Limb, P>;
    type Streams<P: Modulus> = Radix26<Words128, P>;
    type Long = Cursor<5>;
    type Short = Self::Long;
    const STYLE: Style = Style::Compact;
    const SHORT_PATH: bool = true;
    const SCALAR_ENDS: bool = true;

    #[inline(always)]
    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
        Radix26::new(())
    }

    #[inline(always)]
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
        Radix26::new(self)
    }
}
