//! The x86-64 back ends.

use super::choice::choose_among;
pub use super::portable::Portable;
use super::{Backend, Style};
#[cfg(test)]
use crate::arch::native::emulated::{self, Avx512 as EmulatedAvx512};
pub use crate::arch::native::{Avx2, Avx512, Maax};
use crate::arch::native::{Limbs256, Quads128, Quads256, Quads512};
use crate::field::modulus::{Modulus, Residue};
use crate::field::radix26::Radix26;
use crate::field::radix44::Radix44;
use crate::field::radix64::{Multiplier, Radix64};
use crate::keystream::columns::Columns;
use crate::keystream::cursor::Cursor;
use crate::keystream::eager::Eager;
use crate::keystream::library::Library;
use crate::keystream::one_pass::OnePass;
use crate::keystream::pass::Pair;
use crate::keystream::rows::Rows;
use crate::keystream::schedule::{Schedule, passes};
use crate::keystream::single::Single;
#[cfg(test)]
type Portable32 = crate::arch::plain::Plain<32>;

choose_among!($
    // A byte is loaded along with the padding beside it in a prepared key, which may hold anything.
    #[repr(u32)]
    detected: [Avx512, Avx2, Maax], always: Portable, tests_only: [EmulatedAvx512, Portable32]
);

impl Multiplier for Maax {
    #[inline(always)]
    fn add_product(self, a: Residue, b: Residue, sum: [u64; 5]) -> [u64; 5] {
        self.add_product(a, b, sum)
    }
}

impl Backend for Maax {
    const NAME: &str = "maax";
    type Scalar<P: Modulus> = Radix64<Self, P>;
    type Streams<P: Modulus> = Radix64<Self, P>;
    type Long = Library;
    type Short = Library;
    const STYLE: Style = Style::Looped;

    #[inline(always)]
    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
        Radix64::new(self)
    }

    #[inline(always)]
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
        Radix64::new(self)
    }
}

impl Multiplier for Avx2 {}

impl Schedule for Avx2 {
    type Lone = Eager<Quads128>;
    type Narrow = Quads256<Self>;
    type Wide = Quads256<Self>;
    type Short = passes![
        Eager<Self::Wide>,
        Pair<Rows<Quads128, 1>, Rows<Self::Wide, 1>>,
        Rows<Self::Wide, 2>,
    ];
    type Tails = passes![
        Eager<Self::Wide>,
        Rows<Self::Wide, 2>,
        Pair<Rows<Quads128, 1>, Rows<Self::Wide, 2>>,
        Rows<Self::Wide, 3>,
        Self::Batch,
        Pair<Single<Self>, Self::Batch>,
    ];
    type TailsBesideBatch = passes![];
    type Batch = Columns<Self::Wide>;
}

impl Backend for Avx2 {
    const NAME: &str = "avx2";
    const ALLOWED: bool = !cfg!(decbrw_backend = "maax");
    type Scalar<P: Modulus> = Radix64<Self, P>;
    type Streams<P: Modulus> = Radix26<Limbs256<Self>, P>;
    type Long = Cursor<9>;
    type Short = OnePass<4>;
    const STYLE: Style = Style::Unrolled;
    const PACKET_PATH: bool = true;
    const SCALAR_GROUP: bool = true;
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

impl Multiplier for Avx512 {
    #[inline(always)]
    fn add_product(self, a: Residue, b: Residue, sum: [u64; 5]) -> [u64; 5] {
        self.maax().add_product(a, b, sum)
    }
}

/// One entry for the real registers and for their stand-ins.
macro_rules! avx512 {
    ($name:literal, $token:ty, $limbs:ty, $narrow:ty, $wide:ty) => {
        impl Schedule for $token {
            type Lone = Rows<$narrow, 1>;
            type Narrow = $narrow;
            type Wide = $wide;
            type Short = passes![Rows<$narrow, 1>, Rows<$narrow, 2>];
            type Tails = passes![
                Rows<$narrow, 1>,
                Rows<$narrow, 2>,
                Rows<$narrow, 3>,
                Rows<$narrow, 4>,
                Rows<$narrow, 5>,
                Rows<$wide, 3>,
                Self::Batch,
            ];
            type TailsBesideBatch = passes![
                Rows<$narrow, 1>,
                Rows<$narrow, 2>,
                Rows<$narrow, 3>,
                Rows<$narrow, 4>,
                Rows<$wide, 3>,
            ];
            type Batch = Columns<$wide>;
            const PAIRS_BATCHES: bool = true;
        }

        impl Backend for $token {
            const NAME: &str = $name;
            const ALLOWED: bool = Avx2::ALLOWED && !cfg!(decbrw_backend = "avx2");
            type Scalar<P: Modulus> = Radix64<Self, P>;
            type Streams<P: Modulus> = Radix44<$limbs, P>;
            type Long = Cursor<16>;
            type Short = OnePass<4>;
            const STYLE: Style = Style::Unrolled;

            #[inline(always)]
            fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
                Radix64::new(self)
            }

            #[inline(always)]
            fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
                Radix44::new(self)
            }
        }
    };
}

avx512!("avx512", Avx512, Limbs256<Self>, Quads256<Self>, Quads512);

#[cfg(test)]
impl Multiplier for EmulatedAvx512 {}

#[cfg(test)]
avx512!(
    "avx512 on stand-ins",
    EmulatedAvx512,
    emulated::Limbs256<Self>,
    emulated::Quads256<Self>,
    emulated::Quads512
);
