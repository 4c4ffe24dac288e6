//! The shape of a tree, and the memory that it needs.
//!
//! A *group* is 4 rows. Group number g (from 1) ends with the row that multiplies a complete left
//! subtree. That product waits in `pending[level]`, where `level` counts the trailing zeros of g,
//! until a larger subtree takes it in. So after g groups, the set bits of g say which levels are
//! occupied, and a stream's BRW is their sum plus the BRW of the last rows.

use crate::field::lanes::Packed;
use crate::field::modulus::Modulus;

pub const GROUP_ROWS: usize = 4;
/// The most rows that go in at once: a *chunk*.
pub const CHUNK_ROWS: usize = 32;

/// One waiting product for each of the `C` streams.
pub type Level<const C: usize> = [Packed; C];

/// The rows that `length` bytes occupy.
#[inline(always)]
pub fn row_count<P: Modulus, const C: usize>(length: u64) -> u64 {
    length.div_ceil((C * P::BLOCK) as u64)
}

/// How many of τ, τ², τ⁴, … a tree needs. The last is γ.
#[inline(always)]
pub const fn powers_for(rows: u64) -> usize {
    (rows | 1).ilog2() as usize + 2
}

/// How many levels a tree can occupy.
#[inline(always)]
pub const fn levels_for(rows: u64) -> usize {
    powers_for(rows).saturating_sub(3)
}

/// Whole groups of rows, of which the first row may lie apart from the others.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub first_row: &'a [u8],
    pub others: &'a [u8],
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn contiguous(bytes: &'a [u8], row_bytes: usize) -> Self {
        let (first_row, others) = bytes.split_at(row_bytes.min(bytes.len()));
        Self { first_row, others }
    }

    /// Splits `rows` rows off, if they are there and `groups` so far leave them aligned.
    #[inline(always)]
    pub fn take(&mut self, rows: usize, row_bytes: usize, groups: u64) -> Option<Self> {
        if !groups.is_multiple_of((rows / GROUP_ROWS) as u64) {
            return None;
        }
        let (others, rest) = self.others.split_at_checked((rows - 1) * row_bytes)?;
        let first_row = self.first_row;
        *self = Self::contiguous(rest, row_bytes);
        Some(Self { first_row, others })
    }
}
