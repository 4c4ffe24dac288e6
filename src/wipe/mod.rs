//! The one mechanism that wipes secrets.
//!
//! Secrets live only below [`enter`], compiler spills included. Each frame there notes where it
//! ends, and on the way out the registers are cleared, and then the stack down to the lowest note.

pub mod scratch;
mod stack;

use core::cell::Cell;

use crate::arch::Cpu;

/// Makes the calls that run inside [`enter`], and keeps the lowest address that they reach.
#[derive(Clone, Copy)]
pub struct Frames<'a, C> {
    pub cpu: C,
    lowest: &'a Cell<usize>,
}

impl<C: Cpu> Frames<'_, C> {
    /// Runs `work` as a function of its own, whose frame will be wiped.
    #[inline(always)]
    pub fn call<R>(self, work: impl FnOnce() -> R) -> R {
        self.cpu.call(
            #[inline(always)]
            move || {
                self.note_frame_end();
                work()
            },
        )
    }

    /// A `call` if `wanted`; otherwise `work` is inlined.
    #[inline(always)]
    pub fn call_if<R>(self, wanted: bool, work: impl FnOnce() -> R) -> R {
        if wanted { self.call(work) } else { work() }
    }

    /// Has the stack wiped down to the end of the calling function's frame.
    #[inline(always)]
    pub fn note_frame_end(self) {
        self.cpu.note_frame_end(self.lowest);
    }

    /// Has the stack wiped down to `address`.
    #[inline(always)]
    pub fn note(self, address: usize) {
        self.lowest.set(self.lowest.get().min(address));
    }
}

/// Runs `work` with the CPU's instructions, and wipes what it leaves.
#[inline(always)]
pub fn enter<C: Cpu, R>(cpu: C, mut work: impl FnMut(Frames<'_, C>) -> R) -> R {
    // By reference, or each frame on the way down copies it.
    let work = &mut work;
    around(
        cpu,
        #[inline(always)]
        move |frames| {
            frames.call(
                #[inline(always)]
                move || work(frames),
            )
        },
    )
}

/// As `enter`, for `calls` that touch no secret themselves.
#[inline(always)]
fn around<C: Cpu, R>(cpu: C, calls: impl FnOnce(Frames<'_, C>) -> R) -> R {
    let lowest = &Cell::new(usize::MAX);
    cpu.note_frame_end(lowest);
    let top = lowest.get();
    let result = stack::below_seam(
        #[inline(always)]
        move || calls(Frames { cpu, lowest }),
    );
    cpu.clear_registers();
    stack::clear(top, lowest.get(), cpu.zero_store());
    result
}
