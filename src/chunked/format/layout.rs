//! Where things are in a message. Offsets are `u64` on every CPU; only a chunk must fit `usize`.

use core::ops::Range;

use super::Error;

pub const SALT_LEN: usize = 24;
pub const COMMITMENT_LEN: usize = 32;
/// Bytes before the first chunk: a salt, and a commitment to the key and the context.
pub const HEADER_LEN: usize = SALT_LEN + COMMITMENT_LEN;
/// Bytes that sealing adds at the end of each chunk.
pub const TAG_LEN: usize = 16;
/// Plaintext bytes in every chunk but the last, which is shorter and may be empty.
pub const CHUNK_LEN: usize = 16 * 1024;
pub const SEALED_CHUNK_LEN: usize = CHUNK_LEN + TAG_LEN;
pub const MAX_CHUNKS: u64 = 1 << 38;
pub const MAX_PLAINTEXT_LEN: u64 = MAX_CHUNKS * CHUNK_LEN as u64 - 1;

pub type Salt = [u8; SALT_LEN];
pub type Commitment = [u8; COMMITMENT_LEN];
pub type Header = [u8; HEADER_LEN];

/// The chunk that holds a plaintext position, and the offset in that chunk.
pub const fn locate(position: u64) -> (u64, usize) {
    let chunk_len = CHUNK_LEN as u64;
    (position / chunk_len, (position % chunk_len) as usize)
}

/// Where a sealed chunk starts.
pub const fn sealed_offset(chunk: u64) -> u64 {
    HEADER_LEN as u64 + chunk * SEALED_CHUNK_LEN as u64
}

/// The chunk in which an encrypted message of this length ends.
pub const fn last_chunk(encrypted_len: u64) -> u64 {
    encrypted_len.saturating_sub(HEADER_LEN as u64) / SEALED_CHUNK_LEN as u64
}

/// The length of the encryption of `plaintext_len` bytes.
///
/// # Errors
///
/// [`Error::TooLong`].
pub const fn encrypted_len(plaintext_len: u64) -> Result<u64, Error> {
    if plaintext_len > MAX_PLAINTEXT_LEN {
        return Err(Error::TooLong);
    }
    let (last, rest) = locate(plaintext_len);
    Ok(sealed_offset(last) + (rest + TAG_LEN) as u64)
}

/// The length of the plaintext in an encrypted message of `encrypted_len` bytes.
///
/// This is arithmetic, and authenticates nothing.
///
/// # Errors
///
/// [`Error::Truncated`] or [`Error::TooLong`], if no message has this length.
pub const fn decrypted_len(encrypted_len: u64) -> Result<u64, Error> {
    let last = last_chunk(encrypted_len);
    if last >= MAX_CHUNKS {
        return Err(Error::TooLong);
    }
    match encrypted_len.checked_sub(sealed_offset(last) + TAG_LEN as u64) {
        Some(rest) => Ok(last * CHUNK_LEN as u64 + rest),
        None => Err(Error::Truncated),
    }
}

/// The chunks that hold a range of plaintext, as far as any message can reach.
pub fn chunks_of(plaintext: &Range<u64>) -> Result<Range<u64>, Error> {
    if plaintext.start > plaintext.end {
        return Err(Error::ReversedRange);
    }
    if plaintext.start > MAX_PLAINTEXT_LEN {
        return Err(Error::TooLong);
    }
    let (first, _) = locate(plaintext.start);
    if plaintext.is_empty() {
        return Ok(first..first);
    }
    let after_last = plaintext.end.div_ceil(CHUNK_LEN as u64);
    Ok(first..after_last.min(MAX_CHUNKS))
}

/// The bytes of an encrypted message that `Opener::open_range` needs for a range of its plaintext.
///
/// They are whole chunks, counted from the start of the header. They may reach past the stored end,
/// as an HTTP range may, so `start..u64::MAX` asks for all the rest. An empty range needs no bytes.
///
/// # Errors
///
/// [`Error::ReversedRange`], or [`Error::TooLong`] if the range starts beyond the longest message.
pub fn sealed_range(plaintext: Range<u64>) -> Result<Range<u64>, Error> {
    let chunks = chunks_of(&plaintext)?;
    Ok(sealed_offset(chunks.start)..sealed_offset(chunks.end))
}
