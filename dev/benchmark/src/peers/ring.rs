//! ring, alone and behind HChaCha, and aws-lc-rs, which has ring's interface.

use std::hint::black_box;

use chacha20::{R20, hchacha};

use crate::cipher::{Cipher, KEY, NONCE, SHORT_NONCE, Tag};

/// The two libraries differ only in how they take a tag.
macro_rules! ring_like {
    ($name:ident, $library:ident, |$tag:ident| $as_tag:expr $(, $range:expr)?) => {
        pub struct $name {
            key: $library::aead::LessSafeKey,
            nonce: [u8; 12],
        }

        impl $name {
            pub fn chacha() -> Self {
                Self::new(&$library::aead::CHACHA20_POLY1305, &KEY, SHORT_NONCE)
            }

            fn new(
                algorithm: &'static $library::aead::Algorithm,
                key: &[u8],
                nonce: [u8; 12],
            ) -> Self {
                use $library::aead::{LessSafeKey, UnboundKey};
                let key = LessSafeKey::new(UnboundKey::new(algorithm, key).unwrap());
                Self { key, nonce }
            }
        }

        impl Cipher for $name {
            fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
                use $library::aead::{Aad, Nonce};
                let nonce = Nonce::assume_unique_for_key(self.nonce);
                let tag = self.key.seal_in_place_separate_tag(nonce, Aad::from(aad), data);
                tag.unwrap().as_ref().try_into().unwrap()
            }

            fn open(&self, aad: &[u8], data: &mut [u8], $tag: &Tag) -> bool {
                use $library::aead::{Aad, Nonce};
                let nonce = Nonce::assume_unique_for_key(self.nonce);
                let aad = Aad::from(aad);
                self.key.open_in_place_separate_tag(nonce, aad, $as_tag, data $(, $range)?).is_ok()
            }
        }
    };
}

ring_like!(Ring, ring, |tag| (*tag).into(), 0..);
#[cfg(feature = "aws-lc")]
ring_like!(AwsLc, aws_lc_rs, |tag| tag);

impl Ring {
    pub fn aes_gcm() -> Self {
        Self::new(&ring::aead::AES_256_GCM, &KEY, SHORT_NONCE)
    }
}

/// XChaCha20-Poly1305 as a user of ring would write it.
pub struct HChaChaThenRing;

impl HChaChaThenRing {
    /// The subkey depends on the nonce, so every message pays for it.
    fn for_message(&self) -> Ring {
        let (prefix, suffix) = black_box(&NONCE).split_first_chunk::<16>().unwrap();
        let subkey = hchacha::<R20>(black_box(&KEY).into(), prefix.into());
        let mut nonce = [0; 12];
        nonce[4..].copy_from_slice(suffix);
        Ring::new(&ring::aead::CHACHA20_POLY1305, &subkey, nonce)
    }
}

impl Cipher for HChaChaThenRing {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        self.for_message().seal(aad, data)
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        self.for_message().open(aad, data, tag)
    }
}
