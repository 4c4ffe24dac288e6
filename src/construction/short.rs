//! Messages that one keystream pass covers and that hash to less than one group.
//!
//! They need no tree, so each runs in a single small frame, with little to set up or wipe.

use aead::Result;
use aead::inout::InOutBuf;

use super::layout::Lengths;
use super::{STREAMS, TagValue, check, one_time_key};
use crate::backend::Backend;
use crate::backend::field::P1305;
use crate::hash::group::GroupHash;
use crate::keystream::{Keystream, SHORT_BYTES, Seed, WithKeystream};

type Hash = GroupHash<P1305, STREAMS>;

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
            stage_all_but_ciphertext(&mut hash, lengths, aad);
            let mut keystream = B::Short::new(backend, seed);
            let (&key, mask) = one_time_key(keystream.start(message.len()));
            keystream.apply(message.reborrow());
            hash.write(aad.len().next_multiple_of(16), message.get_out());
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
            stage_all_but_ciphertext(&mut hash, lengths, aad);
            hash.write(aad.len().next_multiple_of(16), message.get_in());
            let mut keystream = B::Short::new(backend, seed);
            let (key, mask) = one_time_key(keystream.start(message.len()));
            check(tag(backend, &hash, key, mask, lengths), given)?;
            keystream.apply(message);
            Ok(())
        },
    )
}

#[inline(always)]
fn stage_all_but_ciphertext(hash: &mut Hash, lengths: Lengths, aad: &[u8]) {
    hash.write(0, aad);
    hash.write(lengths.hashed() as usize - 16, &lengths.block());
}

#[inline(always)]
fn tag<B: Backend>(
    backend: B,
    hash: &Hash,
    key: &[u8; 16],
    mask: u128,
    lengths: Lengths,
) -> TagValue {
    hash.digest(backend, key, lengths.hashed() as usize)
        .wrapping_add(mask)
}
