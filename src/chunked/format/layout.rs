//! Where things are in a message. Offsets are `u64` on every CPU; only a chunk must fit `usize`.

use super::Error;

pub const SALT_LEN: usize = 24;
pub const COMMITMENT_LEN: usize = 32;
pub const HEADER_LEN: usize = SALT_LEN + COMMITMENT_LEN;
pub const TAG_LEN: usize = 16;
/// Plaintext bytes in every chunk but the last, which is shorter.
pub const CHUNK_LEN: usize = 16 * 1024;
pub const SEALED_CHUNK_LEN: usize = CHUNK_LEN + TAG_LEN;
pub const MAX_CHUNKS: u64 = 1 << 38;
pub const MAX_PLAINTEXT_LEN: u64 = MAX_CHUNKS * CHUNK_LEN as u64 - 1;

pub type Salt = [u8; SALT_LEN];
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
