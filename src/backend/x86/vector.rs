//! What a vector back end supplies to ChaCha.

use aead::inout::InOutBuf;

use crate::backend::Backend;

/// A register of `QUADS` groups of four 32-bit words, for ChaCha.
///
/// A value exists only on a CPU that can run its methods: making one takes a `Cpu` token.
pub trait Quads: Copy {
    type Cpu: Backend;
    /// The 256-bit register, which has lower latency for a few blocks.
    type Narrow: Quads<Cpu = Self::Cpu>;
    const QUADS: usize;
    const BYTES: usize = 16 * Self::QUADS;
    /// Whether two 16-register states fit in the register file.
    const HOLDS_TWO_STATES: bool;

    fn splat(cpu: Self::Cpu, word: u32) -> Self;
    fn splat_quad(cpu: Self::Cpu, quad: &[u32; 4]) -> Self;
    /// `word`, and then zeros.
    fn from_word(cpu: Self::Cpu, word: u32) -> Self;
    /// From the first `4 * QUADS` words.
    fn from_words(cpu: Self::Cpu, words: &[u32; 16]) -> Self;
    fn first_quad(self) -> [u32; 4];
    fn load(cpu: Self::Cpu, bytes: &[u8]) -> Self;
    fn store(self, bytes: &mut [u8]);
    /// XORs the start of `keystream` into `data`, which is shorter than the register.
    fn xor_partial(cpu: Self::Cpu, keystream: &[u8], data: InOutBuf<'_, '_, u8>);

    fn add(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// A quarter of a quarter round: `sum += addend; rotated = (rotated ^ sum) <<< LEFT`.
    ///
    /// `lone` says that no other work is in flight, so that only latency counts.
    fn mix<const LEFT: i32>(sum: Self, addend: Self, rotated: Self, lone: bool) -> (Self, Self);
    /// Word i of each quad becomes what word `(i + BY) % 4` was.
    fn rotate_words<const BY: usize>(self) -> Self;
    /// Transposes the 4 × 4 words at each quad position.
    fn transpose_words(rows: [Self; 4]) -> [Self; 4];
    /// Reorders to quad 0 of each of `rows`, then quad 1 of each, and so on.
    fn interleave_quads(rows: [Self; 4]) -> [Self; 4];
}
