//! 4-decBRWHash1305 of a few KiB, with the code that hashes the AEAD's packets.

use super::Prime;
use super::brw::KeyForm;
use crate::backend::Backend;
use crate::field::lanes::Lanes;
use crate::field::modulus::P1305;
use crate::hash::flat::{self, ROW_BYTES, Row, Scattered};
use crate::hash::powers::key_element;
use crate::wipe::enter;

pub const MOST_BYTES: usize = flat::MOST_ROWS * ROW_BYTES;

/// Whether [`digest`] computes this hash on this back end.
pub const fn serves<B: Backend, P: Prime>(streams: usize) -> bool {
    B::PACKET_PATH && P::BLOCK == 16 && streams == 4
}

/// A slice's whole rows, and a zero-filled copy of the rest.
struct Padded<'a> {
    whole: &'a [Row],
    rest: Row,
    length: usize,
}

impl Scattered for Padded<'_> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &Row {
        match self.whole.get(index) {
            Some(row) => row,
            None if index == self.whole.len() => &self.rest,
            None => &[0; ROW_BYTES],
        }
    }
}

/// Of a prepared key it takes only τ, as the squarings run beside the vectors.
#[inline(always)]
pub fn digest<B: Backend, P: Prime>(backend: B, key: KeyForm<'_, P>, data: &[u8]) -> u128 {
    enter(
        backend,
        #[inline(always)]
        move |_| {
            let scalar = backend.scalar::<P1305>();
            let tau = match key {
                KeyForm::Bytes(key) => key_element::<P1305>(key),
                KeyForm::Prepared(key) => scalar.first(scalar.restore(&key.squares(scalar)[0])),
            };
            let (whole, rest) = data.as_chunks();
            let string = &mut Padded {
                whole,
                rest: [0; ROW_BYTES],
                length: data.len(),
            };
            backend.copy(rest, &mut string.rest);
            flat::digest(backend, &tau, string)
        },
    )
}
