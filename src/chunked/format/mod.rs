//! C2SP's chunked encryption, over any AEAD with its nonce and tag sizes.
//!
//! This folder names nothing else in the crate, so that `dev/interop-tests/` can compile it with
//! AES-GCM and run Wycheproof's cases on it.

mod error;
mod keys;
pub(super) mod layout;
#[cfg(feature = "std")]
mod reader;
#[cfg(feature = "std")]
mod retry;
#[cfg(feature = "std")]
mod source;
mod whole;
#[cfg(feature = "std")]
mod writer;

pub use self::error::Error;
pub use self::keys::Cipher;
pub use self::layout::{Salt, decrypted_len, encrypted_len};
pub use self::whole::{decrypt, encrypt};
#[cfg(feature = "std")]
pub use self::{reader::Reader, writer::Writer};
