//! The peers that are C libraries.

use std::ffi::c_int;
use std::ptr::{null, null_mut};

use libsodium_sys as sodium;
use openssl_sys as ssl;

use crate::ciphers::{Cipher, KEY, NONCE, Tag};

pub struct Sodium {
    extended: bool,
}

pub fn sodium(nonce_bytes: usize) -> Sodium {
    // SAFETY: it has no preconditions. It is also what selects libsodium's vector code.
    assert!(unsafe { sodium::sodium_init() } >= 0);
    Sodium {
        extended: nonce_bytes == 24,
    }
}

impl Cipher for Sodium {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        let seal = if self.extended {
            sodium::crypto_aead_xchacha20poly1305_ietf_encrypt_detached
        } else {
            sodium::crypto_aead_chacha20poly1305_ietf_encrypt_detached
        };
        let (mut tag, length, data) = (Tag::default(), data.len() as u64, data.as_mut_ptr());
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
        let (length, data) = (data.len() as u64, data.as_mut_ptr());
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

/// A context that keeps its key; a message sets only the nonce.
pub struct OpenSsl(*mut ssl::EVP_CIPHER_CTX);

impl OpenSsl {
    pub fn new() -> Self {
        // SAFETY: the context is new, and the key has the cipher's size.
        unsafe {
            let (context, cipher) = (ssl::EVP_CIPHER_CTX_new(), ssl::EVP_chacha20_poly1305());
            assert_eq!(
                ssl::EVP_CipherInit_ex(context, cipher, null_mut(), KEY.as_ptr(), null(), 1),
                1
            );
            Self(context)
        }
    }

    fn run(&self, encrypt: bool, aad: &[u8], data: &mut [u8], tag: &mut Tag) -> bool {
        let (length, data, tag) = (
            data.len() as c_int,
            data.as_mut_ptr(),
            tag.as_mut_ptr().cast(),
        );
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
pub fn openssl_poly1305() -> impl Fn(&[u8; 32], &[u8]) -> Tag {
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

#[cfg(ipsec_mb)]
pub use ipsec_mb::IpsecMb;

#[cfg(ipsec_mb)]
mod ipsec_mb {
    use std::ffi::{c_int, c_void};

    use crate::ciphers::{Cipher, KEY, NONCE, Tag};

    unsafe extern "C" {
        safe fn ipsec_manager() -> *mut c_void;
        fn ipsec_run(
            manager: *mut c_void,
            encrypt: c_int,
            key: *const u8,
            nonce: *const u8,
            aad: *const u8,
            aad_length: usize,
            data: *mut u8,
            length: usize,
            tag: *mut Tag,
        );
    }

    pub struct IpsecMb(*mut c_void);

    impl IpsecMb {
        pub fn new() -> Self {
            Self(ipsec_manager())
        }

        fn run(&self, encrypt: bool, aad: &[u8], data: &mut [u8]) -> Tag {
            let mut tag = Tag::default();
            // SAFETY: the manager is live, and each pointer covers its length.
            unsafe {
                ipsec_run(
                    self.0,
                    encrypt.into(),
                    KEY.as_ptr(),
                    NONCE.as_ptr(),
                    aad.as_ptr(),
                    aad.len(),
                    data.as_mut_ptr(),
                    data.len(),
                    &mut tag,
                )
            };
            tag
        }
    }

    impl Cipher for IpsecMb {
        fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
            self.run(true, aad, data)
        }

        fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
            self.run(false, aad, data) == *tag
        }
    }
}
