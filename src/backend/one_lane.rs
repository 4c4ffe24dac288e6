//! For trees whose streams do not fill the vector lanes.

use super::Backend;
use super::field::Prime;
use super::radix64::Radix64;
use super::scratch::{Scratch, Sizes};

/// A back end with its vectors left unused.
#[derive(Clone, Copy)]
pub struct OneLane<B>(pub B);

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
