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
fn last_blocks<V: Quads>(cpu: V::Cpu) {
    let (key, nonce) = ([3; 32], [0xff; 12]);
    for end in [1 << 31, u32::MAX] {
        for length in (0..=70).map(|back| 64 * (end as usize - 1 - back) - back % 2) {
            for batches in 0..4 {
                let position = (length / (16 * V::BYTES) - batches) * 16 * V::BYTES;
                let (mut block_0, mut expected) = ([0; 64], std::vec![0; length - position]);
                let mut oracle = ChaCha20::new(&key.into(), &nonce.into());
                oracle.apply_keystream(&mut block_0);
                oracle.seek(64 + position);
                oracle.apply_keystream(&mut expected);

                let mut output = std::vec![0; expected.len()];
                cpu.enter(
                    #[inline(always)]
                    || {
                        let seed = seed(Rounds::Twenty, &key, &nonce).unwrap();
                        let buffer = &mut [0; 1024];
                        let mut cursor = Cursor::<V, false>::new(cpu, &seed, buffer);
                        assert_eq!(*cursor.start(length), block_0);
                        cursor.seek(position);
                        // An odd count starts with a slice that displaces the tail.
                        let (head, rest) = output.split_at_mut(batches % 2);
                        cursor.apply(head.into());
                        cursor.apply(rest.into());
                    },
                );
                assert!(
                    output == expected,
                    "{} quads, {position} of {length}",
                    V::QUADS
                );
            }
        }
    }
}

#[test]
fn counters_near_the_top() {
    for &backend in backends() {
        match backend {
            Selected::Avx2(cpu) => last_blocks::<Quads256<_>>(cpu),
            Selected::Avx512(cpu) => last_blocks::<Quads512>(cpu),
            // The others use the oracle itself, which must hand out the last block in use.
            Selected::Portable | Selected::Maax(_) => {
                let mut oracle = ChaCha20::new(&[3; 32].into(), &[0; 12].into());
                oracle.seek(64 + ((1u64 << 38) - 128) - 64);
                assert!(oracle.try_apply_keystream(&mut [0; 64]).is_ok());
            }
        }
    }
}
