//! One AEAD in a race, and the check of its answers.

use std::hint::black_box;

use capped_portable::{ChaCha20DecBrw1305, XChaCha20DecBrw1305};
use chacha20poly1305::{ChaCha20Poly1305, XChaCha20Poly1305};

use crate::cipher::{Allocating, Cipher, KEY, SHORT_NONCE, Tag, keyed};
use crate::timing::Job;

#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    DecBrw,
    Poly1305,
    AesGcm,
    /// ChaCha20 with no tag.
    Keystream,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Seal,
    Open,
}

pub const DIRECTIONS: [Direction; 2] = [Direction::Seal, Direction::Open];

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Seal => "sealing",
            Self::Open => "opening",
        }
    }
}

/// XORs the keystream into the data, from block 1 on.
pub type Keystream = fn(&[u8; 32], &[u8; 12], &mut [u8]);

enum Calls {
    InPlace(Box<dyn Cipher>),
    Allocating(Box<dyn Allocating>),
    Keystream(Keystream),
}

pub struct Contender {
    pub name: String,
    nonce_bytes: usize,
    pub algorithm: Algorithm,
    calls: Calls,
}

impl Algorithm {
    pub fn in_place(
        self,
        name: &str,
        nonce_bytes: usize,
        cipher: impl Cipher + 'static,
    ) -> Contender {
        self.contender(name, nonce_bytes, Calls::InPlace(Box::new(cipher)))
    }

    pub fn allocating(
        self,
        name: &str,
        nonce_bytes: usize,
        cipher: impl Allocating + 'static,
    ) -> Contender {
        self.contender(name, nonce_bytes, Calls::Allocating(Box::new(cipher)))
    }

    fn contender(self, name: &str, nonce_bytes: usize, calls: Calls) -> Contender {
        Contender {
            name: name.into(),
            nonce_bytes,
            algorithm: self,
            calls,
        }
    }
}

/// Marks a 24-byte nonce with (X).
pub fn label(name: &str, nonce_bytes: usize) -> String {
    match nonce_bytes {
        24 => format!("{name} (X)"),
        _ => name.into(),
    }
}

impl Contender {
    pub fn keystream(name: &str, apply: Keystream) -> Self {
        Algorithm::Keystream.contender(name, 12, Calls::Keystream(apply))
    }

    pub fn label(&self) -> String {
        label(&self.name, self.nonce_bytes)
    }

    pub fn is(&self, name: &str, nonce_bytes: usize) -> bool {
        self.name == name && self.nonce_bytes == nonce_bytes
    }

    /// Whether it is a ChaCha20-Poly1305 that works in place, with this nonce size.
    pub fn is_peer(&self, nonce_bytes: usize) -> bool {
        self.algorithm == Algorithm::Poly1305
            && self.nonce_bytes == nonce_bytes
            && matches!(self.calls, Calls::InPlace(_))
    }

    /// Checks the contender's answers on `buffer`, and returns its job.
    pub fn checked_job<'a>(
        &'a self,
        direction: Direction,
        aad: &'a [u8],
        buffer: &mut [u8],
    ) -> Job<'a> {
        match &self.calls {
            Calls::InPlace(cipher) => self.in_place_job(&**cipher, direction, aad, buffer),
            Calls::Allocating(cipher) => self.allocating_job(&**cipher, direction, aad, buffer),
            Calls::Keystream(apply) => self.keystream_job(*apply, buffer),
        }
    }

    fn keystream_job<'a>(&self, apply: Keystream, plaintext: &[u8]) -> Job<'a> {
        let (ciphertext, _) = self.expected(&[], plaintext);
        let mut data = plaintext.to_vec();
        apply(&KEY, &SHORT_NONCE, &mut data);
        assert!(data == ciphertext, "{} is wrong", self.name);
        Box::new(move |data| apply(black_box(&KEY), black_box(&SHORT_NONCE), data))
    }

    fn in_place_job<'a>(
        &self,
        cipher: &'a dyn Cipher,
        direction: Direction,
        aad: &'a [u8],
        buffer: &mut [u8],
    ) -> Job<'a> {
        let name = self.label();
        // Sealing twice restores the buffer, so both of its states are ciphertexts with a tag.
        // Opening alternates between them, and needs no copy between runs.
        let mut tags = [(); 2].map(|()| {
            let plaintext = buffer.to_vec();
            let (ciphertext, tag) = self.expected(aad, buffer);
            let sealed = cipher.seal(aad, buffer) == tag && *buffer == ciphertext;
            assert!(sealed, "{name} sealed wrongly");
            let mut copy = ciphertext.clone();
            let opened = cipher.open(aad, &mut copy, &tag) && copy == plaintext;
            assert!(opened, "{name} opened wrongly");
            let forged = cipher.open(aad, &mut { ciphertext }, &tag.map(|byte| !byte));
            assert!(!forged, "{name} took a bad tag");
            tag
        });
        match direction {
            Direction::Seal => Box::new(move |data| _ = black_box(cipher.seal(aad, data))),
            Direction::Open => Box::new(move |data| {
                tags.swap(0, 1);
                assert!(
                    cipher.open(aad, data, &tags[0]),
                    "{name} refused a good tag"
                );
            }),
        }
    }

    fn allocating_job<'a>(
        &self,
        cipher: &'a dyn Allocating,
        direction: Direction,
        aad: &'a [u8],
        plaintext: &[u8],
    ) -> Job<'a> {
        let name = self.label();
        let (ciphertext, tag) = self.expected(aad, plaintext);
        let sealed = [&ciphertext[..], &tag].concat();
        let forged = [&ciphertext[..], &tag.map(|byte| !byte)].concat();
        assert!(
            cipher.encrypt(aad, plaintext) == sealed,
            "{name} sealed wrongly"
        );
        let opened = cipher.decrypt(aad, &sealed);
        assert!(
            opened.as_deref() == Some(plaintext),
            "{name} opened wrongly"
        );
        assert!(
            cipher.decrypt(aad, &forged).is_none(),
            "{name} took a bad tag"
        );
        match direction {
            Direction::Seal => Box::new(move |data| _ = black_box(cipher.encrypt(aad, data))),
            Direction::Open => {
                Box::new(move |_| _ = black_box(cipher.decrypt(aad, &sealed).unwrap()))
            }
        }
    }

    /// RustCrypto's ciphertext and tag. For this crate, the portable back end converts the tag.
    fn expected(&self, aad: &[u8], plaintext: &[u8]) -> (Vec<u8>, Tag) {
        let mut data = plaintext.to_vec();
        let theirs = match (self.algorithm, self.nonce_bytes) {
            (Algorithm::AesGcm, _) => keyed::<aes_gcm::Aes256Gcm>().seal(aad, &mut data),
            (_, 24) => keyed::<XChaCha20Poly1305>().seal(aad, &mut data),
            _ => keyed::<ChaCha20Poly1305>().seal(aad, &mut data),
        };
        macro_rules! converted {
            ($cipher:ty) => {{
                let ours = keyed::<$cipher>();
                let tag = ours
                    .aead
                    .retag_from_poly1305(&ours.nonce, aad, &data, &theirs.into());
                tag.unwrap().into()
            }};
        }
        let tag = match (self.algorithm, self.nonce_bytes) {
            (Algorithm::DecBrw, 24) => converted!(XChaCha20DecBrw1305),
            (Algorithm::DecBrw, _) => converted!(ChaCha20DecBrw1305),
            _ => theirs,
        };
        (data, tag)
    }
}
