//! What a back end supplies to the hashes and to ChaCha.

use super::field::Residue;

/// Runs `$body` for each listed value, unrolled whatever the optimiser thinks of its size.
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2"
))]
macro_rules! unroll {
    ($index:ident in [$($value:literal)+] $body:block) => {$({
        let $index: usize = $value;
        $body
    })+};
}
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2"
))]
pub(crate) use unroll;

/// Field arithmetic on `WIDTH` independent values at once.
///
/// Every implementation derives its limb bounds from this contract, and debug-asserts them:
///
/// - The loads, `splat`, `square` and `reduce` give *reduced* elements. Moving lanes, saving
///   and packing keep them so.
/// - `add` takes two reduced elements. Its result is good only as a factor of `mul_add`.
/// - A `Sum` holds at most [`MAX_PRODUCTS`] products and [`MAX_ADDENDS`] reduced elements.
pub trait Lanes: Copy {
    const WIDTH: usize;
    type Element: Copy;
    /// Unreduced: products pile up here, and one `reduce` pays for them all.
    type Sum: Copy;

    /// One message block per lane, from the start of `blocks`.
    fn load(self, blocks: &[u8]) -> Self::Element;
    /// The same, with a 01 byte after each block.
    #[cfg(any(feature = "hazmat", feature = "migrate"))]
    fn load_marked(self, blocks: &[u8]) -> Self::Element;
    fn splat(self, value: &Residue) -> Self::Element;
    /// Lane 0 of a result of `reduce`.
    fn first(self, element: Self::Element) -> Residue;
    /// Lane 0 of a reduced element, in the form that `restore` takes.
    fn save(self, element: Self::Element) -> Packed;
    /// A saved value in every lane.
    fn restore(self, saved: &Packed) -> Self::Element;
    /// Lane i gets what lane `i ^ (1 << bit)` has.
    fn exchange(self, element: Self::Element, bit: usize) -> Self::Element;
    /// Lane i comes from `set` if i has that bit, and from `clear` if not.
    fn select(self, bit: usize, clear: Self::Element, set: Self::Element) -> Self::Element;

    fn add(self, a: Self::Element, b: Self::Element) -> Self::Element;
    fn start_sum(self, addend: Self::Element) -> Self::Sum;
    fn accumulate(self, sum: Self::Sum, addend: Self::Element) -> Self::Sum;
    fn mul_add(self, a: Self::Element, b: Self::Element, sum: Self::Sum) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> Self::Element;
    /// Key powers are a chain of these, which sets the pace of a short message.
    fn square(self, a: Self::Element) -> Self::Element;

    #[inline(always)]
    fn mul(self, a: Self::Element, b: Self::Element) -> Self::Sum {
        self.mul_add(a, b, self.start_sum(self.splat(&[0; 3])))
    }

    /// `a * b + load(blocks)`.
    #[inline(always)]
    fn mul_add_blocks(self, a: Self::Element, b: Self::Element, blocks: &[u8]) -> Self::Sum {
        self.mul_add(a, b, self.start_sum(self.load(blocks)))
    }

    /// `a * b + c`, reduced.
    #[inline(always)]
    fn step(self, a: Self::Element, b: Self::Element, c: Self::Element) -> Self::Element {
        self.reduce(self.mul_add(a, b, self.start_sum(c)))
    }
}

/// A 31-row subtree has four products along its right edge, and a Horner group has four.
pub const MAX_PRODUCTS: u64 = 4;
/// One for each level of the deepest tree, and one message block.
pub const MAX_ADDENDS: u64 = 64;

/// Three words that hold one lane of a reduced element, in limbs of the back end's choosing.
pub type Packed = [u64; 3];

/// Lanes that can hold streams of a BRW tree.
pub trait TreeLanes: Lanes {
    /// The widest lanes at hand: `Self`, or lanes for two rows at once. It saves values in
    /// the same form as `Self`.
    type Wide: Lanes;

    /// If `Wide` holds two rows, it loads the second from `distance` bytes after the first.
    fn wide(self, distance: usize) -> Self::Wide;

    /// Evaluates two subtrees of one shape: the left one reduced, and the right one.
    ///
    /// `subtree(0, row)` evaluates the left and `subtree(1, row)` the right, where `row` is loaded
    /// from that side of `first_rows`. On lanes that hold two rows, `subtree(0, rows)` does both.
    fn siblings(
        self,
        first_rows: [&[u8]; 2],
        subtree: impl Fn(usize, <Self::Wide as Lanes>::Element) -> <Self::Wide as Lanes>::Sum,
    ) -> (Self::Element, Self::Sum);

    /// Stores a result of `reduce` in the first `WIDTH` places of `slots`.
    fn pack(self, element: Self::Element, slots: &mut [Packed]);
    fn unpack(self, slots: &[Packed]) -> Self::Element;
}

/// A register of `QUADS` groups of four 32-bit words, for ChaCha.
///
/// A value exists only on a CPU that can run its methods: making one takes a `Cpu` token.
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2"
))]
pub trait Quads: Copy {
    type Cpu: super::Backend;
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
    fn xor_partial(cpu: Self::Cpu, keystream: &[u8], data: aead::inout::InOutBuf<'_, '_, u8>);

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
