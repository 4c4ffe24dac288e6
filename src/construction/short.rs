//! Messages that one keystream pass covers and that hash to less than one group.
//!
//! They need no tree, so each runs in a single small frame, with little to set up or wipe.

use aead::Result;
use aead::inout::InOutBuf;

use super::layout::Lengths;
use super::{STREAMS, TagValue, check, one_time_key};
use crate::backend::field::P1305;
use crate::backend::{Backend, wide};
use crate::hash::group::GroupHash;
use crate::keystream::{BLOCK_BYTES, Keystream, SHORT_BYTES, Seed, WithKeystream};

type Hash = GroupHash<P1305, STREAMS>;

#[repr(align(64))]
struct Buffer([u8; BLOCK_BYTES + SHORT_BYTES]);

#[inline(always)]
pub fn fits(lengths: Lengths) -> bool {
    lengths.message_in_memory() <= SHORT_BYTES && lengths.hashed() < Hash::LIMIT as u64
}

#[inline(always)]
pub fn seal<B: WithKeystream>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
) -> TagValue {
    backend.enter(
        #[inline(always)]
        move || {
            let mut hash = Hash::new();
            stage_all_but_ciphertext(backend, &mut hash, lengths, aad);
            let mut buffer = Buffer([0; BLOCK_BYTES + SHORT_BYTES]);
            let mut keystream = B::Short::new(backend, seed, &mut buffer.0);
            let (&key, mask) = one_time_key(keystream.start(message.len()));
            keystream.apply(message.reborrow());
            hash.write(backend, aad.len().next_multiple_of(16), message.get_out());
            tag(backend, &hash, &key, mask, lengths)
        },
    )
}

#[inline(always)]
pub fn open<B: WithKeystream>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
    given: TagValue,
) -> Result<()> {
    backend.enter(
        #[inline(always)]
        move || {
            let mut hash = Hash::new();
            stage_all_but_ciphertext(backend, &mut hash, lengths, aad);
            hash.write(backend, aad.len().next_multiple_of(16), message.get_in());
            let mut buffer = Buffer([0; BLOCK_BYTES + SHORT_BYTES]);
            let mut keystream = B::Short::new(backend, seed, &mut buffer.0);
            let (key, mask) = one_time_key(keystream.start(message.len()));
            check(tag(backend, &hash, key, mask, lengths), given)?;
            keystream.apply(message);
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
    backend: B,
    hash: &Hash,
    key: &[u8; 16],
    mask: u128,
    lengths: Lengths,
) -> TagValue {
    wide::sum([hash.digest(backend, key, lengths.hashed() as usize), mask])
}
