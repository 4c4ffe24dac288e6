//! The back end for every target, in safe Rust, with limbs that suit its word size.

use super::{Backend, Style};
use crate::arch::plain::{Limb, Plain};
use crate::field::modulus::Modulus;
use crate::field::radix26::Radix26;
use crate::field::radix64::{Multiplier, Radix64};
use crate::keystream::library::Library;

#[allow(dead_code, reason = "some CPUs always have a better one")]
pub type Portable = Plain<{ if usize::BITS == 64 { 64 } else { 32 } }>;

impl Multiplier for Plain<64> {}

impl Backend for Plain<64> {
    const NAME: &str = "portable";
    type Scalar<P: Modulus> = Radix64<Self, P>;
    type Streams<P: Modulus> = Radix64<Self, P>;
    type Long = Library;
    type Short = Library;
    // Every x86-64 program carries this code, and almost none runs it.
    const STYLE: Style = if cfg!(target_arch = "x86_64") {
        Style::Looped
    } else {
        Style::Unrolled
    };

    #[inline(always)]
    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
        Radix64::new(self)
    }

    #[inline(always)]
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
        Radix64::new(self)
    }
}

impl Backend for Plain<32> {
    const NAME: &str = if usize::BITS == 64 {
        "portable with 32-bit limbs"
    } else {
        "portable"
    };
    type Scalar<P: Modulus> = Radix26<Limb, P>;
    type Streams<P: Modulus> = Radix26<Limb, P>;
    // The `chacha20` crate has vector code for x86. Elsewhere its scalar code is larger and slower.
    #[cfg(target_arch = "x86")]
    type Long = Library;
    #[cfg(not(target_arch = "x86"))]
    type Long = crate::keystream::blockwise::Blockwise;
    type Short = Self::Long;
    const STYLE: Style = Style::Compact;

    #[inline(always)]
    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P> {
        Radix26::new(())
    }

    #[inline(always)]
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P> {
        Radix26::new(())
    }
}
