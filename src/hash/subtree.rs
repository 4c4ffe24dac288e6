//! BRW of 3, 7 and 15 rows, as straight-line code.

use crate::backend::lanes::Lanes;

/// Rows of a message, as some lanes see them.
#[derive(Clone, Copy)]
pub struct Rows<'a, L> {
    pub lanes: L,
    /// Starts at the first of these lanes' blocks in row 0.
    pub bytes: &'a [u8],
    pub row_bytes: usize,
}

impl<L: Lanes> Rows<'_, L> {
    #[inline(always)]
    pub fn skip(self, rows: usize) -> Self {
        Self {
            bytes: &self.bytes[rows * self.row_bytes..],
            ..self
        }
    }

    #[inline(always)]
    pub fn row(self, index: usize) -> L::Element {
        self.lanes.load(self.skip(index).bytes)
    }

    /// `left * (power + row) + right`: the step by which every BRW tree grows.
    #[inline(always)]
    pub fn join(self, left: L::Element, power: L::Element, row: usize, right: L::Sum) -> L::Sum {
        self.lanes
            .mul_add(left, self.lanes.add(power, self.row(row)), right)
    }

    /// `powers[i]` is τ^(2^i), here and below.
    #[inline(always)]
    pub fn brw_3(self, powers: &[L::Element]) -> L::Sum {
        let left = self.lanes.add(powers[0], self.row(0));
        let right = self.lanes.add(powers[1], self.row(1));
        self.lanes.mul_add_blocks(left, right, self.skip(2).bytes)
    }

    #[inline(always)]
    fn brw_7(self, powers: &[L::Element]) -> L::Sum {
        let left = self.lanes.reduce(self.brw_3(powers));
        self.join(left, powers[2], 3, self.skip(4).brw_3(powers))
    }

    #[inline(always)]
    pub fn brw_15(self, powers: &[L::Element]) -> L::Sum {
        let left = self.lanes.reduce(self.brw_7(powers));
        self.join(left, powers[3], 7, self.skip(8).brw_7(powers))
    }
}
