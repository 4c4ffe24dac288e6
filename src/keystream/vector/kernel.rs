//! ChaCha's rounds, written once over [`Quads`], in two layouts.
//!
//! - *Rows*: four registers hold one block in each quad. It has the lowest latency.
//! - *Columns*: sixteen registers hold one block in each word position, a *batch* in all. It needs
//!   no shuffles between rounds, so it has the highest throughput.

use crate::backend::x86::unroll;
use crate::backend::x86::vector::Quads;
use crate::keystream::{Nonce, Seed};

const SIGMA: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];

/// ChaCha's input, but for the constants and the block number.
pub struct State {
    key: [[u32; 4]; 2],
    /// Zero, in place of the block number, and then the nonce.
    nonce: [u32; 4],
    double_rounds: usize,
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
    /// What turns `base` into `first`, when added to the first register.
    #[inline(always)]
    fn correction<V: Quads>(self, cpu: V::Cpu) -> V {
        V::from_word(cpu, self.first.wrapping_sub(self.base))
    }
}

#[inline(always)]
fn words<const N: usize>(bytes: &[u8]) -> [u32; N] {
    let mut words = [0; N];
    for (word, bytes) in words.iter_mut().zip(&bytes.as_chunks().0[..N]) {
        *word = u32::from_le_bytes(*bytes);
    }
    words
}

/// One step of a quarter round on each of `sets`, so that their latencies overlap.
#[inline(always)]
fn step<V: Quads, const N: usize, const LEFT: i32>(sets: &mut [[V; 4]; N], lone: bool) {
    let [sum, addend, rotated] = if LEFT % 8 == 0 { [0, 1, 3] } else { [2, 3, 1] };
    for set in sets {
        (set[sum], set[rotated]) = V::mix::<LEFT>(set[sum], set[addend], set[rotated], lone);
    }
}

#[inline(always)]
fn quarter_rounds<V: Quads, const N: usize>(sets: &mut [[V; 4]; N]) {
    step::<V, N, 16>(sets, false);
    step::<V, N, 12>(sets, false);
    step::<V, N, 8>(sets, false);
    step::<V, N, 7>(sets, false);
}

/// A column round if `slant` is 0, and a diagonal round if it is 1; then lines the next one up.
#[inline(always)]
fn row_round<V: Quads, const N: usize>(states: &mut [[V; 4]; N], slant: usize, lone: bool) {
    step::<V, N, 16>(states, lone);
    step::<V, N, 12>(states, lone);
    step::<V, N, 8>(states, lone);
    // Row b finishes last and is needed first, so the others move around it, each once it is done.
    for [a, ..] in &mut *states {
        *a = if slant == 0 {
            a.rotate_words::<3>()
        } else {
            a.rotate_words::<1>()
        };
    }
    step::<V, N, 7>(states, lone);
    for [.., c, d] in states {
        *d = d.rotate_words::<2>();
        *c = if slant == 0 {
            c.rotate_words::<1>()
        } else {
            c.rotate_words::<3>()
        };
    }
}

#[inline(always)]
fn permute_rows<V: Quads, const N: usize>(states: &mut [[V; 4]; N], double_rounds: usize) {
    for _ in 0..double_rounds {
        row_round(states, 0, N == 1);
        row_round(states, 1, N == 1);
    }
}

/// A column round if `SLANT` is 0, and a diagonal round if it is 1.
#[inline(always)]
fn round<V: Quads, const N: usize, const SLANT: usize>(batches: &mut [Batch<V>; N]) {
    unroll!(batch in [0 1] {
        if batch < N {
            let x = &mut batches[batch];
            let mut sets = *x;
            for i in 0..4 {
                for row in 0..4 {
                    sets[i][row] = x[row][(i + SLANT * row) % 4];
                }
            }
            quarter_rounds(&mut sets);
            for i in 0..4 {
                for row in 0..4 {
                    x[row][(i + SLANT * row) % 4] = sets[i][row];
                }
            }
        }
    });
}

