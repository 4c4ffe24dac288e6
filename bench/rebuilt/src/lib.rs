//! RustCrypto's crates as a shared library, so that the benchmark can load them as built with
//! other compiler flags. One compiler builds both sides, so the Rust calling convention serves.

use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};

#[unsafe(no_mangle)]
pub fn seal(key: &[u8; 32], nonce: &[u8; 24], aad: &[u8], data: &mut [u8]) -> [u8; 16] {
    let cipher = XChaCha20Poly1305::new(key.into());
    cipher
        .encrypt_inout_detached(nonce.into(), aad, data.into())
        .unwrap()
        .into()
}

#[unsafe(no_mangle)]
pub fn open(key: &[u8; 32], nonce: &[u8; 24], aad: &[u8], data: &mut [u8], tag: &[u8; 16]) -> bool {
    let cipher = XChaCha20Poly1305::new(key.into());
    cipher
        .decrypt_inout_detached(nonce.into(), aad, data.into(), tag.into())
        .is_ok()
}

#[unsafe(no_mangle)]
pub fn poly1305(key: &[u8; 32], data: &[u8]) -> [u8; 16] {
    poly1305::Poly1305::new(key.into())
        .compute_unpadded(data)
        .into()
}
