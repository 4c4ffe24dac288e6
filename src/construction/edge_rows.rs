//! The hashed string as rows, of which only the first and the last two are copied.

use super::layout::Lengths;
use crate::arch::Cpu;
use crate::hash::flat::{ROW_BYTES, Row, Scattered};

/// Whether A ends in the first row, and C is long enough to copy a row from each of its ends.
#[inline(always)]
pub fn can_join(lengths: Lengths) -> bool {
    lengths.aad() <= ROW_BYTES as u64 && lengths.message_in_memory() >= ROW_BYTES
}

/// The row where A meets C, a spare one, and the two where C meets the lengths.
///
/// The spare row takes the excess, so that both copies from C have a constant size.
#[repr(align(32))]
pub struct EdgeRows([Row; 4]);

pub struct Joined<'a> {
    first: &'a Row,
    middle: &'a [Row],
    last: &'a [Row],
    length: usize,
}

impl EdgeRows {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[0; ROW_BYTES]; 4])
    }

    /// For lengths that [`can_join`] accepts.
    #[inline(always)]
    pub fn join<'a>(&'a mut self, cpu: impl Cpu, aad: &[u8], ciphertext: &'a [u8]) -> Joined<'a> {
        let lengths = Lengths::of_checked(aad, ciphertext);
        let start = lengths.message_offset() as usize;
        let past_whole_rows = (start + ciphertext.len()) % ROW_BYTES;
        let head = &ciphertext[..ROW_BYTES];
        let tail = &ciphertext[ciphertext.len() - ROW_BYTES..];

        let bytes = self.0.as_flattened_mut();
        cpu.copy(aad, &mut bytes[..ROW_BYTES]);
        bytes[start..][..ROW_BYTES].copy_from_slice(head);
        bytes[ROW_BYTES + past_whole_rows..][..ROW_BYTES].copy_from_slice(tail);
        let lengths_at = 2 * ROW_BYTES + past_whole_rows.next_multiple_of(16);
        bytes[lengths_at..][..16].copy_from_slice(&lengths.block());
        Joined {
            first: &self.0[0],
            middle: ciphertext[ROW_BYTES - start..].as_chunks().0,
            last: &self.0[2..],
            length: lengths.hashed() as usize,
        }
    }
}

impl Scattered for Joined<'_> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &Row {
        let Some(index) = index.checked_sub(1) else {
            return self.first;
        };
        match self.middle.get(index) {
            Some(row) => row,
            None => {
                let last = self.last.get(index - self.middle.len());
                last.unwrap_or(&[0; ROW_BYTES])
            }
        }
    }
}
