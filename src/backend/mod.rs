//! CPU detection, and each CPU's lanes and limbs. All of the crate's `unsafe` is under `x86`.

pub mod field;
pub mod lanes;
pub mod portable;
pub mod radix64;
pub mod scratch;
pub mod wide;
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2"
))]
#[allow(unsafe_code)]
pub mod x86;

use field::Prime;
use lanes::TreeLanes;
use radix64::{Multiplier, Radix64};
use scratch::{Scratch, Sizes};

/// A zero-sized proof that the CPU has a back end's instructions.
///
/// Generic code is `#[inline(always)]`, closures too, so that it is compiled with those
/// instructions inside the nearest `frame` or `enter`.
pub trait Backend: Copy {
    type Multiplier: Multiplier;
    /// The fastest lanes for a tree of four streams.
    type Streams<P: Prime>: TreeLanes;

    fn multiplier(self) -> Self::Multiplier;
    fn streams<P: Prime>(self) -> Self::Streams<P>;

    /// Runs `work` as a function of its own. Only for use inside `enter`.
    fn frame<R>(self, work: impl FnOnce() -> R) -> R;

    /// A frame in debug builds only. They never reuse a stack slot, so that inlining every step
    /// would take megabytes.
    #[inline(always)]
    fn debug_frame<R>(self, work: impl FnOnce() -> R) -> R {
        if cfg!(debug_assertions) {
            self.frame(work)
        } else {
            work()
        }
    }

    /// Runs `work`, then wipes the stack that it and its frames used.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// As `enter`, with scratch memory that is wiped too.
    #[inline(always)]
    fn enter_with<R>(self, sizes: Sizes, work: impl FnOnce(Scratch<'_>) -> R) -> R {
        scratch::within_fixed_depth(self, sizes, work)
    }

    /// Copies a short slice to the start of `target`.
    #[inline(always)]
    fn copy(self, source: &[u8], target: &mut [u8]) {
        target[..source.len()].copy_from_slice(source);
    }

    /// Hints that `bytes` will be read soon.
    #[inline(always)]
    fn prefetch(self, _bytes: &[u8]) {}

    #[inline(always)]
    fn scalar<P: Prime>(self) -> Radix64<Self::Multiplier, P> {
        Radix64::new(self.multiplier())
    }
}

/// A back end with its vectors left unused, for a number of streams that does not fill them.
#[cfg(feature = "hazmat")]
#[derive(Clone, Copy)]
pub struct OneLane<B>(pub B);

#[cfg(feature = "hazmat")]
impl<B: Backend> Backend for OneLane<B> {
    type Multiplier = B::Multiplier;
    type Streams<P: Prime> = Radix64<B::Multiplier, P>;

    #[inline(always)]
    fn multiplier(self) -> B::Multiplier {
        self.0.multiplier()
    }

    #[inline(always)]
    fn streams<P: Prime>(self) -> Self::Streams<P> {
        self.scalar()
    }

    #[inline(always)]
    fn frame<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.frame(work)
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enter(work)
    }

    #[inline(always)]
    fn enter_with<R>(self, sizes: Sizes, work: impl FnOnce(Scratch<'_>) -> R) -> R {
        self.0.enter_with(sizes, work)
    }

    #[inline(always)]
    fn copy(self, source: &[u8], target: &mut [u8]) {
        self.0.copy(source, target);
    }
}

/// A back end that this CPU can run.
#[derive(Clone, Copy)]
pub enum Selected {
    Portable,
    #[cfg(all(
        target_arch = "x86_64",
        target_pointer_width = "64",
        target_feature = "sse2"
    ))]
    Maax(x86::Maax),
    #[cfg(all(
        target_arch = "x86_64",
        target_pointer_width = "64",
        target_feature = "sse2"
    ))]
    Avx2(x86::Avx2),
    #[cfg(all(
        target_arch = "x86_64",
        target_pointer_width = "64",
        target_feature = "sse2"
    ))]
    Avx512(x86::Avx512),
}

/// What `--cfg decbrw_backend` allows. The other back ends are not compiled.
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2"
))]
pub mod allowed {
    pub const MAAX: bool = !cfg!(decbrw_backend = "portable");
    pub const AVX2: bool = MAAX && !cfg!(decbrw_backend = "maax");
    pub const AVX512: bool = AVX2 && !cfg!(decbrw_backend = "avx2");
}

/// Evaluates `$body` with `$backend` bound to the selected back end's token.
macro_rules! dispatch {
    ($selected:expr, $backend:ident => $body:expr) => {
        match $selected {
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            $crate::backend::Selected::Avx512($backend) if $crate::backend::allowed::AVX512 => {
                $body
            }
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            $crate::backend::Selected::Avx2($backend) if $crate::backend::allowed::AVX2 => $body,
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            $crate::backend::Selected::Maax($backend) if $crate::backend::allowed::MAAX => $body,
            other => {
                debug_assert_eq!(other.name(), "portable");
                let $backend = $crate::backend::portable::Portable;
                $body
            }
        }
    };
}
pub(crate) use dispatch;

impl Selected {
    /// The best back end that the CPU has and `--cfg decbrw_backend` allows.
    #[inline(always)]
    pub fn best() -> Self {
        #[cfg(all(
            target_arch = "x86_64",
            target_pointer_width = "64",
            target_feature = "sse2"
        ))]
        {
            if allowed::AVX512
                && let Some(cpu) = x86::Avx512::detect()
            {
                return Self::Avx512(cpu);
            }
            if allowed::AVX2
                && let Some(cpu) = x86::Avx2::detect()
            {
                return Self::Avx2(cpu);
            }
            if allowed::MAAX
                && let Some(cpu) = x86::Maax::detect()
            {
                return Self::Maax(cpu);
            }
        }
        Self::Portable
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            Self::Maax(_) => "maax",
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            Self::Avx2(_) => "avx2",
            #[cfg(all(
                target_arch = "x86_64",
                target_pointer_width = "64",
                target_feature = "sse2"
            ))]
            Self::Avx512(_) => "avx512",
        }
    }
}
