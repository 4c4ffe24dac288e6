//! Every cipher and call on every back end, against big integers and the `chacha20` crate.

#![no_main]

use aead::inout::InOutBuf;
use aead::{AeadInOut, KeyInit};
use arbitrary::Arbitrary;
use fuzz::{Bytes, Cuts, each_backend, reference};

#[derive(Arbitrary, Debug)]
struct Input {
    cipher: u8,
    offset: u8,
    key: [u8; 32],
    nonce: [u8; 24],
    plaintext: Bytes,
    cuts: Cuts,
    aad: Bytes,
}

macro_rules! compare {
    ($input:ident, $cipher:ident, $rounds:literal, $nonce_bytes:literal) => {{
        let nonce = &$input.nonce[..$nonce_bytes];
        let aad = $input.aad.expand();
        let plaintext = $input.plaintext.expand();
        let (ciphertext, tag) = reference::seal($rounds, &$input.key, nonce, &aad, &plaintext);
        let nonce = nonce.try_into().unwrap();
        let tag = tag.into();
        let offset = usize::from($input.offset % 64);
        let mut buffer = vec![0; offset + plaintext.len()];
        let mut aad_copy = aad.clone();
        let buffer = &mut buffer[offset..];
        let aad_parts: Vec<&[u8]> = $input.cuts.apply(&mut aad_copy).into_iter().map(|part| &*part).collect();
        each_backend!(library => {
            let cipher = library::$cipher::new(&$input.key.into());
            assert_eq!(cipher.encrypt_inout_detached(nonce, &aad, InOutBuf::new(&plaintext, buffer).unwrap()), Ok(tag));
            assert!(*buffer == ciphertext);
            cipher.verify(nonce, &aad, buffer, &tag).unwrap();
            cipher.decrypt_vectored(nonce, &aad_parts, &mut $input.cuts.apply(buffer), &tag).unwrap();
            assert!(*buffer == plaintext);
            assert_eq!(cipher.encrypt_vectored(nonce, &aad_parts, &mut $input.cuts.apply(buffer)), Ok(tag));
            assert!(*buffer == ciphertext);
            cipher.decrypt_inout_detached(nonce, &aad, buffer.into(), &tag).unwrap();
            assert!(*buffer == plaintext);
        });
    }};
}

libfuzzer_sys::fuzz_target!(init: fuzz::report_backends(), |input: Input| match input.cipher % 6 {
    0 => compare!(input, XChaCha20DecBrw1305, 20, 24),
    1 => compare!(input, ChaCha20DecBrw1305, 20, 12),
    2 => compare!(input, XChaCha12DecBrw1305, 12, 24),
    3 => compare!(input, ChaCha12DecBrw1305, 12, 12),
    4 => compare!(input, XChaCha8DecBrw1305, 8, 24),
    _ => compare!(input, ChaCha8DecBrw1305, 8, 12),
});
