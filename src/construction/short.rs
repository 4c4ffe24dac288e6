//! Messages that one keystream pass covers and that hash to at most one group.
//!
//! They need no tree, so each has little to set up or wipe.

use aead::Result;
use aead::inout::InOutBuf;

use super::layout::Lengths;
use super::mac::one_time_key;
use super::{STREAMS, TagValue, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::scalar::wrapping_sum;
use crate::hash::group::GroupHash;
use crate::hash::shape::GROUP_ROWS;
use crate::keystream::{Keystream, Seed};
use crate::wipe::{Frames, enter};

type Hash = GroupHash<STREAMS>;

#[inline(always)]
pub fn fits<B: Backend>(_: B, lengths: Lengths) -> bool {
    B::SHORT_PATH
        && lengths.message_in_memory() <= B::Short::MOST_BYTES
        && lengths.rows() <= GROUP_ROWS as u64
}

#[inline(always)]
pub fn seal<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
) -> TagValue {
    enter(
        backend,
        #[inline(always)]
        move |frames| {
            let hash = &mut Hash::new();
            stage_all_but_ciphertext(backend, hash, lengths, aad);
            let length = lengths.hashed() as usize;
            let mut keystream = B::Short::new(frames, seed);
            let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
            keystream.apply(frames, message.reborrow());
            hash.write(backend, aad.len().next_multiple_of(16), message.get_out());
            tag(frames, hash, &key, mask, length)
        },
    )
}

#[inline(always)]
pub fn open<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
    given: TagValue,
) -> Result<()> {
    enter(
        backend,
        #[inline(always)]
        move |frames| {
            let hash = &mut Hash::new();
            stage_all_but_ciphertext(backend, hash, lengths, aad);
            let length = lengths.hashed() as usize;
            hash.write(backend, aad.len().next_multiple_of(16), message.get_in());
            let mut keystream = B::Short::new(frames, seed);
            let (key, mask) = one_time_key(keystream.start(frames, message.len()));
            check(tag(frames, hash, key, mask, length), given)?;
            keystream.apply(frames, message);
            Ok(())
        },
    )
}

#[inline(always)]
fn stage_all_but_ciphertext(backend: impl Backend, hash: &mut Hash, lengths: Lengths, aad: &[u8]) {
    hash.write(backend, 0, aad);
    hash.write(backend, lengths.hashed() as usize - 16, &lengths.block());
}

#[inline(always)]
fn tag<B: Backend>(
    frames: Frames<'_, B>,
    hash: &Hash,
    key: &[u8; 16],
    mask: u128,
    length: usize,
) -> TagValue {
    let backend = frames.cpu;
    frames.call_if(
        const { B::STYLE.is_compact() },
        #[inline(always)]
        || {
            let digest = if const { B::SCALAR_GROUP } {
                hash.digest(frames, backend.scalar::<P1305>(), key, length)
            } else {
                hash.digest(frames, backend.streams::<P1305>(), key, length)
            };
            wrapping_sum(digest, mask)
        },
    )
}
