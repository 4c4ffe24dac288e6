//! A stream written, damaged, read and searched over failing I/O, against a byte-by-byte oracle.

#![no_main]

#[path = "../../tests/chunked/scenario.rs"]
mod scenario;

use xchacha20decbrw1305::chunked::{Reader, decrypt};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(decrypt(&scenario::KEY, b"", bytes).is_err());
    assert!(Reader::new(&scenario::KEY, b"", bytes).is_err());
    scenario::run(bytes);
});
