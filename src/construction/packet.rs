//! Messages of a few KiB in one slice, whose hash needs no scratch memory.

use aead::inout::InOutBuf;
use aead::{Error, Result};

use super::edge_rows::EdgeRows;
use super::layout::Lengths;
use super::mac::one_time_key;
use super::stitched::{self, PASS_BYTES, Text};
use super::{Task, check};
use crate::arch::plain::Room;
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::words::wrapping_sum;
use crate::hash::flat::{self, FlatHash};
use crate::hash::powers::key_element;
use crate::keystream::{Keystream, Rounds, Seed};
use crate::wipe::Frames;
use crate::wipe::scratch::with_room;

#[inline(always)]
pub fn run<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    task: &mut Task<'_>,
) -> Result<()> {
    let length = message.len();
    let is_sealing = matches!(task, Task::Seal(_));
    let keystream = &mut B::Keystream::new(frames, seed);
    let (writable, _) = message
        .reborrow()
        .split_at(if is_sealing { length } else { 0 });
    let (block, encrypted) = keystream.start_with(frames, length, writable);
    let (&key, mask) = one_time_key(block);
    let mut packet = Packet {
        frames,
        keystream,
        key: &key,
        mask,
        aad,
        message,
        encrypted: is_sealing.then_some(encrypted),
    };
    packet.finish(None, &[], task)
}

/// The same, with the middle hashed in the keystream's shadow.
#[inline(always)]
pub fn run_stitched<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
    task: &mut Task<'_>,
    room_bytes: usize,
) -> Result<()> {
    let keystream = &mut B::Keystream::new(frames, seed);
    let length = message.len();
    let is_sealing = matches!(task, Task::Seal(_));
    let block = if is_sealing && stitched::starts_at_head(frames.cpu, length, seed.rounds) {
        keystream.start_at_head(frames, length)
    } else {
        keystream.start(frames, length)
    };
    let (&key, mask) = one_time_key(block);
    let mut packet = Packet {
        frames,
        keystream,
        key: &key,
        mask,
        aad,
        message,
        encrypted: is_sealing.then_some(0),
    };
    let mut verdict = Err(Error);
    with_room(
        frames,
        room_bytes,
        #[inline(always)]
        |room| {
            let hash = &mut flat::Large::new(frames.cpu, &key_element::<P1305>(&key));
            packet.stitch(hash, seed.rounds, room);
            verdict = packet.finish(Some(hash), room.bytes(), task);
        },
    );
    verdict
}

/// A call that has its one-time key.
struct Packet<'a, B: Backend> {
    frames: Frames<'a, B>,
    keystream: &'a mut B::Keystream,
    key: &'a [u8; 16],
    mask: u128,
    aad: &'a [u8],
    message: InOutBuf<'a, 'a, u8>,
    /// So many bytes are encrypted; `None` when opening.
    encrypted: Option<usize>,
}

impl<B: Backend> Packet<'_, B> {
    #[inline(always)]
    fn stitch(&mut self, hash: &mut FlatHash, rounds: Rounds, room: &mut Room<'_>) {
        let frames = self.frames;
        let lengths = Lengths::of_checked(self.aad, self.message.get_in());
        hash.lend(
            frames.cpu,
            lengths.rows(),
            #[inline(always)]
            |tree| {
                if let Some(encrypted) = &mut self.encrypted {
                    let (first_pass, _) = self.message.reborrow().split_at(PASS_BYTES);
                    self.keystream.apply(frames, first_pass);
                    *encrypted = PASS_BYTES;
                }
                let mut text = Text {
                    lead: self.aad,
                    lead_length: lengths.message_offset() as usize,
                    message: self.message.reborrow(),
                    encrypted: self.encrypted,
                };
                let groups = stitched::run(frames, self.keystream, rounds, tree, &mut text, room);
                self.encrypted = text.encrypted;
                groups
            },
        );
    }

    /// Goes on from the hash that stitching has `begun` and the keystream that it has `stored`, if any.
    #[inline(always)]
    fn finish(
        &mut self,
        begun: Option<&mut FlatHash>,
        mut stored: &[u8],
        task: &mut Task<'_>,
    ) -> Result<()> {
        let frames = self.frames;
        let ciphertext = if let Some(encrypted) = self.encrypted {
            let (_, rest) = self.message.reborrow().split_at(encrypted);
            self.keystream.apply(frames, rest);
            self.message.get_out()
        } else {
            self.message.get_in()
        };
        let aad = self.aad;
        let key = self.key;
        let digest = frames.call(
            #[inline(always)]
            move || {
                let hash: &mut FlatHash = match begun {
                    Some(hash) => hash,
                    None => &mut flat::Small::new(frames.cpu, &key_element::<P1305>(key)),
                };
                let edge_rows = &mut EdgeRows::new();
                hash.digest(frames.cpu, &edge_rows.join(frames.cpu, aad, ciphertext))
            },
        );
        let computed = wrapping_sum(digest, self.mask);
        match task {
            Task::Seal(tag) => **tag = computed,
            Task::Open(given) => {
                check(computed, **given)?;
                let message = self.message.reborrow();
                stitched::apply_stored_first(frames, self.keystream, &mut stored, message);
            }
        }
        Ok(())
    }
}
