//! Arbitrary bytes as a message: refused, with no panic, and the buffer as it was.

#![no_main]

use aead::{AeadInOut, Error, KeyInit};
use fuzz::each_backend;

libfuzzer_sys::fuzz_target!(init: fuzz::report_backends(), |bytes: &[u8]| {
    let aad_length = bytes.first().map_or(0, |&byte| usize::from(byte) * bytes.len() / 256);
    let (aad, message) = bytes.split_at(aad_length);
    let key = &[7; 32].into();
    let mut buffer = message.to_vec();
    each_backend!(library => {
        let long = library::XChaCha20DecBrw1305::new(key);
        let short = library::ChaCha20DecBrw1305::new(key);
        assert_eq!(long.decrypt_in_place(&[1; 24].into(), aad, &mut buffer), Err(Error));
        assert_eq!(short.decrypt_in_place(&[1; 12].into(), aad, &mut buffer), Err(Error));
        assert!(buffer == message);
        if let Some((body, tag)) = message.split_last_chunk::<16>() {
            assert_eq!(long.retag_from_poly1305(&[1; 24].into(), aad, body, tag.into()), Err(Error));
        }
    });
});
