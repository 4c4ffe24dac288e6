//! A message sealed, damaged and opened in every way there is, against a byte-by-byte oracle.

#![no_main]

#[path = "../../tests/chunked/scenario/mod.rs"]
mod scenario;

use xchacha20decbrw1305::chunked::{Reader, decrypt};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(decrypt(&scenario::KEY, b"", bytes).is_err());
    assert!(Reader::open(&scenario::KEY, b"", bytes).is_err());
    scenario::run(bytes);
});
