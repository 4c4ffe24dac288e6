//! rscrypto, with either nonce size.

use rscrypto::aead::expert::AeadWithNonce;
use rscrypto::aead::{
    Aead, ChaCha20Poly1305, ChaCha20Poly1305Key, Nonce96, Nonce192, XChaCha20Poly1305,
    XChaCha20Poly1305Key,
};

use crate::cipher::{Cipher, KEY, NONCE, SHORT_NONCE, Tag};

pub struct RsCrypto<A: Aead> {
    aead: A,
    nonce: A::Nonce,
}

pub fn chacha() -> RsCrypto<ChaCha20Poly1305> {
    RsCrypto {
        aead: ChaCha20Poly1305::new(&ChaCha20Poly1305Key::from_bytes(KEY)),
        nonce: Nonce96::from_bytes(SHORT_NONCE),
    }
}

pub fn xchacha() -> RsCrypto<XChaCha20Poly1305> {
    RsCrypto {
        aead: XChaCha20Poly1305::new(&XChaCha20Poly1305Key::from_bytes(KEY)),
        nonce: Nonce192::from_bytes(NONCE),
    }
}

impl<A: AeadWithNonce> Cipher for RsCrypto<A> {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        let tag = self.aead.encrypt_in_place(&self.nonce, aad, data).unwrap();
        tag.as_ref().try_into().unwrap()
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        let tag = A::tag_from_slice(tag).unwrap();
        let verdict = self.aead.decrypt_in_place(&self.nonce, aad, data, &tag);
        verdict.is_ok()
    }
}
