//! The whole family on every back end, in each form, against big integers.

#![no_main]

use arbitrary::Arbitrary;
use fuzz::reference::Field;
use fuzz::{Bytes, Cuts, each_backend};

#[derive(Arbitrary, Debug)]
struct Input {
    hash: u8,
    /// Inverted, so that short input gives a key of ones.
    key: [u8; 16],
    message: Bytes,
    cuts: Cuts,
}

macro_rules! compare {
    ($input:ident, $hash:ty, $block_bytes:literal, $reference:ident($($streams:literal)?)) => {{
        let key = &$input.key.map(|byte| !byte);
        let mut message = $input.message.expand();
        let expected = Field::with_block($block_bytes).$reference($($streams,)? key, &message);
        each_backend!(library => {
            use library::hazmat::*;
            assert_eq!(<$hash>::hash(key, &message), expected);
            assert_eq!(<$hash>::hash_prepared(&PreparedKey::new(key), &message), expected);
            let mut hasher = <$hash>::with_key(key);
            for part in $input.cuts.apply(&mut message) {
                hasher.update_bytes(part).unwrap();
            }
            assert_eq!(hasher.digest(), expected);
        });
    }};
}

libfuzzer_sys::fuzz_target!(init: fuzz::report_backends(), |input: Input| match input.hash % 9 {
    0 => compare!(input, DecBrwHash1271, 15, dec_brw_hash(4)),
    1 => compare!(input, BrwHash1305, 16, dec_brw_hash(1)),
    2 => compare!(input, BrwHash1271, 15, dec_brw_hash(1)),
    3 => compare!(input, PolyHash1305, 16, poly_hash()),
    4 => compare!(input, PolyHash1271, 15, poly_hash()),
    5 => compare!(input, DecBrwHash<P1305, 5>, 16, dec_brw_hash(5)),
    _ => compare!(input, DecBrwHash1305, 16, dec_brw_hash(4)),
});
