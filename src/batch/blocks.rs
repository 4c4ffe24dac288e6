//! The keystream of a window. Blocks queue for the next pass, whichever message they are for.

use core::ops::Range;

use super::Message;
use super::calls::NonceSize;
use super::choice::{Set, WINDOW};
use super::lanes::Keys;
use super::message::TAG_BYTES;
use crate::arch::quads::Quads;
use crate::construction::one_time_key;
use crate::keystream::vector::assorted::{Assorted, Function, xor_stored};
use crate::keystream::{BLOCK_BYTES, Nonce, Rounds};
use crate::wipe::Frames;

/// What to compute for each message.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// HChaCha, which replaces its key.
    Subkey,
    /// Block 0.
    OneTimeKey,
    /// The blocks that are XORed into it, if it passed.
    BodyIfOpen,
    /// Block 0, and the blocks that are XORed into it.
    All,
}

impl Wanted {
    #[inline(always)]
    fn function(self) -> Function {
        match self {
            Self::Subkey => Function::HChaCha,
            _ => Function::ChaCha,
        }
    }

    #[inline(always)]
    fn block_numbers<N: NonceSize>(self, message: &Message<'_, N>) -> Range<usize> {
        let end = 1 + (message.buffer.len() - TAG_BYTES).div_ceil(BLOCK_BYTES);
        match self {
            Self::Subkey | Self::OneTimeKey => 0..1,
            Self::BodyIfOpen if message.is_open => 1..end,
            Self::BodyIfOpen => 0..0,
            Self::All => 0..end,
        }
    }

    /// The last row of a message's state for block 0. A block number goes in its lowest 32 bits.
    #[inline(always)]
    fn last_row(self, nonce: Nonce<'_>) -> u128 {
        let mut row = [0; 16];
        match nonce {
            Nonce::Ietf(nonce) => row[4..].copy_from_slice(nonce),
            Nonce::Extended(nonce) if self == Self::Subkey => row.copy_from_slice(&nonce[..16]),
            Nonce::Extended(nonce) => row[8..].copy_from_slice(&nonce[16..]),
        }
        u128::from_le_bytes(row)
    }
}

/// Whose block a lane holds. A message that takes lanes has at most 16 blocks.
#[derive(Clone, Copy)]
struct Owner {
    index: u8,
    number: u8,
}

/// The blocks that wait for a pass.
struct Queue<const BLOCKS: usize> {
    passes: Assorted<BLOCKS>,
    owners: [Owner; BLOCKS],
}

/// Computes what is wanted for each of `members`, and puts it in its place.
#[inline(always)]
pub fn run<V: Quads, N: NonceSize, const BLOCKS: usize>(
    frames: Frames<'_, V::Cpu>,
    rounds: Rounds,
    messages: &mut [Message<'_, N>],
    keys: &mut [Keys; WINDOW],
    members: Set,
    wanted: Wanted,
) {
    frames.call(
        #[inline(always)]
        move || {
            let function = wanted.function();
            let queue = &mut Queue::<BLOCKS>::new();
            let mut count = 0;
            for index in members {
                let last_row = wanted.last_row(N::nonce(&messages[index].nonce));
                for number in wanted.block_numbers(&messages[index]) {
                    if count == BLOCKS {
                        queue.serve::<V, N>(frames, count, rounds, function, messages, keys);
                        count = 0;
                    }
                    let last_row = (last_row | number as u128).to_le_bytes();
                    queue.passes.set(count, &keys[index].chacha, last_row);
                    queue.owners[count] = Owner {
                        index: index as u8,
                        number: number as u8,
                    };
                    count += 1;
                }
            }
            if count > 0 {
                queue.serve::<V, N>(frames, count, rounds, function, messages, keys);
            }
        },
    );
}

impl<const BLOCKS: usize> Queue<BLOCKS> {
    #[inline(always)]
    fn new() -> Self {
        let nobody = Owner {
            index: 0,
            number: 0,
        };
        Self {
            passes: Assorted::new(),
            owners: [nobody; BLOCKS],
        }
    }

    /// Computes the first `count` blocks, and hands each to its owner.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serve<V: Quads, N: NonceSize>(
        &mut self,
        frames: Frames<'_, V::Cpu>,
        count: usize,
        rounds: Rounds,
        function: Function,
        messages: &mut [Message<'_, N>],
        keys: &mut [Keys; WINDOW],
    ) {
        let blocks = self.passes.run::<V>(frames, count, rounds, function);
        for (block, owner) in blocks.iter().zip(&self.owners) {
            let index = usize::from(owner.index);
            if function == Function::HChaCha {
                let rows = block.as_chunks().0;
                keys[index].chacha = [rows[0], rows[3]];
            } else if owner.number == 0 {
                let (tau, mask) = one_time_key(block);
                keys[index].tau = *tau;
                keys[index].mask = mask;
            } else {
                apply::<V>(frames.cpu, block, owner.number, messages[index].buffer);
            }
        }
    }
}

/// XORs a block into its part of a buffer, and stops short of the tag.
#[inline(always)]
fn apply<V: Quads>(cpu: V::Cpu, block: &[u8; BLOCK_BYTES], number: u8, buffer: &mut [u8]) {
    let start = usize::from(number - 1) * BLOCK_BYTES;
    let end = buffer.len() - TAG_BYTES;
    let rest = &mut buffer[start..end];
    if let Some(whole) = rest.first_chunk_mut::<BLOCK_BYTES>() {
        xor_stored::<V>(cpu, block, whole.as_mut_slice().into());
    } else {
        xor_stored::<V>(cpu, block, rest.into());
    }
}