/// What to add to the block number in each word position, for registers of `quads` quads.
///
/// Word k of quad q gets block `k * quads + q`, which a transposition turns into block order.
const fn column_offsets(quads: usize) -> [u32; 16] {
    let mut offsets = [0; 16];
    let mut i = 0;
    while i < 16 {
        offsets[i] = (i % 4 * quads + i / 4) as u32;
        i += 1;
    }
    offsets
}

const ROW_OFFSETS: [u32; 16] = [0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0];

/// One state in columns: row, then column, with a block in each word position.
type Batch<V> = [[V; 4]; 4];

#[inline(always)]
fn splat_batch<V: Quads>(cpu: V::Cpu, rows: [&[u32; 4]; 4]) -> Batch<V> {
    let mut x = [[V::splat(cpu, 0); 4]; 4];
    for row in 0..4 {
        for i in 0..4 {
            x[row][i] = V::splat(cpu, rows[row][i]);
        }
    }
    x
}

impl State {
    #[inline(always)]
    pub fn new<V: Quads>(cpu: V::Cpu, seed: &Seed<'_>) -> Self {
        let double_rounds = seed.rounds as usize;
        let key = [words(seed.key), words(&seed.key[16..])];
        let (key, [a, b, c]) = match seed.nonce {
            Nonce::Ietf(nonce) => (key, words(nonce)),
            Nonce::Extended(nonce) => {
                // HChaCha: the subkey is the first and last rows, with no feed-forward.
                let input = Self {
                    key,
                    nonce: words(nonce),
                    double_rounds,
                };
                let mut state = [input.splat_rows::<V::Narrow>(cpu)];
                permute_rows(&mut state, double_rounds);
                let [b, c] = words(&nonce[16..]);
                (
                    [state[0][0].first_quad(), state[0][3].first_quad()],
                    [0, b, c],
                )
            }
        };
        Self {
            key,
            nonce: [0, a, b, c],
            double_rounds,
        }
    }

    #[inline(always)]
    fn input(&self) -> [&[u32; 4]; 4] {
        [&SIGMA, &self.key[0], &self.key[1], &self.nonce]
    }

    #[inline(always)]
    fn splat_rows<V: Quads>(&self, cpu: V::Cpu) -> [V; 4] {
        let [a, b, c, d] = self.input();
        [
            V::splat_quad(cpu, a),
            V::splat_quad(cpu, b),
            V::splat_quad(cpu, c),
            V::splat_quad(cpu, d),
        ]
    }

    /// Starts a pass of `N * V::QUADS` blocks.
    #[inline(always)]
    pub fn rows<V: Quads, const N: usize>(&self, cpu: V::Cpu, numbers: Numbers) -> Rows<V, N> {
        let mut inputs = [self.splat_rows::<V>(cpu); N];
        for (index, input) in inputs.iter_mut().enumerate() {
            let base = V::splat_quad(
                cpu,
                &[
                    numbers.base.wrapping_add((index * V::QUADS) as u32),
                    0,
                    0,
                    0,
                ],
            );
            input[3] = input[3].add(base.add(V::from_words(cpu, &ROW_OFFSETS)));
        }
        inputs[0][3] = inputs[0][3].add(numbers.correction(cpu));
        Rows {
            inputs,
            states: inputs,
            double_rounds: self.double_rounds,
        }
    }

    /// Does the part of the first round that every block shares.
    #[inline(always)]
    pub fn columns<V: Quads>(&self, cpu: V::Cpu) -> Columns<'_> {
        let mut state = [self.splat_rows::<V::Narrow>(cpu)];
        quarter_rounds(&mut state);
        let [[a, b, c, d]] = state;
        Columns {
            state: self,
            first_round: [
                a.first_quad(),
                b.first_quad(),
                c.first_quad(),
                d.first_quad(),
            ],
        }
    }
}

pub struct Rows<V, const N: usize> {
    inputs: [[V; 4]; N],
    states: [[V; 4]; N],
    double_rounds: usize,
}

