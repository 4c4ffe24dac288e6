//! A keystream of one block at a time in general registers, in as little code as can be.

use aead::inout::InOutBuf;

use super::pass::{Sink, Xor};
use super::rows::Rows;
use super::state::State;
use super::{BLOCK_BYTES, Keystream, Seed};
use crate::arch::Cpu;
use crate::arch::plain::Quad;
use crate::arch::quads::Quads;
use crate::wipe::Frames;

pub struct Blockwise {
    state: State,
    block: Block,
    /// The number of the block after that one.
    next: u32,
    /// How many of its bytes are spent.
    spent: usize,
}

/// Aligned, as some CPUs take other words a byte at a time.
#[repr(align(4))]
struct Block([u8; BLOCK_BYTES]);

/// The one copy of the rounds.
#[inline(always)]
fn permuted<C: Cpu>(frames: Frames<'_, C>, state: &State, number: u32) -> [[u32; 4]; 4] {
    frames.call(
        #[inline(always)]
        move || Rows::<Quad<C>, 1>::permuted(frames.cpu, state, number),
    )
}

impl Blockwise {
    #[inline(always)]
    fn refill<C: Cpu>(&mut self, frames: Frames<'_, C>) {
        let cpu = frames.cpu;
        frames.call(
            #[inline(always)]
            move || {
                let mut rows = permuted(frames, &self.state, self.next);
                rows[3][0] = rows[3][0].wrapping_add(self.next);
                let input = self.state.rows();
                for (row, output) in self.block.0.as_chunks_mut::<16>().0.iter_mut().enumerate() {
                    let permuted = Quad::splat_quad(cpu, &rows[row]);
                    permuted
                        .add(Quad::splat_quad(cpu, input[row]))
                        .store(output);
                }
                self.next = self.next.wrapping_add(1);
                self.spent = 0;
            },
        );
    }
}

impl<C: Cpu> Keystream<C> for Blockwise {
    #[inline(always)]
    fn new(frames: Frames<'_, C>, seed: &Seed<'_>) -> Self {
        Self {
            state: frames.call(
                #[inline(always)]
                move || {
                    State::new(
                        seed,
                        #[inline(always)]
                        |input| permuted(frames, input, 0),
                    )
                },
            ),
            block: Block([0; BLOCK_BYTES]),
            next: 0,
            spent: 0,
        }
    }

    #[inline(always)]
    fn start(&mut self, frames: Frames<'_, C>, _: usize) -> &[u8; BLOCK_BYTES] {
        self.refill(frames);
        self.spent = BLOCK_BYTES;
        &self.block.0
    }

    #[inline(always)]
    fn apply(&mut self, frames: Frames<'_, C>, mut data: InOutBuf<'_, '_, u8>) {
        let cpu = frames.cpu;
        frames.call(
            #[inline(always)]
            move || {
                let mut done = 0;
                while done < data.len() {
                    if self.spent >= BLOCK_BYTES {
                        self.refill(frames);
                    }
                    let quad = self.block.0.as_chunks::<16>().0[self.spent / 16 % 4];
                    let size = if self.spent.is_multiple_of(16) && data.len() - done >= 16 {
                        Xor(data.reborrow()).emit(cpu, done, Quad::load(cpu, &quad));
                        16
                    } else {
                        data.get_out()[done] = data.get_in()[done] ^ self.block.0[self.spent % 64];
                        1
                    };
                    done += size;
                    self.spent += size;
                }
            },
        );
    }

    #[cfg(test)]
    fn seek(&mut self, position: usize) {
        self.next = (position / BLOCK_BYTES + 1) as u32;
    }
}
