//! The specification, word for word, in big integers: slow, and not constant-time.
//!
//! It shares no code with the library. The fuzz targets use it too.

use std::vec::Vec;

use chacha20::cipher::{KeyIvInit, StreamCipher};
use chacha20::{ChaCha8, ChaCha12, ChaCha20, XChaCha8, XChaCha12, XChaCha20};
use num_bigint::BigUint;

pub struct Field {
    pub p: BigUint,
    pub block_bytes: usize,
    /// The width of the key and of the digest.
    bits: u32,
}

impl Field {
    /// 2^130 − 5 for 16-byte blocks, and 2^127 − 1 for 15-byte blocks.
    pub fn with_block(block_bytes: usize) -> Self {
        let (exponent, offset, bits) = if block_bytes == 16 {
            (130, 5u8, 128)
        } else {
            (127, 1, 126)
        };
        Self {
            p: (BigUint::from(1u8) << exponent) - offset,
            block_bytes,
            bits,
        }
    }

    fn truncate(&self, value: BigUint) -> BigUint {
        value % (BigUint::from(1u8) << self.bits)
    }

    pub fn digest(&self, value: BigUint) -> [u8; 16] {
        u128::try_from(self.truncate(value % &self.p))
            .unwrap()
            .to_le_bytes()
    }

    fn brw(&self, x: &BigUint, m: &[BigUint]) -> BigUint {
        let value = match m {
            [] => BigUint::ZERO,
            [a] => a.clone(),
            [a, b] => a * x + b,
            [a, b, c] => (x + a) * (x * x + b) + c,
            _ => {
                let k = 1 << m.len().ilog2();
                self.brw(x, &m[..k - 1]) * (self.power(x, k) + &m[k - 1]) + self.brw(x, &m[k..])
            }
        };
        value % &self.p
    }

    /// `exponent` is a power of two.
    fn power(&self, x: &BigUint, exponent: usize) -> BigUint {
        (0..exponent.ilog2()).fold(x.clone(), |power, _| &power * &power % &self.p)
    }

    pub fn dec_brw_hash(&self, streams: usize, key: &[u8], data: &[u8]) -> [u8; 16] {
        let x = self.truncate(BigUint::from_bytes_le(key));
        let mut m: Vec<_> = data
            .chunks(self.block_bytes)
            .map(BigUint::from_bytes_le)
            .collect();
        let rows = m.len().div_ceil(streams);
        m.resize(rows * streams, BigUint::ZERO);
        let gamma = self.power(&x, (rows + 1).next_power_of_two());
        let q = (0..streams).fold(BigUint::ZERO, |q, stream| {
            let blocks: Vec<_> = m.iter().skip(stream).step_by(streams).cloned().collect();
            q * &gamma + self.brw(&x, &blocks)
        });
        self.digest(&x * (&x * q + 8 * data.len() as u64))
    }

    #[cfg(feature = "hazmat")]
    pub fn poly_hash(&self, key: &[u8], data: &[u8]) -> [u8; 16] {
        let x = self.truncate(BigUint::from_bytes_le(key));
        self.digest(
            data.chunks(self.block_bytes)
                .fold(BigUint::ZERO, |h, block| {
                    (h + BigUint::from_bytes_le(&[block, &[1]].concat())) * &x % &self.p
                }),
        )
    }
}

/// The `chacha20` crate's keystream from block 0 on.
pub fn keystream(rounds: usize, key: &[u8], nonce: &[u8], length: usize) -> Vec<u8> {
    fn run<C: KeyIvInit + StreamCipher>(key: &[u8], nonce: &[u8], length: usize) -> Vec<u8> {
        let mut stream = std::vec![0; length];
        C::new_from_slices(key, nonce)
            .unwrap()
            .apply_keystream(&mut stream);
        stream
    }
    let run = match (rounds, nonce.len()) {
        (20, 12) => run::<ChaCha20>,
        (12, 12) => run::<ChaCha12>,
        (8, 12) => run::<ChaCha8>,
        (20, 24) => run::<XChaCha20>,
        (12, 24) => run::<XChaCha12>,
        (8, 24) => run::<XChaCha8>,
        other => panic!("no such cipher: {other:?}"),
    };
    run(key, nonce, length)
}

/// The ciphertext and the tag.
pub fn seal(
    rounds: usize,
    key: &[u8],
    nonce: &[u8],
    aad: &[u8],
    plaintext: &[u8],
) -> (Vec<u8>, [u8; 16]) {
    let stream = keystream(rounds, key, nonce, 64 + plaintext.len());
    let ciphertext: Vec<u8> = plaintext
        .iter()
        .zip(&stream[64..])
        .map(|(a, b)| a ^ b)
        .collect();
    let mut hashed = Vec::new();
    for part in [aad, &ciphertext] {
        hashed.extend(part);
        hashed.resize(hashed.len().next_multiple_of(16), 0);
    }
    for part in [aad, &ciphertext] {
        hashed.extend((part.len() as u64).to_le_bytes());
    }
    let digest = Field::with_block(16).dec_brw_hash(4, &stream[32..48], &hashed);
    let mask = u128::from_le_bytes(stream[48..64].try_into().unwrap());
    (
        ciphertext,
        u128::from_le_bytes(digest).wrapping_add(mask).to_le_bytes(),
    )
}
