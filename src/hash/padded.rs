//! One slice as the rows that [`flat`](super::flat) hashes.

use super::flat::{ROW_BYTES, Row, Scattered};
use crate::arch::Cpu;

/// A slice's whole rows, and a zero-filled copy of the rest.
pub struct Padded<'a> {
    whole: &'a [Row],
    rest: Row,
    length: usize,
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn new(cpu: impl Cpu, data: &'a [u8]) -> Self {
        let (whole, rest) = data.as_chunks();
        let mut padded = Self {
            whole,
            rest: [0; ROW_BYTES],
            length: data.len(),
        };
        cpu.copy(rest, &mut padded.rest);
        padded
    }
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
