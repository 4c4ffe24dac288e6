//! The shape of a tree: which levels a group touches, and the memory that it all needs.

use crate::field::lanes::Packed;
use crate::field::modulus::Modulus;

pub const GROUP_ROWS: usize = 4;
/// The most rows that go in at once: a *span*.
pub const SPAN_ROWS: usize = 32;

/// One waiting product for each of the `C` streams.
pub type Level<const C: usize> = [Packed; C];

/// The rows that `length` bytes occupy.
#[inline(always)]
pub fn row_count<P: Modulus, const C: usize>(length: u64) -> u64 {
    length.div_ceil((C * P::BLOCK) as u64)
}

/// Counts the groups that a tree has taken. Bit i is set when a subtree waits at level i.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Groups(pub u64);

impl Groups {
    /// Where the next `count` groups will wait: the lowest level that is free and large enough.
    /// They take in all that wait below it. `count` is a power of two that divides `self`.
    #[inline(always)]
    pub fn level_for(self, count: usize) -> usize {
        self.plus(count).lowest_level()
    }

    #[inline(always)]
    pub fn plus(self, count: usize) -> Self {
        Self(self.0 + count as u64)
    }

    /// The subtrees that the next group leaves waiting.
    #[inline(always)]
    pub fn untouched_by_next(self) -> Self {
        Self(self.0 & (self.0 + 1))
    }

    /// The level of the latest subtree, which is the smallest.
    #[inline(always)]
    pub fn lowest_level(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// The groups before the latest subtree.
    #[inline(always)]
    pub fn without_lowest_level(self) -> Self {
        Self(self.0 & (self.0 - 1))
    }

    /// The levels at which subtrees wait.
    #[inline(always)]
    pub fn levels(mut self) -> impl Iterator<Item = usize> {
        core::iter::from_fn(move || {
            let level = (self.0 != 0).then(|| self.lowest_level())?;
            self = self.without_lowest_level();
            Some(level)
        })
    }

    #[inline(always)]
    pub fn rows(self) -> usize {
        self.0 as usize * GROUP_ROWS
    }
}

/// The power that raises a subtree to `level`: τ⁴ for one group, τ⁸ for two, and so on.
#[inline(always)]
pub const fn raising_power(level: usize) -> usize {
    level + 2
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
    pub fn take(&mut self, rows: usize, row_bytes: usize, groups: Groups) -> Option<Self> {
        if !groups.0.is_multiple_of((rows / GROUP_ROWS) as u64) {
            return None;
        }
        let (others, rest) = self.others.split_at_checked((rows - 1) * row_bytes)?;
        let first_row = self.first_row;
        *self = Self::contiguous(rest, row_bytes);
        Some(Self { first_row, others })
    }
}
