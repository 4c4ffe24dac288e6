//! Stack memory sized to the message, so that a call clears and wipes little more than it uses.

use super::{Frames, around};
use crate::arch::Cpu;
use crate::arch::limbs::Packed;

/// The three sizes that scratch memory comes in, as counts of values.
pub struct Tiers<const SMALL: usize, const MIDDLE: usize, const LARGE: usize>;

impl<const SMALL: usize, const MIDDLE: usize, const LARGE: usize> Tiers<SMALL, MIDDLE, LARGE> {
    /// As [`enter`](super::enter), with `count` values of zeros: at most `LARGE`.
    #[inline(always)]
    pub fn enter<C: Cpu, R>(
        cpu: C,
        count: usize,
        work: impl FnOnce(Frames<'_, C>, &mut [Packed]) -> R,
    ) -> R {
        around(
            cpu,
            #[inline(always)]
            move |frames| {
                if count <= SMALL {
                    lend::<SMALL, C, R>(frames, count, work)
                } else if count <= MIDDLE {
                    lend::<MIDDLE, C, R>(frames, count, work)
                } else {
                    lend::<LARGE, C, R>(frames, count, work)
                }
            },
        )
    }
}

#[inline(never)]
fn lend<const VALUES: usize, C: Cpu, R>(
    frames: Frames<'_, C>,
    count: usize,
    work: impl FnOnce(Frames<'_, C>, &mut [Packed]) -> R,
) -> R {
    run(frames, &mut [Packed::default(); VALUES][..count], work)
}

/// A frame of its own lets all sizes share one copy of `work`.
#[inline(always)]
fn run<C: Cpu, R>(
    frames: Frames<'_, C>,
    values: &mut [Packed],
    work: impl FnOnce(Frames<'_, C>, &mut [Packed]) -> R,
) -> R {
    frames.call(
        #[inline(always)]
        move || work(frames, values),
    )
}
