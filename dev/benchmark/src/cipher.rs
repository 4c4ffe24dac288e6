//! The interfaces that every AEAD is raced behind, keyed once and with a fixed nonce.

use chacha20poly1305::aead::{Aead, Nonce, Payload};
use chacha20poly1305::consts::{U16, U32};
use chacha20poly1305::{AeadInOut, KeyInit};

pub type Tag = [u8; 16];

pub static KEY: [u8; 32] = *b"a key for benchmarks, not secret";
pub static NONCE: [u8; 24] = *b"one nonce, used for all.";
pub static SHORT_NONCE: [u8; 12] = *NONCE.first_chunk().unwrap();

/// Works in place, with a detached tag.
pub trait Cipher {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag;
    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool;
}

/// Returns a new vector from each call, as `Aead` does.
pub trait Allocating {
    fn encrypt(&self, aad: &[u8], plaintext: &[u8]) -> Vec<u8>;
    fn decrypt(&self, aad: &[u8], sealed: &[u8]) -> Option<Vec<u8>>;
}

pub struct RustCrypto<A: AeadInOut> {
    pub aead: A,
    pub nonce: Nonce<A>,
}

pub fn keyed<A: AeadInOut + KeyInit<KeySize = U32>>() -> RustCrypto<A> {
    RustCrypto {
        aead: A::new(&KEY.into()),
        nonce: Nonce::<A>::from_fn(|i| NONCE[i]),
    }
}

impl<A: AeadInOut<TagSize = U16>> Cipher for RustCrypto<A> {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        self.aead
            .encrypt_inout_detached(&self.nonce, aad, data.into())
            .unwrap()
            .into()
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        self.aead
            .decrypt_inout_detached(&self.nonce, aad, data.into(), tag.into())
            .is_ok()
    }
}

impl<A: AeadInOut> Allocating for RustCrypto<A> {
    fn encrypt(&self, aad: &[u8], msg: &[u8]) -> Vec<u8> {
        self.aead
            .encrypt(&self.nonce, Payload { msg, aad })
            .unwrap()
    }

    fn decrypt(&self, aad: &[u8], msg: &[u8]) -> Option<Vec<u8>> {
        self.aead.decrypt(&self.nonce, Payload { msg, aad }).ok()
    }
}
