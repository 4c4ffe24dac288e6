//! Messages of any length, in any number of parts.
//!
//! A *part* is one of the caller's slices. A *piece* is as much of one as is encrypted before hashing.

use aead::inout::InOutBuf;
use aead::{Error, Result};

use super::layout::Lengths;
use super::mac::Mac;
use super::stitched::{self, Progress};
use super::{TagValue, check};
use crate::arch::plain::Room;
use crate::backend::Backend;
use crate::hash::hasher::Staging;
use crate::hash::workspace::with_workspace;
use crate::keystream::{BLOCK_BYTES, Keystream, Rounds, Seed};
use crate::wipe::Frames;
use crate::wipe::scratch::with_room;

/// How much is encrypted before it is hashed: little enough to be still in the first-level cache.
const PIECE_BYTES: usize = 16 * 1024;

/// The same when stitching. With fewer rounds, some of a piece is still hashed afterwards.
const STITCHED_PIECE_BYTES: usize = PIECE_BYTES.saturating_mul(8);

pub trait Parts {
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>>;
}

pub struct Contiguous<'i, 'o>(pub InOutBuf<'i, 'o, u8>);

impl Parts for Contiguous<'_, '_> {
    #[inline(always)]
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>> {
        core::iter::once(self.0.reborrow())
    }
}

impl Parts for [&mut [u8]] {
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
    message: &mut (impl Parts + ?Sized),
) -> TagValue {
    let mut tag = 0;
    with_workspace(
        backend,
        lengths.rows(),
        #[inline(always)]
        |frames, workspace| {
            let mut keystream = B::Keystream::new(frames, seed);
            let length = lengths.message_in_memory();
            let (block, mut encrypted) = if const { stitched::exists::<B>() }
                && stitched::starts_at_head(backend, length, seed.rounds)
            {
                (keystream.start_at_head(frames, length), 0)
            } else {
                let first_part = message.parts().next().unwrap_or((&mut [][..]).into());
                keystream.start_with(frames, length, first_part)
            };
            let staging = &mut Staging::new();
            let mut mac = Mac::start(frames, workspace, staging, block, lengths, aad);
            let mut sealed = 0;
            for part in message.parts() {
                if const { stitched::exists::<B>() } {
                    debug_assert!(encrypted == 0, "see `Schedule::TailsBesideBulk`");
                    seal_stitched(
                        frames,
                        &mut keystream,
                        seed.rounds,
                        &mut mac,
                        part,
                        &mut sealed,
                    );
                } else {
                    let progress = Progress {
                        encrypted: core::mem::take(&mut encrypted),
                        hashed: 0,
                    };
                    seal_rest(frames, &mut keystream, &mut mac, part, progress);
                }
            }
            tag = mac.finish(frames);
        },
    );
    tag
}

/// `sealed` counts the bytes of the parts so far.
#[inline(always)]
fn seal_stitched<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    rounds: Rounds,
    mac: &mut Mac<'_, B>,
    mut part: InOutBuf<'_, '_, u8>,
    sealed: &mut usize,
) {
    while !part.is_empty() {
        let size = part.len().min(STITCHED_PIECE_BYTES);
        let mut piece;
        (piece, part) = part.split_at(size);
        let no_room = &mut Room::new(&mut []);
        let progress = stitched::run_on_part(
            frames,
            keystream,
            rounds,
            mac,
            piece.reborrow(),
            Some(*sealed),
            no_room,
        );
        seal_rest(frames, keystream, mac, piece, progress);
        *sealed += size;
    }
}

/// Encrypts and hashes what is left of `part`.
#[inline(always)]
fn seal_rest<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    mac: &mut Mac<'_, B>,
    mut part: InOutBuf<'_, '_, u8>,
    Progress {
        mut encrypted,
        mut hashed,
    }: Progress,
) {
    if const { B::PLAN.style.is_compact() } {
        keystream.apply(frames, part.reborrow().split_at(encrypted).1);
        return mac.hash.update(frames, part.get_out());
    }
    let piece = const { PIECE_BYTES - PIECE_BYTES % B::Keystream::STRIDE };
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
    message: &mut (impl Parts + ?Sized),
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
            if const { stitched::exists::<B>() }
                && let Some(room_bytes) =
                    stitched::room_to_open(backend, lengths.message_in_memory(), seed.rounds)
            {
                with_room(
                    frames,
                    room_bytes,
                    #[inline(always)]
                    |room| {
                        for mut part in message.parts() {
                            let progress = stitched::run_on_part(
                                frames,
                                &mut keystream,
                                seed.rounds,
                                &mut mac,
                                part.reborrow(),
                                None,
                                room,
                            );
                            mac.hash.update(frames, &part.get_in()[progress.hashed..]);
                        }
                        verdict = check(mac.finish(frames), *tag);
                        if verdict.is_ok() {
                            let stored = &mut room.bytes();
                            for part in message.parts() {
                                stitched::apply_stored_first(frames, &mut keystream, stored, part);
                            }
                        }
                    },
                );
                return;
            }
            for part in message.parts() {
                mac.hash.update(frames, part.get_in());
            }
            verdict = check(mac.finish(frames), *tag);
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
