//! The wide kernels where whole messages cannot reach: at the end of the block counter.

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher, StreamCipherSeek};

use super::aead::seed;
use super::backends;
use crate::backend::lanes::Quads;
use crate::backend::x86::quads::{Quads256, Quads512};
use crate::backend::{Backend, Selected};
use crate::keystream::cursor::Cursor;
use crate::keystream::{Keystream, Rounds};

/// Ends at each of the last blocks in use, from each distance, so that they pass through every
/// lane of every form while the spare lanes wrap.
fn last_blocks<V: Quads, const BLOCKS: usize>(cpu: V::Cpu) {
    let (key, nonce) = ([3; 32], [0xff; 12]);
    for blocks in 1..=70 {
        for end in [1 << 31, (1 << 31) + 5, u32::MAX - 1, u32::MAX] {
            let first = end - blocks;
            let mut expected = std::vec![0; 64 * blocks as usize];
            let mut oracle = ChaCha20::new(&key.into(), &nonce.into());
            oracle.seek(64 * u64::from(first));
            oracle.apply_keystream(&mut expected);

            let mut output = std::vec![0; expected.len()];
            let (head, rest) = output.split_at_mut(64);
            cpu.enter(
                #[inline(always)]
                || {
                    let seed = seed(Rounds::Twenty, &key, &nonce).unwrap();
                    let mut cursor = Cursor::<V, BLOCKS>::new(cpu, &seed);
                    cursor.seek(first);
                    head.copy_from_slice(cursor.start(rest.len()));
                    cursor.apply(rest.into());
                },
            );
            assert!(
                output == expected,
                "{} quads, {blocks} blocks from {first}",
                V::QUADS
            );
        }
    }
}

#[test]
fn counters_near_the_top() {
    for &backend in backends() {
        match backend {
            Selected::Avx2(cpu) => last_blocks::<Quads256, 8>(cpu),
            Selected::Avx512(cpu) => last_blocks::<Quads512, 16>(cpu),
            // The others use the oracle itself, which must hand out the last block in use.
            Selected::Portable(_) | Selected::Maax(_) => {
                let mut oracle = ChaCha20::new(&[3; 32].into(), &[0; 12].into());
                oracle.seek(64 + ((1u64 << 38) - 128) - 64);
                assert!(oracle.try_apply_keystream(&mut [0; 64]).is_ok());
            }
        }
    }
}
