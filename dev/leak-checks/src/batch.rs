//! Batches, behind one interface, and the shapes that between them take every path.

use std::iter::zip;

use crate::random_bytes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Seal,
    Open,
}

pub struct Part<'a> {
    /// A cipher takes as many bytes from the front as it needs.
    pub nonce: [u8; 24],
    pub aad: &'a [u8],
    pub buffer: &'a mut [u8],
    /// Whether the latest call gave its plaintext.
    pub is_open: bool,
}

/// It keeps its key and its list of messages at fixed addresses, and allocates nothing.
pub trait Batcher: Send {
    fn set_key(&mut self, key: &[u8; 32]);
    fn run(&mut self, direction: Direction, parts: &mut [Part<'_>]) -> bool;
}

/// The lengths of each message's associated data and plaintext.
pub type Shape = Vec<(usize, usize)>;

/// One pass and two; full tables and idle lanes; each count of rows; windows; single calls.
pub fn shapes() -> Vec<Shape> {
    let mut shapes = vec![
        vec![(13, 64)],
        vec![(0, 0); 5],
        vec![(13, 16); 4],
        (0..70).map(|i| (i % 20, i * 37 % 200)).collect(),
        (0..40).map(|i| (13, [30, 2000][i / 39])).collect(),
    ];
    // The short messages make the lanes worth while on back ends where the others gain little.
    shapes.extend((2..=15).map(|rows| {
        let lengths = [64 * rows - 32 - rows, 5];
        (0..24).map(|i| (13, lengths[i % 2])).collect()
    }));
    shapes
}

/// Associated data, and a plaintext with room for its tag, for each message.
pub fn contents(shape: &Shape, seed: u64) -> Vec<(Vec<u8>, Vec<u8>)> {
    let message = |(index, &(aad, length)): (u64, &(usize, usize))| {
        (vec![5; aad], random_bytes(seed << 8 | index, length + 16))
    };
    zip(0.., shape).map(message).collect()
}

pub fn parts(contents: &mut [(Vec<u8>, Vec<u8>)]) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    for (index, (aad, buffer)) in zip(0.., contents) {
        parts.push(Part {
            nonce: [index; 24],
            aad,
            buffer,
            is_open: false,
        });
    }
    parts
}

/// Gives every third message a tag that is unrelated to the right one.
pub fn forge_some(parts: &mut [Part<'_>]) {
    for part in parts.iter_mut().step_by(3) {
        *part.buffer.last_chunk_mut().unwrap() = [9; 16];
    }
}

/// Whether just those that `forge_some` left alone have passed.
pub fn only_forgeries_failed(parts: &[Part<'_>]) -> bool {
    zip(0.., parts).all(|(index, part)| part.is_open == (index % 3 != 0))
}

/// Makes a [`Batcher`] of one of a library's ciphers.
macro_rules! batcher {
    ($library:ident, $cipher:ident, $size:ident) => {{
        use $crate::batch::{Batcher, Direction, Part};
        use $library::batch::Message;

        struct Keyed($cipher, Vec<Message<'static, aead::consts::$size>>);

        impl Batcher for Keyed {
            fn set_key(&mut self, key: &[u8; 32]) {
                self.0 = $cipher::new(key.into());
            }

            fn run(&mut self, direction: Direction, parts: &mut [Part<'_>]) -> bool {
                let mut messages = std::mem::take(&mut self.1);
                let mut verdicts = 0u128;
                for part in &mut *parts {
                    let nonce = aead::array::Array::from_fn(|i| part.nonce[i]);
                    messages.push(Message::new(&nonce, part.aad, part.buffer));
                }
                let result = match direction {
                    Direction::Seal => self.0.encrypt_batch(&mut messages),
                    Direction::Open => self.0.decrypt_batch(&mut messages),
                };
                for (index, message) in messages.drain(..).enumerate() {
                    verdicts |= u128::from(message.plaintext().is_ok()) << index;
                }
                // This keeps the allocation, and ends the borrows.
                self.1 = messages.into_iter().map(|_| unreachable!()).collect();
                for (index, part) in parts.iter_mut().enumerate() {
                    part.is_open = verdicts >> index & 1 == 1;
                }
                result.is_ok()
            }
        }

        Box::new(Keyed(
            $cipher::new(&[0; 32].into()),
            Vec::with_capacity(128),
        ))
    }};
}
