//! Which lanes and keystream each back end pairs, and the choice among them.

mod choice;
pub mod portable;
mod tuned;

// Each CPU's entry: `x86_64.rs`, `aarch64.rs`, `wasm32.rs`, or else `other.rs`.
crate::arch::native::backend_entry!();

pub use native::Selected;
pub(crate) use native::dispatch;
pub use tuned::Tuned;

use crate::arch::Cpu;
use crate::field::lanes::TreeLanes;
use crate::field::modulus::Modulus;
use crate::keystream::Keystream;

pub trait Backend: Cpu {
    const NAME: &str;
    /// Whether `--cfg decbrw_backend` leaves it in. If not, it is not compiled.
    #[allow(dead_code, reason = "only a CPU with several back ends asks")]
    const ALLOWED: bool = true;

    /// One lane in general registers.
    type Scalar<P: Modulus>: TreeLanes<Modulus = P>;
    /// The fastest lanes for a long tree of four streams.
    type Streams<P: Modulus>: TreeLanes<Modulus = P>;

    /// The keystream for any message, and one with less to set up and wipe for short ones.
    type Long: Keystream<Self>;
    type Short: Keystream<Self>;

    const STYLE: Style;
    /// Whether messages of up to one group have a path of their own.
    const SHORT_PATH: bool = Self::STYLE.is_unrolled();
    /// Whether those of up to 8 KiB have one too. It needs four lanes and `SCALAR_ENDS`.
    const PACKET_PATH: bool = false;
    /// Whether `Scalar`, with its shorter latency, takes the chains before and after a tree: the
    /// key powers and the last steps.
    const SCALAR_ENDS: bool = false;
    /// Whether it also takes the whole of a message of less than a group.
    const SCALAR_GROUP: bool = false;

    fn bare_scalar<P: Modulus>(self) -> Self::Scalar<P>;
    fn bare_streams<P: Modulus>(self) -> Self::Streams<P>;

    #[inline(always)]
    fn scalar<P: Modulus>(self) -> Tuned<Self, Self::Scalar<P>> {
        Tuned(self, self.bare_scalar())
    }

    #[inline(always)]
    fn streams<P: Modulus>(self) -> Tuned<Self, Self::Streams<P>> {
        Tuned(self, self.bare_streams())
    }
}

/// How much code a back end spends on speed.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "each CPU uses some")]
pub enum Style {
    /// One copy of each field operation, and a loop over groups of rows.
    Compact,
    /// Field operations inlined in that loop's body.
    Looped,
    /// Up to 32 rows as straight-line code.
    Unrolled,
}

impl Style {
    pub const fn is_compact(self) -> bool {
        matches!(self, Self::Compact)
    }

    pub const fn is_unrolled(self) -> bool {
        matches!(self, Self::Unrolled)
    }
}

/// Zeroes the registers that a callee may leave changed, where the best back end can.
#[allow(dead_code)]
pub fn clear_registers() {
    dispatch!(Selected::best(), backend => backend.clear_registers());
}
