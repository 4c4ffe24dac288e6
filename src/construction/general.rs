//! Messages of any length, in any number of parts.

use aead::inout::InOutBuf;
use aead::{Error, Result};

use super::layout::Lengths;
use super::mac::Mac;
use super::{TagValue, check};
use crate::backend::Backend;
use crate::hash::hasher::Staging;
use crate::hash::workspace::with_workspace;
use crate::keystream::{BLOCK_BYTES, Keystream, Seed};
use crate::wipe::Frames;

/// How much is encrypted before it is hashed: little enough to be still in the first-level cache.
const PIECE_BYTES: usize = 16 * 1024;

pub trait Message {
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>>;
}

pub struct Contiguous<'i, 'o>(pub InOutBuf<'i, 'o, u8>);

impl Message for Contiguous<'_, '_> {
    #[inline(always)]
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>> {
        core::iter::once(self.0.reborrow())
    }
}

impl Message for [&mut [u8]] {
    #[inline(always)]
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>> {
        self.iter_mut().map(|part| InOutBuf::from(&mut **part))
    }
}

#[inline(always)]
pub fn seal<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: &Lengths,
    aad: &[&[u8]],
    message: &mut (impl Message + ?Sized),
) -> TagValue {
    let mut tag = 0;
    with_workspace(
        backend,
        lengths.rows(),
        #[inline(always)]
        |frames, workspace| {
            let mut keystream = B::Keystream::new(frames, seed);
            let first_part = message.parts().next().unwrap_or((&mut [][..]).into());
            let (block, mut head_start) =
                keystream.start_with(frames, lengths.message_in_memory(), first_part);
            let staging = &mut Staging::new();
            let mut mac = Mac::start(frames, workspace, staging, block, lengths, aad);
            for part in message.parts() {
                let encrypted = core::mem::take(&mut head_start);
                seal_part(frames, &mut keystream, &mut mac, part, encrypted);
            }
            tag = mac.finish(frames);
        },
    );
    tag
}

/// Encrypts all of `part` but the bytes that already are, and hashes all of it.
#[inline(always)]
fn seal_part<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    mac: &mut Mac<'_, B>,
    mut part: InOutBuf<'_, '_, u8>,
    mut encrypted: usize,
) {
    if const { B::PLAN.style.is_compact() } {
        keystream.apply(frames, part.reborrow().split_at(encrypted).1);
        return mac.hash.update(frames, part.get_out());
    }
    let piece = const { PIECE_BYTES - PIECE_BYTES % B::Keystream::STRIDE };
    let mut hashed = 0;
    while hashed < part.len() {
        let (_, rest) = part.reborrow().split_at(encrypted);
        let size = rest.len().min(piece);
        keystream.apply(frames, rest.split_at(size).0);
        encrypted += size;

        let mut ready = encrypted - hashed;
        if encrypted < part.len() {
            ready = mac.hash.whole_spans(ready);
        }
        mac.hash.update(frames, &part.get_out()[hashed..][..ready]);
        hashed += ready;
    }
}

#[inline(always)]
pub fn open<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: &Lengths,
    aad: &[&[u8]],
    message: &mut (impl Message + ?Sized),
    tag: &TagValue,
) -> Result<()> {
    let mut verdict = Err(Error);
    with_workspace(
        backend,
        lengths.rows(),
        #[inline(always)]
        |frames, workspace| {
            let mut keystream = B::Keystream::new(frames, seed);
            let block = keystream.start(frames, lengths.message_in_memory());
            let staging = &mut Staging::new();
            let mut mac = Mac::start(frames, workspace, staging, block, lengths, aad);
            for part in message.parts() {
                mac.hash.update(frames, part.get_in());
            }
            let computed = mac.finish(frames);
            verdict = check(computed, *tag);
            if verdict.is_ok() {
                for part in message.parts() {
                    keystream.apply(frames, part);
                }
            }
        },
    );
    verdict
}

/// Runs `work` on block 0 and the right tag for a ciphertext, where both are wiped.
#[inline(always)]
pub fn with_tag<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: &Lengths,
    aad: &[u8],
    ciphertext: &[u8],
    mut work: impl FnMut(Frames<'_, B>, &[u8; BLOCK_BYTES], TagValue) -> Result<()>,
) -> Result<()> {
    let mut verdict = Err(Error);
    with_workspace(
        backend,
        lengths.rows(),
        #[inline(always)]
        |frames, workspace| {
            let mut keystream = B::Keystream::new(frames, seed);
            let block = keystream.start(frames, 0);
            let staging = &mut Staging::new();
            let mut mac = Mac::start(frames, workspace, staging, block, lengths, &[aad]);
            mac.hash.update(frames, ciphertext);
            let computed = mac.finish(frames);
            verdict = work(frames, block, computed);
        },
    );
    verdict
}
