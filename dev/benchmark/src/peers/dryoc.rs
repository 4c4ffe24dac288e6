//! dryoc, with either nonce size.

use std::hint::black_box;

use dryoc::classic::{
    crypto_aead_chacha20poly1305_ietf as dryoc_12, crypto_aead_xchacha20poly1305_ietf as dryoc_24,
};

use crate::cipher::{Cipher, KEY, NONCE, SHORT_NONCE, Tag};

macro_rules! dryoc {
    ($name:ident, $nonce:ident, $seal:path, $open:path) => {
        pub struct $name;

        impl Cipher for $name {
            fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
                let mut tag = Tag::default();
                $seal(
                    data,
                    &mut tag,
                    Some(aad),
                    black_box(&$nonce),
                    black_box(&KEY),
                )
                .unwrap();
                tag
            }

            fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
                $open(data, tag, Some(aad), black_box(&$nonce), black_box(&KEY)).is_ok()
            }
        }
    };
}

dryoc!(
    Dryoc24,
    NONCE,
    dryoc_24::crypto_aead_xchacha20poly1305_ietf_encrypt_detached_inplace,
    dryoc_24::crypto_aead_xchacha20poly1305_ietf_decrypt_detached_inplace
);
dryoc!(
    Dryoc12,
    SHORT_NONCE,
    dryoc_12::crypto_aead_chacha20poly1305_ietf_encrypt_detached_inplace,
    dryoc_12::crypto_aead_chacha20poly1305_ietf_decrypt_detached_inplace
);
