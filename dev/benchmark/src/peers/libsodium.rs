//! libsodium, with either nonce size.

use std::ptr::{null, null_mut};

use libsodium_sys as sodium;

use crate::cipher::{Cipher, KEY, NONCE, Tag};

pub struct Sodium {
    extended: bool,
}

impl Sodium {
    pub fn new(nonce_bytes: usize) -> Self {
        // SAFETY: it has no preconditions. It is also what selects libsodium's vector code.
        assert!(unsafe { sodium::sodium_init() } >= 0);
        Self {
            extended: nonce_bytes == 24,
        }
    }
}

impl Cipher for Sodium {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        let seal = if self.extended {
            sodium::crypto_aead_xchacha20poly1305_ietf_encrypt_detached
        } else {
            sodium::crypto_aead_chacha20poly1305_ietf_encrypt_detached
        };
        let mut tag = Tag::default();
        let length = data.len() as u64;
        let data = data.as_mut_ptr();
        // SAFETY: each pointer covers its length, and libsodium works in place.
        unsafe {
            seal(
                data,
                tag.as_mut_ptr(),
                null_mut(),
                data,
                length,
                aad.as_ptr(),
                aad.len() as u64,
                null(),
                NONCE.as_ptr(),
                KEY.as_ptr(),
            )
        };
        tag
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        let open = if self.extended {
            sodium::crypto_aead_xchacha20poly1305_ietf_decrypt_detached
        } else {
            sodium::crypto_aead_chacha20poly1305_ietf_decrypt_detached
        };
        let length = data.len() as u64;
        let data = data.as_mut_ptr();
        // SAFETY: as in `seal`.
        unsafe {
            open(
                data,
                null_mut(),
                data,
                length,
                tag.as_ptr(),
                aad.as_ptr(),
                aad.len() as u64,
                NONCE.as_ptr(),
                KEY.as_ptr(),
            ) == 0
        }
    }
}
