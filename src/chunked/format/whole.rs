//! A whole message at once.

use alloc::vec::Vec;

use aead::Key;
use zeroize::Zeroize;

use super::keys::{Cipher, Keys};
use super::layout::{CHUNK_LEN, SEALED_CHUNK_LEN, TAG_LEN};
use super::{Error, Salt, encrypted_len};

pub fn encrypt<C: Cipher>(
    key: &Key<C>,
    salt: &Salt,
    context: &[u8],
    plaintext: &[u8],
) -> Result<Vec<u8>, Error> {
    let capacity = encrypted_len(plaintext.len() as u64)?;
    let keys = Keys::<C>::new(key, salt, context);
    build(capacity, |output| {
        output.extend_from_slice(keys.header());
        for (chunk, body) in numbered(plaintext, CHUNK_LEN) {
            let tag = keys.seal(chunk, append(output, body).into())?;
            output.extend_from_slice(&tag);
        }
        Ok(())
    })
}

pub fn decrypt<C: Cipher>(key: &Key<C>, context: &[u8], input: &[u8]) -> Result<Vec<u8>, Error> {
    let (header, chunks) = input.split_first_chunk().ok_or(Error::Truncated)?;
    let keys = Keys::<C>::from_header(key, header, context)?;
    // An impossible length is not refused yet, so that the fault named is the one a reader meets.
    let capacity = chunks.len() - chunks.len() / SEALED_CHUNK_LEN * TAG_LEN;
    build(capacity as u64, |output| {
        for (chunk, sealed) in numbered(chunks, SEALED_CHUNK_LEN) {
            let (body, tag) = sealed.split_last_chunk().ok_or(Error::Truncated)?;
            keys.open(chunk, append(output, body).into(), tag.into())?;
        }
        Ok(())
    })
}

/// Whole pieces of `size` bytes, and then always a shorter one, even if it is empty.
fn numbered(bytes: &[u8], size: usize) -> impl Iterator<Item = (u64, &[u8])> {
    let whole = bytes.chunks_exact(size);
    let last = whole.remainder();
    (0..).zip(whole.chain([last]))
}

/// Fills a vector that never moves, and wipes it on failure, so that no plaintext is left behind.
fn build(
    capacity: u64,
    fill: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>,
) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    usize::try_from(capacity)
        .ok()
        .and_then(|capacity| output.try_reserve_exact(capacity).ok())
        .ok_or(Error::OutOfMemory)?;
    fill(&mut output).inspect_err(|_| output.as_mut_slice().zeroize())?;
    Ok(output)
}

fn append<'a>(output: &'a mut Vec<u8>, bytes: &[u8]) -> &'a mut [u8] {
    let start = output.len();
    output.extend_from_slice(bytes);
    &mut output[start..]
}
