//! Four 32-bit words in general registers. Moving words within a quad costs nothing.

use super::word_at;
use crate::arch::Cpu;
use crate::arch::quads::Quads;
use crate::unroll::{array, unroll};

#[derive(Clone, Copy)]
pub struct Quad<C>([u32; 4], C);

impl<C: Cpu> Quads for Quad<C> {
    type Cpu = C;
    const QUADS: usize = 1;

    #[inline(always)]
    fn splat(cpu: C, word: u32) -> Self {
        Self([word; 4], cpu)
    }

    #[inline(always)]
    fn splat_quad(cpu: C, quad: &[u32; 4]) -> Self {
        Self(*quad, cpu)
    }

    #[inline(always)]
    fn from_words(cpu: C, words: &[u32; 16]) -> Self {
        Self(array!(i in [0 1 2 3] => words[i]), cpu)
    }

    #[inline(always)]
    fn first_quad(self) -> [u32; 4] {
        self.0
    }

    #[inline(always)]
    fn load(cpu: C, bytes: &[u8]) -> Self {
        let bytes = &bytes[..16];
        Self(array!(i in [0 1 2 3] => word_at(bytes, 4 * i)), cpu)
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        let words = bytes[..16].as_chunks_mut().0;
        unroll!(i in [0 1 2 3] {
            words[i] = self.0[i].to_le_bytes();
        });
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sums = array!(i in [0 1 2 3] => self.0[i].wrapping_add(other.0[i]));
        Self(sums, self.1)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(array!(i in [0 1 2 3] => self.0[i] ^ other.0[i]), self.1)
    }

    #[inline(always)]
    fn mix<const LEFT: i32>(
        mut sum: Self,
        addend: Self,
        mut rotated: Self,
        _: bool,
    ) -> (Self, Self) {
        unroll!(i in [0 1 2 3] {
            sum.0[i] = sum.1.keep_scalar(sum.0[i].wrapping_add(addend.0[i]));
            rotated.0[i] = (rotated.0[i] ^ sum.0[i]).rotate_left(LEFT as u32);
        });
        (sum, rotated)
    }

    #[inline(always)]
    fn rotate_words<const BY: usize>(self) -> Self {
        Self(array!(i in [0 1 2 3] => self.0[(i + BY) % 4]), self.1)
    }

    #[inline(always)]
    fn transpose_words(rows: [Self; 4]) -> [Self; 4] {
        array!(i in [0 1 2 3] => Self(array!(j in [0 1 2 3] => rows[j].0[i]), rows[i].1))
    }
}
