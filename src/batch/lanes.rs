//! Seals or opens the chosen messages of one window, in lanes.
//!
//! | step | sealing | opening |
//! |---|---|---|
//! | 1 | with 24-byte nonces, the subkeys | the same |
//! | 2 | each block 0, and the blocks that encrypt | each block 0 |
//! | 3 | the tags | the tags, and the verdicts |
//! | 4 | | the blocks that decrypt, for the messages that passed |
//!
//! So no byte of a message changes before its tag is checked. Each step has a frame of its own, so
//! the stack holds the keys and the largest step.

use super::Message;
use super::blocks::{self, Wanted};
use super::calls::{Cipher, Direction, NonceSize};
use super::choice::{Choice, Set, WINDOW};
use super::tags;
use crate::arch::plain::Buffer;
use crate::arch::quads::Quads;
use crate::backend::Backend;
use crate::backend::batch::{Costs, Field, LaneJob};
use crate::field::lanes::Lanes;
use crate::keystream::BLOCK_BYTES;
use crate::wipe::run_and_wipe;

/// The secrets of one message: ChaCha's key, and then the second half of block 0.
///
/// The key is the cipher's until a subkey replaces it.
pub type Secrets = [u8; BLOCK_BYTES];

/// Only as much of it is written as there are messages.
#[repr(align(64))]
struct Memory(Buffer<WINDOW>);

pub struct Window<'a, 'm, N: NonceSize> {
    pub cipher: Cipher<'a>,
    pub direction: Direction,
    /// At most [`WINDOW`].
    pub messages: &'a mut [Message<'m, N>],
    /// Becomes the messages that were sealed, or that have their verdict.
    pub done: &'a mut Set,
}

impl<N: NonceSize> LaneJob for Window<'_, '_, N> {
    #[inline(always)]
    fn run<B: Backend, V: Quads<Cpu = B>, const BLOCKS: usize, const TABLE: usize>(
        self,
        backend: B,
        costs: Costs,
    ) {
        let Self {
            cipher,
            direction,
            messages,
            done,
        } = self;
        let Some(choice) = &Choice::new(messages, Field::<B>::WIDTH, costs) else {
            return;
        };
        *done = choice.all;
        run_and_wipe(
            backend,
            #[inline(always)]
            move |frames| {
                let memory = &mut Memory(Buffer::new());
                let mut memory = memory.0.rewrite();
                let (keys, _) = memory.grow(messages.len() * BLOCK_BYTES).as_chunks_mut();
                for keys in &mut *keys {
                    keys[..32].copy_from_slice(cipher.key);
                }
                macro_rules! run_blocks {
                    ($wanted:expr) => {
                        blocks::run::<V, N, BLOCKS>(
                            frames,
                            cipher.rounds,
                            messages,
                            keys,
                            choice.all,
                            $wanted,
                        )
                    };
                }
                if N::IS_EXTENDED {
                    run_blocks!(Wanted::Subkey);
                }
                run_blocks!(match direction {
                    Direction::Seal => Wanted::All,
                    Direction::Open => Wanted::OneTimeKey,
                });
                tags::run::<B, N, TABLE>(frames, direction, messages, keys, choice);
                if direction == Direction::Open {
                    run_blocks!(Wanted::BodyIfOpen);
                }
            },
        );
    }
}
