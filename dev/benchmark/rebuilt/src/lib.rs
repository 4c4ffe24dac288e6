//! RustCrypto's crates, or this one, as a shared library, so that the benchmark can load them as
//! built with other flags or from another commit. One compiler builds both sides, so the Rust
//! calling convention serves.

use aead::consts::{U16, U32};
use aead::{AeadInOut, KeyInit, Nonce};
#[cfg(not(feature = "this-crate"))]
use chacha20poly1305::{ChaCha20Poly1305 as Short, XChaCha20Poly1305 as Extended};
#[cfg(feature = "this-crate")]
use xchacha20decbrw1305::{ChaCha20DecBrw1305 as Short, XChaCha20DecBrw1305 as Extended};

mod interface;

use interface::{Calls, Keyed};

#[unsafe(no_mangle)]
pub static KEYED: Keyed = |key, nonce| match nonce.len() {
    24 => calls::<Extended>(key, nonce),
    _ => calls::<Short>(key, nonce),
};

fn calls<A>(key: &[u8; 32], nonce: &[u8]) -> Calls
where
    A: AeadInOut<TagSize = U16> + KeyInit<KeySize = U32> + 'static,
{
    let cipher = &*Box::leak(Box::new(A::new(key.into())));
    let nonce = &*Box::leak(Box::new(Nonce::<A>::try_from(nonce).unwrap()));
    Calls {
        seal: Box::new(move |aad, data| {
            let tag = cipher.encrypt_inout_detached(nonce, aad, data.into());
            tag.unwrap().into()
        }),
        open: Box::new(move |aad, data, tag| {
            let verdict = cipher.decrypt_inout_detached(nonce, aad, data.into(), tag.into());
            verdict.is_ok()
        }),
    }
}

#[cfg(feature = "this-crate")]
#[unsafe(no_mangle)]
pub fn backend() -> &'static str {
    xchacha20decbrw1305::backend()
}

#[cfg(feature = "rustcrypto")]
#[unsafe(no_mangle)]
pub fn poly1305(key: &[u8; 32], data: &[u8]) -> [u8; 16] {
    poly1305::Poly1305::new(key.into())
        .compute_unpadded(data)
        .into()
}
