//! Starts each kind of chunked message under two keys, and requires the same bytes to be left in
//! the vector registers, but for the header's. The library's `tests/memory.rs` looks at the stack.

use std::hint::black_box;
use std::io;
use std::iter::zip;

use leak_checks::registers::Registers;
use leak_checks::{announce, random_array};
use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::chunked::{self, HEADER_LEN, Opener, OrderedOpener, Reader, Writer};

type Header = [u8; HEADER_LEN];

/// It is given a header that fits the key, and may put another in its place.
type Call = fn(&Key, &mut Header);

/// The header is refused under this one.
const OTHER_CONTEXT: &[u8] = b"other";

const CALLS: &[(&str, Call)] = &[
    ("Reader::new, refused", |key, header| {
        assert!(Reader::new(key, OTHER_CONTEXT, &header[..]).is_err());
    }),
    ("Reader::open, refused", |key, header| {
        assert!(Reader::open(key, OTHER_CONTEXT, &header[..]).is_err());
    }),
    ("Reader::open", |key, header| {
        black_box(&Reader::open(key, b"", &header[..]).unwrap());
    }),
    ("decrypt, refused", |key, header| {
        assert!(chunked::decrypt(key, OTHER_CONTEXT, header).is_err());
    }),
    ("decrypt, with no chunk", |key, header| {
        assert!(chunked::decrypt(key, b"", header).is_err());
    }),
    ("Opener::new, refused", |key, header| {
        assert!(Opener::new(key, OTHER_CONTEXT, header).is_err());
    }),
    ("Opener::new", |key, header| {
        assert!(black_box(&Opener::new(key, b"", header)).is_ok());
    }),
    ("OrderedOpener::new", |key, header| {
        assert!(black_box(&OrderedOpener::new(key, b"", header)).is_ok());
    }),
    ("Writer::new", |key, header| {
        black_box(&Writer::new(key, b"", &mut header[..]).unwrap());
    }),
    ("tokio::Reader::open", |key, _| {
        black_box(&chunked::tokio::Reader::open(key, b"", &[][..]));
    }),
];

/// How many bytes of the registers depend on the key.
fn leaked_bytes(call: Call) -> usize {
    let mut registers = Box::new(Registers([0; 4096]));
    let mut key = Key::default();
    let mut header = [0; HEADER_LEN];
    let mut left = [[0; 4096]; 3];
    let mut headers = [header; 3];
    // The first run only detects CPU features and warms the allocator.
    for run in 0..3 {
        key.0 = random_array(run as u64);
        drop(Writer::new(&key, b"", io::Cursor::new(&mut header[..])).unwrap());
        registers.0.fill(0);
        registers.clear();
        black_box(call)(&key, &mut header);
        registers.save();
        left[run] = registers.0;
        headers[run] = header;
    }
    let excused: Vec<_> = zip(headers[1], headers[2]).collect();
    zip(left[1], left[2])
        .filter(|pair| pair.0 != pair.1 && !excused.contains(pair))
        .count()
}

fn clears_registers() -> bool {
    let backend = xchacha20decbrw1305::backend();
    let clears = backend.starts_with("avx") || backend == "neon";
    if !clears {
        announce(&format!("chunked: SKIPPED, {backend} clears no registers"));
    }
    clears
}

#[test]
#[cfg_attr(debug_assertions, ignore = "wiping is promised for release builds")]
fn deriving_keys_leaves_none_in_registers() {
    if clears_registers() {
        let leaks = CALLS.iter().map(|&(name, call)| (name, leaked_bytes(call)));
        let leaks: Vec<_> = leaks.filter(|&(_, count)| count > 0).collect();
        assert_eq!(leaks, []);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "wiping is promised for release builds")]
fn a_key_that_was_only_copied_is_found() {
    if clears_registers() {
        assert!(leaked_bytes(|key, _| _ = black_box(&mut key.clone())) >= 16);
    }
}
