//! Stack memory sized to the message, so that a call clears and wipes little more than it uses.

use core::mem::MaybeUninit;

use super::{Frames, wipe_after};
use crate::arch::Cpu;
use crate::arch::limbs::Packed;
use crate::arch::plain::{Room, zeroed};

/// The three sizes that scratch memory comes in, as counts of values.
pub struct Tiers<const SMALL: usize, const MIDDLE: usize, const LARGE: usize>;

/// A closure behind a pointer, so that one copy of the tiers serves every operation.
trait Work<C> {
    fn run(&mut self, frames: Frames<'_, C>, values: &mut [Packed]);
}

impl<C: Cpu, F: FnMut(Frames<'_, C>, &mut [Packed])> Work<C> for F {
    fn run(&mut self, frames: Frames<'_, C>, values: &mut [Packed]) {
        frames.call(
            #[inline(always)]
            move || self(frames, values),
        );
    }
}

impl<const SMALL: usize, const MIDDLE: usize, const LARGE: usize> Tiers<SMALL, MIDDLE, LARGE> {
    /// As [`run_and_wipe`](super::run_and_wipe), with `count` values of zeros: at most `LARGE`.
    #[inline(always)]
    pub fn run_and_wipe<C: Cpu>(
        cpu: C,
        count: usize,
        mut work: impl FnMut(Frames<'_, C>, &mut [Packed]),
    ) {
        Self::choose(cpu, count, &mut work);
    }

    #[inline(never)]
    fn choose<C: Cpu>(cpu: C, count: usize, work: &mut dyn Work<C>) {
        let lend = if count <= SMALL {
            lend::<SMALL, C>
        } else if count <= MIDDLE {
            lend::<MIDDLE, C>
        } else {
            lend::<LARGE, C>
        };
        wipe_after(
            cpu,
            #[inline(always)]
            move |frames| lend(frames, count, work),
        );
    }
}

#[inline(never)]
fn lend<const VALUES: usize, C>(frames: Frames<'_, C>, count: usize, work: &mut dyn Work<C>) {
    let mut memory = [const { MaybeUninit::uninit() }; VALUES];
    work.run(frames, zeroed(&mut memory, count));
}

/// The most that [`with_room`] lends.
pub const MOST_ROOM: usize = 16 << 10;

/// A further frame, as [`Frames::call`] makes, with room for `bytes` bytes of keystream.
#[inline(always)]
pub fn with_room<C: Cpu>(frames: Frames<'_, C>, bytes: usize, mut work: impl FnMut(&mut Room<'_>)) {
    let work = &mut work;
    lend_room(bytes, &mut |room| {
        frames.call(
            #[inline(always)]
            || work(room),
        );
    });
}

type RoomWork<'a> = &'a mut dyn FnMut(&mut Room<'_>);

/// All of a frame is wiped, used or not, so there are many sizes.
#[inline]
fn lend_room(bytes: usize, work: RoomWork<'_>) {
    #[repr(align(64))]
    struct Aligned<const BYTES: usize>([MaybeUninit<u8>; BYTES]);

    #[inline(never)]
    fn lend<const BYTES: usize>(bytes: usize, work: RoomWork<'_>) {
        let mut memory = Aligned([const { MaybeUninit::uninit() }; BYTES]);
        work(&mut Room::new(&mut memory.0[..bytes]));
    }

    let lend = match bytes {
        0 => return work(&mut Room::new(&mut [])),
        1..=3072 => lend::<3072>,
        3073..=4096 => lend::<4096>,
        4097..=6144 => lend::<6144>,
        6145..=8192 => lend::<8192>,
        8193..=12288 => lend::<12288>,
        _ => lend::<MOST_ROOM>,
    };
    lend(bytes, work);
}
