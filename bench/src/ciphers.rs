//! Every contender behind one interface, each keyed once and called in place.

use std::hint::black_box;

use chacha20poly1305::aead::Nonce;
use chacha20poly1305::consts::{U16, U32};
use chacha20poly1305::{AeadInOut, KeyInit};
use dryoc::classic::{
    crypto_aead_chacha20poly1305_ietf as dryoc_12, crypto_aead_xchacha20poly1305_ietf as dryoc_24,
};

use crate::foreign;
use crate::rebuilt::Rebuilt;

pub type Tag = [u8; 16];

pub static KEY: [u8; 32] = *b"a key for benchmarks, not secret";
pub static NONCE: [u8; 24] = *b"one nonce, used for all.";
pub static SHORT_NONCE: [u8; 12] = *NONCE.first_chunk().unwrap();

pub trait Cipher {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag;
    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool;
}

pub struct Contender {
    pub name: &'static str,
    pub nonce_bytes: usize,
    pub ours: bool,
    pub cipher: Box<dyn Cipher>,
}

impl Contender {
    pub fn label(&self) -> String {
        format!(
            "{}{}",
            self.name,
            if self.nonce_bytes == 24 { " (X)" } else { "" }
        )
    }
}

pub const OURS: &str = "this crate";
pub const OURS_AVX2: &str = "this crate, avx2";
pub const UPSTREAM: &str = "chacha20poly1305";

pub fn contenders() -> Vec<Contender> {
    fn entry(name: &'static str, nonce_bytes: usize, cipher: impl Cipher + 'static) -> Contender {
        Contender {
            name,
            nonce_bytes,
            ours: name.starts_with(OURS),
            cipher: Box::new(cipher),
        }
    }
    let mut all = vec![
        entry(
            OURS,
            24,
            keyed::<xchacha20decbrw1305::XChaCha20DecBrw1305>(),
        ),
        entry(OURS, 12, keyed::<xchacha20decbrw1305::ChaCha20DecBrw1305>()),
    ];
    if capped_avx2::backend() == "avx2" {
        all.push(entry(
            OURS_AVX2,
            24,
            keyed::<capped_avx2::XChaCha20DecBrw1305>(),
        ));
        all.push(entry(
            OURS_AVX2,
            12,
            keyed::<capped_avx2::ChaCha20DecBrw1305>(),
        ));
    } else {
        println!("SKIPPED: the avx2 back end, which this CPU lacks");
    }
    all.extend([
        entry(
            "this crate, portable",
            24,
            keyed::<capped_portable::XChaCha20DecBrw1305>(),
        ),
        entry(UPSTREAM, 24, keyed::<chacha20poly1305::XChaCha20Poly1305>()),
        entry(UPSTREAM, 12, keyed::<chacha20poly1305::ChaCha20Poly1305>()),
        entry("chacha20poly1305, native", 24, Rebuilt::native()),
        entry("dryoc", 24, Dryoc24),
        entry("dryoc", 12, Dryoc12),
        entry("libsodium", 24, foreign::sodium(24)),
        entry("libsodium", 12, foreign::sodium(12)),
        entry("ring", 12, ring_cipher()),
        entry("aws-lc-rs", 12, aws_lc_cipher()),
        entry("OpenSSL", 12, foreign::OpenSsl::new()),
    ]);
    #[cfg(ipsec_mb)]
    all.push(entry("IPsec-MB", 12, foreign::IpsecMb::new()));
    #[cfg(not(ipsec_mb))]
    println!("SKIPPED: Intel IPsec-MB, which is not installed");
    all
}

pub struct RustCrypto<A: AeadInOut>(A, Nonce<A>);

pub fn keyed<A: AeadInOut + KeyInit<KeySize = U32>>() -> RustCrypto<A> {
    RustCrypto(A::new(&KEY.into()), Nonce::<A>::from_fn(|i| NONCE[i]))
}

impl<A: AeadInOut<TagSize = U16>> Cipher for RustCrypto<A> {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        self.0
            .encrypt_inout_detached(&self.1, aad, data.into())
            .unwrap()
            .into()
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        self.0
            .decrypt_inout_detached(&self.1, aad, data.into(), tag.into())
            .is_ok()
    }
}

macro_rules! dryoc {
    ($name:ident, $nonce:ident, $seal:path, $open:path) => {
        struct $name;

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

/// The two libraries differ only in how they take a tag.
macro_rules! ring_like {
    ($constructor:ident, $library:ident, |$tag:ident| $as_tag:expr $(, $range:expr)?) => {
        fn $constructor() -> impl Cipher {
            use $library::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};

            struct Keyed(LessSafeKey);

            impl Cipher for Keyed {
                fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
                    let nonce = Nonce::assume_unique_for_key(SHORT_NONCE);
                    let tag = self.0.seal_in_place_separate_tag(nonce, Aad::from(aad), data);
                    tag.unwrap().as_ref().try_into().unwrap()
                }

                fn open(&self, aad: &[u8], data: &mut [u8], $tag: &Tag) -> bool {
                    let (nonce, aad) = (Nonce::assume_unique_for_key(SHORT_NONCE), Aad::from(aad));
                    self.0.open_in_place_separate_tag(nonce, aad, $as_tag, data $(, $range)?).is_ok()
                }
            }

            Keyed(LessSafeKey::new(UnboundKey::new(&CHACHA20_POLY1305, &KEY).unwrap()))
        }
    };
}

ring_like!(ring_cipher, ring, |tag| (*tag).into(), 0..);
ring_like!(aws_lc_cipher, aws_lc_rs, |tag| tag);
