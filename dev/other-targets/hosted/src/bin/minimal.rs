//! The least that a user's program does, for its size and its build time.

#[cfg(not(feature = "ours"))]
use chacha20poly1305::{Key, KeyInit, XChaCha20Poly1305 as Cipher, XNonce, aead};
#[cfg(feature = "ours")]
use xchacha20decbrw1305::{Key, KeyInit, XChaCha20DecBrw1305 as Cipher, XNonce, aead};

use aead::{Aead, Generate};

fn main() {
    let message = std::hint::black_box(&b"hello"[..]);
    let cipher = Cipher::new(&Key::generate());
    let nonce = XNonce::generate();
    let sealed = cipher.encrypt(&nonce, message).unwrap();
    assert_eq!(cipher.decrypt(&nonce, &sealed[..]).unwrap(), message);
}
