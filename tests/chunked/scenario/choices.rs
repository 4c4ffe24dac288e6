//! Decisions, read from a script. When it runs out every choice is 0, which always makes progress.

use std::cell::Cell;

pub struct Choices<'a>(pub Cell<&'a [u8]>);

impl Choices<'_> {
    pub fn bytes(&self, most: usize) -> &[u8] {
        let (taken, rest) = self.0.get().split_at(most.min(self.0.get().len()));
        self.0.set(rest);
        taken
    }

    pub fn below(&self, bound: usize) -> usize {
        let digits = self.bytes(if bound <= 256 { 1 } else { 3 }).iter();
        digits.fold(0, |value, &digit| value << 8 | usize::from(digit)) % bound
    }

    /// At most four units and a little, and often beside a multiple of one.
    pub fn size(&self, unit: usize) -> usize {
        match self.below(4) {
            0 => unit,
            1 => self.below(40),
            2 => (self.below(5) * unit + self.below(35)).saturating_sub(17),
            _ => self.below(4 * unit),
        }
    }
}
