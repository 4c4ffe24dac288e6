//! Messages of any size, with no nonce to handle and with key commitment.
//!
//! The format is [C2SP's chunked encryption](https://c2sp.org/chunked-encryption) with SHA-512 and
//! [`ChaCha20DecBrw1305`], a pairing that only this crate has. Each message gets a key of its own
//! from a random salt, and is sealed 16 KiB at a time. It grows by 72 bytes, and by 16 more for each
//! whole chunk.
//!
//! ```
//! use xchacha20decbrw1305::{Key, aead::Generate, chunked};
//!
//! let key = Key::generate();
//! let sealed = chunked::encrypt(&key, b"backup 17", b"hello")?;
//! assert_eq!(chunked::decrypt(&key, b"backup 17", &sealed)?, b"hello");
//! assert_eq!(chunked::decrypt(&key, b"backup 18", &sealed), Err(chunked::Error::WrongKey));
//! # Ok::<(), chunked::Error>(())
//! ```
//!
//! The key must be uniformly random, or come from a key derivation function. The *context* does the
//! job of associated data: it may be empty, is not stored, and must be the same to decrypt.
//!
//! With the `std` feature, `Writer` and `Reader` do the same in constant memory, and `Reader` seeks.

mod format;
#[cfg(feature = "std")]
mod io;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use aead::Generate;

pub use self::format::{Error, decrypted_len, encrypted_len};
#[cfg(feature = "std")]
pub use self::io::{Reader, Writer};
use crate::{ChaCha20DecBrw1305, Key};

impl format::Cipher for ChaCha20DecBrw1305 {
    const NAME: &'static str = "AEAD_CHACHA20_DECBRW1305";
}

/// Encrypts a whole message. Each call draws a new salt, and so gives different bytes.
///
/// # Errors
///
/// [`Error::NoRandomness`], [`Error::OutOfMemory`] or [`Error::TooLong`].
pub fn encrypt(key: &Key, context: &[u8], input: &[u8]) -> Result<Vec<u8>, Error> {
    format::encrypt::<ChaCha20DecBrw1305>(key, &draw_salt()?, context, input)
}

/// Checks and decrypts a whole message.
///
/// # Errors
///
/// The first fault in `input`, or [`Error::OutOfMemory`]. Whatever was decrypted by then is wiped.
pub fn decrypt(key: &Key, context: &[u8], input: &[u8]) -> Result<Vec<u8>, Error> {
    format::decrypt::<ChaCha20DecBrw1305>(key, context, input)
}

fn draw_salt() -> Result<format::Salt, Error> {
    Generate::try_generate().map_err(|_| Error::NoRandomness)
}
