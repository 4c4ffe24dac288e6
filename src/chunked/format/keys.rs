//! One message's keys: deriving them, and sealing and opening a chunk with them.

use alloc::boxed::Box;

use aead::consts::{U12, U16};
use aead::inout::InOutBuf;
use aead::{AeadInOut, Key, KeyInit, Nonce, Tag};
use hmac::Hmac;
use hmac::digest::{FixedOutput, Update};
use sha2::Sha512;
use subtle::ConstantTimeEq;
use zeroize::{Zeroize, Zeroizing};

use super::Error;
use super::layout::{CHUNK_LEN, COMMITMENT_LEN, HEADER_LEN, Header, MAX_CHUNKS, SALT_LEN, Salt};

const LABEL: &[u8] = b"c2sp.org/chunked-encryption@v1+";
const NONCE_LEN: usize = 12;
const DIGEST_LEN: usize = 64;
/// Covers the frames of `derive`, HMAC and SHA-512 in an optimised build.
const DERIVATION_STACK_LEN: usize = 4096;

/// An AEAD that can seal chunks. It must write nothing unless the tag is right.
pub trait Cipher: AeadInOut<NonceSize = U12, TagSize = U16> + KeyInit {
    /// Goes into the derivation, so that no two ciphers get the same keys.
    const NAME: &'static str;
}

/// Always boxed, so that moving a reader or a writer leaves no copy behind.
pub struct Keys<C> {
    cipher: C,
    base_nonce: Zeroizing<[u8; NONCE_LEN]>,
    header: Header,
}

impl<C: Cipher> Keys<C> {
    /// The salt must never have been used with this key.
    pub fn new(key: &Key<C>, salt: &Salt, context: &[u8]) -> Box<Self> {
        let keys = Self::derive(key, salt, context);
        clear_stack();
        keys
    }

    /// The keys of an existing message, if its header commits to this key and context.
    pub fn from_header(key: &Key<C>, header: &Header, context: &[u8]) -> Result<Box<Self>, Error> {
        let salt = header.first_chunk().ok_or(Error::Truncated)?;
        let keys = Self::new(key, salt, context);
        let matches = bool::from(keys.header.ct_eq(header));
        matches.then_some(keys).ok_or(Error::WrongKey)
    }

    /// HKDF-Expand. The `hkdf` crate refuses a key shorter than the digest.
    #[inline(never)]
    fn derive(key: &Key<C>, salt: &Salt, context: &[u8]) -> Box<Self> {
        const { assert!(size_of::<Key<C>>() + NONCE_LEN + COMMITMENT_LEN <= 2 * DIGEST_LEN) };
        let expand = |previous: &[u8], counter: u8, block: &mut [u8; DIGEST_LEN]| {
            let mut mac = <Hmac<Sha512> as hmac::KeyInit>::new_from_slice(key)
                .expect("HMAC takes a key of any length");
            let name = C::NAME.as_bytes();
            for part in [previous, LABEL, name, &[0], salt, context, &[counter]] {
                mac.update(part);
            }
            mac.finalize_into(block.into());
        };
        let mut blocks = Zeroizing::new([[0; DIGEST_LEN]; 2]);
        let [first, second] = &mut *blocks;
        expand(&[], 1, first);
        expand(first, 2, second);

        let (chunk_key, rest) = blocks.as_flattened().split_at(key.len());
        let mut keys = Box::new(Self {
            cipher: C::new_from_slice(chunk_key).expect("it is as long as the input key"),
            base_nonce: Zeroizing::default(),
            header: [0; HEADER_LEN],
        });
        keys.base_nonce.copy_from_slice(&rest[..NONCE_LEN]);
        keys.header[..SALT_LEN].copy_from_slice(salt);
        keys.header[SALT_LEN..].copy_from_slice(&rest[NONCE_LEN..][..COMMITMENT_LEN]);
        keys
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Must be called at most once for each chunk number.
    pub fn seal(&self, chunk: u64, body: InOutBuf<'_, '_, u8>) -> Result<Tag<C>, Error> {
        self.cipher
            .encrypt_inout_detached(&self.nonce(chunk)?, &[], body)
            .map_err(|_| Error::TooLong)
    }

    pub fn open(&self, chunk: u64, body: InOutBuf<'_, '_, u8>, tag: &Tag<C>) -> Result<(), Error> {
        let fault = match body.len() {
            CHUNK_LEN => Error::Altered { chunk },
            _ => Error::TruncatedOrAltered { chunk },
        };
        self.cipher
            .decrypt_inout_detached(&self.nonce(chunk)?, &[], body, tag)
            .map_err(|_| fault)
    }

    fn nonce(&self, chunk: u64) -> Result<Nonce<C>, Error> {
        if chunk >= MAX_CHUNKS {
            return Err(Error::TooLong);
        }
        let mut nonce = *self.base_nonce;
        for (byte, count) in nonce.iter_mut().rev().zip(chunk.to_le_bytes()) {
            *byte ^= count;
        }
        Ok(nonce.into())
    }
}

/// `hmac` and `sha2` wipe their states, but not the padded key and the schedule in their frames.
#[inline(never)]
fn clear_stack() {
    [0u64; DERIVATION_STACK_LEN / size_of::<u64>()].zeroize();
}
