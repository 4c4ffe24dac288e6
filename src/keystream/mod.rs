//! (X)ChaCha, written once over [`Quads`](crate::arch::quads::Quads), and the `chacha20` crate's.

// Each CPU uses some of the layouts and keystreams.
#![allow(dead_code)]

pub mod blockwise;
pub mod columns;
pub mod cursor;
pub mod eager;
pub mod library;
mod measured;
pub mod one_pass;
pub mod pass;
pub mod rows;
pub mod schedule;
pub mod single;
mod sink;
mod state;

use aead::inout::InOutBuf;

use crate::wipe::Frames;

pub const BLOCK_BYTES: usize = 64;

/// The round count; the discriminant counts double rounds.
#[derive(Clone, Copy, Debug)]
pub enum Rounds {
    Twenty = 10,
    #[cfg(feature = "reduced-round")]
    Twelve = 6,
    #[cfg(feature = "reduced-round")]
    Eight = 4,
}

#[derive(Clone, Copy, Debug)]
pub enum Nonce<'a> {
    Ietf(&'a [u8; 12]),
    Extended(&'a [u8; 24]),
}

/// Everything that determines a keystream.
#[derive(Clone, Copy)]
pub struct Seed<'a> {
    pub key: &'a [u8; 32],
    pub nonce: Nonce<'a>,
    pub rounds: Rounds,
}

/// The keystream for one message.
pub trait Keystream<C> {
    /// The longest message that it serves.
    const MOST_BYTES: usize = usize::MAX;
    /// `apply` is fastest on multiples of this.
    const STRIDE: usize = BLOCK_BYTES;

    fn new(frames: Frames<'_, C>, seed: &Seed<'_>) -> Self;

    /// Returns block 0, and gets ready for `length` bytes of `apply`.
    fn start(&mut self, frames: Frames<'_, C>, length: usize) -> &[u8; BLOCK_BYTES];

    /// As `start`, but it may also apply the first bytes to `data`, and then says how many.
    #[inline(always)]
    fn start_with(
        &mut self,
        frames: Frames<'_, C>,
        length: usize,
        _data: InOutBuf<'_, '_, u8>,
    ) -> (&[u8; BLOCK_BYTES], usize) {
        (self.start(frames, length), 0)
    }

    /// XORs the next bytes into `data`.
    fn apply(&mut self, frames: Frames<'_, C>, data: InOutBuf<'_, '_, u8>);

    /// After `start`, skips to a multiple of `STRIDE`.
    #[cfg(test)]
    fn seek(&mut self, position: usize);
}