impl<V: Quads, const N: usize> Rows<V, N> {
    #[inline(always)]
    pub fn round(&mut self, slant: usize) {
        row_round(&mut self.states, slant, false);
    }

    #[inline(always)]
    pub fn all_rounds(&mut self) {
        permute_rows(&mut self.states, self.double_rounds);
    }

    /// Emits each register with its byte offset.
    #[inline(always)]
    pub fn finish(mut self, mut emit: impl FnMut(usize, V)) {
        for (index, (state, input)) in self.states.iter_mut().zip(&self.inputs).enumerate() {
            for row in 0..4 {
                state[row] = state[row].add(input[row]);
            }
            emit_blocks(*state, index, &mut emit);
        }
    }
}

pub struct Columns<'a> {
    state: &'a State,
    /// The state after one round. Only column 0 depends on the block number, and is not used.
    first_round: [[u32; 4]; 4],
}

impl Columns<'_> {
    #[inline(always)]
    fn block_numbers<V: Quads>(cpu: V::Cpu, numbers: Numbers, batch: usize) -> V {
        let base = V::splat(
            cpu,
            numbers.base.wrapping_add((batch * 4 * V::QUADS) as u32),
        );
        let counting = base.add(V::from_words(cpu, &const { column_offsets(V::QUADS) }));
        if batch == 0 {
            counting.add(numbers.correction(cpu))
        } else {
            counting
        }
    }

    #[inline(always)]
    fn after_first_round<V: Quads>(&self, cpu: V::Cpu, block_numbers: V) -> Batch<V> {
        let input = splat_batch::<V>(cpu, self.state.input());
        let mut column = [[input[0][0], input[1][0], input[2][0], block_numbers]];
        quarter_rounds(&mut column);
        let mut x = splat_batch(cpu, self.first_round.each_ref());
        [[x[0][0], x[1][0], x[2][0], x[3][0]]] = column;
        x
    }

    /// Computes `N` batches, and emits each register with its byte offset.
    ///
    /// `beside` runs once a round, with that round's slant.
    #[inline(always)]
    pub fn pass<V: Quads, const N: usize>(
        &self,
        cpu: V::Cpu,
        numbers: Numbers,
        mut beside: impl FnMut(usize),
        mut emit: impl FnMut(usize, V),
    ) {
        const { assert!(N <= 2) };
        let mut batches =
            [self.after_first_round::<V>(cpu, Self::block_numbers(cpu, numbers, 0)); N];
        if let [_, second] = &mut batches[..] {
            *second = self.after_first_round(cpu, Self::block_numbers(cpu, numbers, 1));
        }
        beside(0);
        for _ in 1..self.state.double_rounds {
            beside(1);
            round::<V, N, 1>(&mut batches);
            beside(0);
            round::<V, N, 0>(&mut batches);
        }
        beside(1);
        round::<V, N, 1>(&mut batches);
        unroll!(batch in [0 1] {
            if batch < N {
                let (x, mut input) = (&mut batches[batch], splat_batch::<V>(cpu, self.state.input()));
                input[3][0] = Self::block_numbers(cpu, numbers, batch);
                for row in 0..4 {
                    for i in 0..4 {
                        x[row][i] = x[row][i].add(input[row][i]);
                    }
                    x[row] = V::transpose_words(x[row]);
                }
                unroll!(k in [0 1 2 3] {
                    emit_blocks([x[0][k], x[1][k], x[2][k], x[3][k]], 4 * batch + k, &mut emit);
                });
            }
        });
    }
}

/// Emits the blocks that `rows` hold, as the `index`th such set of a pass.
#[inline(always)]
fn emit_blocks<V: Quads>(rows: [V; 4], index: usize, emit: &mut impl FnMut(usize, V)) {
    let registers = V::interleave_quads(rows);
    unroll!(i in [0 1 2 3] {
        emit((4 * index + i) * V::BYTES, registers[i]);
    });
}
