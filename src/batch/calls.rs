//! From a call to its messages: each window goes to the lanes, and what they leave to single calls.
//!
//! ```text
//! for each window of 64 messages:
//!     choose those that gain from lanes        choice.rs
//!     seal or open them, and wipe the stack    lanes.rs, over blocks.rs and tags.rs
//!     seal or open the others, one by one      crate::construction
//! ```

use aead::array::{Array, ArraySize};
use aead::consts::{U12, U24};
use aead::{Error, Result};

use super::Message;
use super::choice::{Set, WINDOW};
use super::lanes::Window;
use crate::backend::batch::Batching;
use crate::backend::{Selected, dispatch};
use crate::construction::{self, TagValue};
use crate::keystream::{Nonce, Rounds, Seed};

/// A size of nonce that some cipher has.
pub trait NonceSize: ArraySize {
    const IS_EXTENDED: bool = Self::USIZE == 24;

    fn nonce(bytes: &Array<u8, Self>) -> Nonce<'_>;
}

impl NonceSize for U12 {
    #[inline(always)]
    fn nonce(bytes: &Array<u8, Self>) -> Nonce<'_> {
        Nonce::Ietf(&bytes.0)
    }
}

impl NonceSize for U24 {
    #[inline(always)]
    fn nonce(bytes: &Array<u8, Self>) -> Nonce<'_> {
        Nonce::Extended(&bytes.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Seal,
    Open,
}

/// What the messages of a batch share.
#[derive(Clone, Copy)]
pub struct Cipher<'a> {
    pub selected: Selected,
    pub key: &'a [u8; 32],
    pub rounds: Rounds,
}

impl Cipher<'_> {
    pub fn seal<N: NonceSize>(self, messages: &mut [Message<'_, N>]) -> Result<()> {
        let mut all_fit = true;
        for message in &mut *messages {
            message.is_open = false;
            all_fit &= message.lengths().is_ok();
        }
        if !all_fit {
            return Err(Error);
        }
        self.run(Direction::Seal, messages)
    }

    pub fn open<N: NonceSize>(self, messages: &mut [Message<'_, N>]) -> Result<()> {
        self.run(Direction::Open, messages)
    }

    #[inline(always)]
    fn run<N: NonceSize>(self, direction: Direction, all: &mut [Message<'_, N>]) -> Result<()> {
        let mut result = Ok(());
        for messages in all.chunks_mut(WINDOW) {
            let done = self.in_lanes(direction, messages);
            for (index, message) in messages.iter_mut().enumerate() {
                let outcome = match direction {
                    Direction::Seal if done.contains(index) => Ok(()),
                    Direction::Seal => self.seal_one(message),
                    Direction::Open => {
                        if !done.contains(index) {
                            message.is_open = self.open_one(message).is_ok();
                        }
                        message.is_open.then_some(()).ok_or(Error)
                    }
                };
                result = result.and(outcome);
            }
        }
        result
    }

    /// Returns the messages that it dealt with.
    pub fn in_lanes<N: NonceSize>(
        self,
        direction: Direction,
        messages: &mut [Message<'_, N>],
    ) -> Set {
        let mut done = Set::default();
        let window = Window {
            cipher: self,
            direction,
            messages,
            done: &mut done,
        };
        dispatch!(self.selected, backend => backend.offer_lanes(window));
        done
    }

    #[inline(always)]
    fn seal_one<N: NonceSize>(self, message: &mut Message<'_, N>) -> Result<()> {
        let (body, tag) = message.buffer.split_last_chunk_mut().ok_or(Error)?;
        let seed = self.seed(&message.nonce);
        *tag = construction::seal(self.selected, &seed, message.aad, body.into())?.to_le_bytes();
        Ok(())
    }

    #[inline(always)]
    fn open_one<N: NonceSize>(self, message: &mut Message<'_, N>) -> Result<()> {
        let (body, tag) = message.buffer.split_last_chunk_mut().ok_or(Error)?;
        let seed = self.seed(&message.nonce);
        let tag = TagValue::from_le_bytes(*tag);
        construction::open(self.selected, &seed, message.aad, body.into(), tag)
    }

    #[inline(always)]
    fn seed<'a, N: NonceSize>(&'a self, nonce: &'a Array<u8, N>) -> Seed<'a> {
        Seed {
            key: self.key,
            nonce: N::nonce(nonce),
            rounds: self.rounds,
        }
    }
}
