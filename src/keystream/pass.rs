//! A *pass* takes some blocks through all the rounds together.

use aead::inout::InOutBuf;

use super::BLOCK_BYTES;
use super::state::{State, quarter_rounds};
use crate::arch::Cpu;
use crate::arch::plain::word_at;
use crate::arch::quads::Quads;
use crate::unroll::{array, unroll};

pub trait Pass<C>: Sized {
    const BLOCKS: usize;
    /// Whether `start` leaves the blocks after their first round, for which it needs
    /// [`Input::first_round`].
    const HEAD_START: bool;

    fn start(cpu: C, input: &Input<'_>, numbers: Numbers) -> Self;
    /// Does the first round, on the blocks for which `start` did not.
    fn catch_up(&mut self);
    /// A column round if `SLANT` is 0, and a diagonal round if it is 1.
    ///
    /// `alone` says that no other pass runs beside this one.
    fn round<const SLANT: usize>(&mut self, alone: bool);
    /// Adds the input, and emits the blocks from byte `offset` on.
    fn finish(&mut self, cpu: C, state: &State, offset: usize, sink: &mut impl Sink<C>);
}

/// A pass with the latency of one block.
pub trait Lone<C> {
    /// HChaCha.
    fn subkey(cpu: C, state: &State) -> [[u32; 4]; 2];
}

pub struct Input<'a> {
    pub state: &'a State,
    /// The state after one round. Only column 0 depends on the block number, and is not used.
    pub first_round: [[u32; 4]; 4],
}

impl<'a> Input<'a> {
    /// For a pass with no head start.
    #[inline(always)]
    pub fn bare(state: &'a State) -> Self {
        Self {
            state,
            first_round: [[0; 4]; 4],
        }
    }

    /// Does the part of the first round that every block shares, in `V`.
    #[inline(always)]
    pub fn new<V: Quads>(cpu: V::Cpu, state: &'a State) -> Self {
        let mut rows = [state.splat_rows::<V>(cpu)];
        cpu.call_in_debug(
            #[inline(always)]
            || quarter_rounds(&mut rows),
        );
        Self {
            state,
            first_round: array!(row in [0 1 2 3] => rows[0][row].first_quad()),
        }
    }
}

/// The numbers of the blocks in one pass. They count up from `base`, but for the first.
///
/// Spare lanes may wrap; the length limit keeps their blocks from being used.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub first: u32,
    pub base: u32,
}

impl Numbers {
    #[inline(always)]
    pub fn counting_from(first: u32) -> Self {
        Self { first, base: first }
    }

    #[inline(always)]
    pub fn after(self, blocks: usize) -> Self {
        Self::counting_from(self.base.wrapping_add(blocks as u32))
    }

    /// What turns `base` into `first`, when added to the first register.
    #[inline(always)]
    pub fn correction<V: Quads>(self, cpu: V::Cpu) -> V {
        V::from_word(cpu, self.first.wrapping_sub(self.base))
    }
}

/// Two passes that take turns, round by round, and so share the CPU. `A` has the first blocks.
pub struct Pair<A, B>(pub A, pub B);

impl<C: Cpu, A: Pass<C>, B: Pass<C>> Pass<C> for Pair<A, B> {
    const BLOCKS: usize = A::BLOCKS + B::BLOCKS;
    const HEAD_START: bool = A::HEAD_START || B::HEAD_START;

    #[inline(always)]
    fn start(cpu: C, input: &Input<'_>, numbers: Numbers) -> Self {
        let first = A::start(cpu, input, numbers);
        Self(first, B::start(cpu, input, numbers.after(A::BLOCKS)))
    }

    #[inline(always)]
    fn catch_up(&mut self) {
        self.0.catch_up();
        self.1.catch_up();
    }

    #[inline(always)]
    fn round<const SLANT: usize>(&mut self, _: bool) {
        self.0.round::<SLANT>(false);
        self.1.round::<SLANT>(false);
    }

