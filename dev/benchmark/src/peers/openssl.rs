//! OpenSSL's AEAD and its Poly1305.

use std::ffi::c_int;
use std::ptr::{null, null_mut};

use openssl_sys as ssl;

use crate::cipher::{Cipher, KEY, NONCE, Tag};

/// A context that keeps its key; a message sets only the nonce.
pub struct OpenSsl(*mut ssl::EVP_CIPHER_CTX);

impl OpenSsl {
    pub fn new() -> Self {
        // SAFETY: the context is new, and the key has the cipher's size.
        unsafe {
            let context = ssl::EVP_CIPHER_CTX_new();
            let cipher = ssl::EVP_chacha20_poly1305();
            assert_eq!(
                ssl::EVP_CipherInit_ex(context, cipher, null_mut(), KEY.as_ptr(), null(), 1),
                1
            );
            Self(context)
        }
    }

    fn run(&self, encrypt: bool, aad: &[u8], data: &mut [u8], tag: &mut Tag) -> bool {
        let length = data.len() as c_int;
        let data = data.as_mut_ptr();
        let tag = tag.as_mut_ptr().cast();
        let written = &mut 0;
        // SAFETY: the context is live, each pointer covers its length, and OpenSSL works in place.
        unsafe {
            ssl::EVP_CipherInit_ex(
                self.0,
                null(),
                null_mut(),
                null(),
                NONCE.as_ptr(),
                encrypt.into(),
            );
            ssl::EVP_CipherUpdate(
                self.0,
                null_mut(),
                written,
                aad.as_ptr(),
                aad.len() as c_int,
            );
            ssl::EVP_CipherUpdate(self.0, data, written, data, length);
            if !encrypt {
                ssl::EVP_CIPHER_CTX_ctrl(self.0, ssl::EVP_CTRL_GCM_SET_TAG, 16, tag);
            }
            let good = ssl::EVP_CipherFinal(self.0, data, written) == 1;
            if encrypt {
                ssl::EVP_CIPHER_CTX_ctrl(self.0, ssl::EVP_CTRL_GCM_GET_TAG, 16, tag);
            }
            good
        }
    }
}

impl Cipher for OpenSsl {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        let mut tag = Tag::default();
        assert!(self.run(true, aad, data, &mut tag));
        tag
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        self.run(false, aad, data, &mut { *tag })
    }
}

/// OpenSSL's Poly1305 on one context, keyed anew for each message.
pub fn poly1305() -> impl Fn(&[u8; 32], &[u8]) -> Tag {
    // SAFETY: the name is a C string.
    let context = unsafe {
        ssl::EVP_MAC_CTX_new(ssl::EVP_MAC_fetch(null_mut(), c"POLY1305".as_ptr(), null()))
    };
    assert!(!context.is_null());
    move |key, data| {
        let mut tag = Tag::default();
        // SAFETY: the context is live, and each pointer covers its length.
        unsafe {
            ssl::EVP_MAC_init(context, key.as_ptr(), key.len(), null());
            ssl::EVP_MAC_update(context, data.as_ptr(), data.len());
            ssl::EVP_MAC_final(context, tag.as_mut_ptr(), &mut 0, tag.len());
        }
        tag
    }
}
