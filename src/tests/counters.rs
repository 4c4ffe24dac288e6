//! The keystreams where whole messages cannot reach: the end of the block counter.

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher, StreamCipherSeek};

use super::aead::seed;
use super::backends;
use crate::backend::{Backend, dispatch};
use crate::keystream::{Keystream, Rounds};
use crate::wipe::run_and_wipe;

/// Ends at each of the last blocks in use, from each distance, so that they pass through every
/// lane of every pass while the spare lanes wrap.
fn last_blocks<B: Backend>(backend: B) {
    let key = [3; 32];
    let nonce = [0xff; 12];
    let seed = seed(Rounds::Twenty, &key, &nonce).unwrap();
    let stride = B::Keystream::STRIDE;
    // A message in memory cannot be longer than a `usize` counts.
    let ends = [1 << 31, u32::MAX.into()].map(|blocks: u64| 64 * (blocks - 1));
    for end in ends.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX & !63)) {
        for length in (0..=70).map(|back| end - 64 * back - back % 2) {
            for strides in 0..4 {
                let position = (length / stride - strides) * stride;
                let mut block_0 = [0; 64];
                let mut expected = std::vec![0; length - position];
                let mut oracle = ChaCha20::new(&key.into(), &nonce.into());
                oracle.apply_keystream(&mut block_0);
                oracle.seek(64 + position as u64);
                oracle.apply_keystream(&mut expected);

                let mut output = std::vec![0; expected.len()];
                run_and_wipe(backend, |frames| {
                    let mut keystream = B::Keystream::new(frames, &seed);
                    assert_eq!(*keystream.start(frames, length), block_0);
                    keystream.seek(position);
                    // An odd count starts with a slice that displaces the tail.
                    let (head, rest) = output.split_at_mut(strides % 2);
                    keystream.apply(frames, head.into());
                    keystream.apply(frames, rest.into());
                });
                assert!(output == expected, "{}, {position} of {length}", B::NAME);
            }
        }
    }
}

#[test]
fn counters_near_the_top() {
    for &selected in backends() {
        dispatch!(selected, backend => last_blocks(backend));
    }
}