    #[inline(always)]
    fn finish(&mut self, cpu: C, state: &State, offset: usize, sink: &mut impl Sink<C>) {
        self.0.finish(cpu, state, offset, sink);
        self.1
            .finish(cpu, state, offset + A::BLOCKS * BLOCK_BYTES, sink);
    }
}

/// Takes a pass that has just started through all its rounds.
#[inline(always)]
pub fn permute<C: Cpu, P: Pass<C>>(pass: &mut P, double_rounds: usize) {
    if const { P::HEAD_START } {
        pass.catch_up();
        for _ in 1..double_rounds {
            pass.round::<1>(true);
            pass.round::<0>(true);
        }
        pass.round::<1>(true);
    } else {
        let mut left = double_rounds;
        loop {
            pass.round::<0>(true);
            pass.round::<1>(true);
            left -= 1;
            if left == 0 {
                break;
            }
        }
    }
}

#[inline(always)]
pub fn run<C: Cpu, P: Pass<C>>(
    cpu: C,
    input: &Input<'_>,
    numbers: Numbers,
    mut sink: impl Sink<C>,
) {
    let mut pass = P::start(cpu, input, numbers);
    permute(&mut pass, input.state.double_rounds);
    pass.finish(cpu, input.state, 0, &mut sink);
}

/// Where keystream goes, a register at a time.
pub trait Sink<C> {
    fn emit<V: Quads<Cpu = C>>(&mut self, cpu: C, offset: usize, keystream: V);
    fn emit_word(&mut self, offset: usize, keystream: u32);
}

pub struct Store<'a>(pub &'a mut [u8]);

impl<C> Sink<C> for Store<'_> {
    #[inline(always)]
    fn emit<V: Quads<Cpu = C>>(&mut self, _: C, offset: usize, keystream: V) {
        keystream.store(&mut self.0[offset..]);
    }

    #[inline(always)]
    fn emit_word(&mut self, offset: usize, keystream: u32) {
        self.0[offset..offset + 4].as_chunks_mut().0[0] = keystream.to_le_bytes();
    }
}

pub struct Xor<'i, 'o>(pub InOutBuf<'i, 'o, u8>);

impl<C> Sink<C> for Xor<'_, '_> {
    #[inline(always)]
    fn emit<V: Quads<Cpu = C>>(&mut self, cpu: C, offset: usize, keystream: V) {
        let output = V::load(cpu, &self.0.get_in()[offset..]).xor(keystream);
        output.store(&mut self.0.get_out()[offset..]);
    }

    #[inline(always)]
    fn emit_word(&mut self, offset: usize, keystream: u32) {
        let output = word_at(self.0.get_in(), offset) ^ keystream;
        Sink::<C>::emit_word(&mut Store(self.0.get_out()), offset, output);
    }
}

/// Emits the blocks that four rows hold.
#[inline(always)]
pub fn emit_blocks<V: Quads>(
    cpu: V::Cpu,
    rows: [V; 4],
    offset: usize,
    sink: &mut impl Sink<V::Cpu>,
) {
    cpu.call_in_debug(
        #[inline(always)]
        || {
            let registers = V::interleave_quads(rows);
            unroll!(i in [0 1 2 3] {
                sink.emit(cpu, offset + i * V::BYTES, registers[i]);
            });
        },
    );
}

/// XORs the start of `keystream` into `data`.
#[inline(always)]
pub fn xor_stored<V: Quads>(cpu: V::Cpu, keystream: &[u8], mut data: InOutBuf<'_, '_, u8>) {
    let mut keystream = &keystream[..data.len()];
    while keystream.len() >= V::BYTES {
        let register;
        (register, data) = data.split_at(V::BYTES);
        Xor(register).emit(cpu, 0, V::load(cpu, keystream));
        keystream = &keystream[V::BYTES..];
    }
    if !data.is_empty() {
        V::xor_partial(cpu, keystream, data);
    }
}
