//! ChaCha's rounds, written once over [`Quads`], in two layouts.
//!
//! - *Rows*: four registers hold one block in each quad. It has the lowest latency.
//! - *Columns*: sixteen registers hold one block in each word position, a *batch* in all. It needs
//!   no shuffles between rounds, so it has the highest throughput.

use super::{Nonce, Seed};
use crate::backend::lanes::Quads;

const SIGMA: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];

/// ChaCha's input, but for the constants.
pub struct State {
    key: [[u32; 4]; 2],
    /// The number of the next block, then the nonce.
    pub position: [u32; 4],
    double_rounds: usize,
}

#[inline(always)]
fn words<const N: usize>(bytes: &[u8]) -> [u32; N] {
    let mut words = [0; N];
    for (word, bytes) in words.iter_mut().zip(&bytes.as_chunks().0[..N]) {
        *word = u32::from_le_bytes(*bytes);
    }
    words
}

/// Runs `$body` for each listed value, unrolled whatever the optimiser thinks of its size.
macro_rules! unroll {
    ($index:ident in [$($value:literal)+] $body:block) => {$({
        let $index: usize = $value;
        $body
    })+};
}

/// One quarter round on each of `sets`, a step at a time, so that their latencies overlap.
#[inline(always)]
fn quarter_rounds<V: Quads, const N: usize>(sets: &mut [[V; 4]; N]) {
    #[inline(always)]
    fn step<V: Quads, const N: usize, const LEFT: i32>(
        sets: &mut [[V; 4]; N],
        [sum, addend, rotated]: [usize; 3],
    ) {
        for set in sets {
            set[sum] = set[sum].add(set[addend]);
            set[rotated] = set[rotated].xor(set[sum]).rotate_bits::<LEFT>();
        }
    }
    step::<V, N, 16>(sets, [0, 1, 3]);
    step::<V, N, 12>(sets, [2, 3, 1]);
    step::<V, N, 8>(sets, [0, 1, 3]);
    step::<V, N, 7>(sets, [2, 3, 1]);
}

#[inline(always)]
fn permute_rows<V: Quads, const N: usize>(states: &mut [[V; 4]; N], double_rounds: usize) {
    for _ in 0..double_rounds {
        // Row b finishes last and is needed first, so the other three move around it.
        quarter_rounds(states);
        for [a, _, c, d] in &mut *states {
            (*a, *c, *d) = (
                a.rotate_words::<3>(),
                c.rotate_words::<1>(),
                d.rotate_words::<2>(),
            );
        }
        quarter_rounds(states);
        for [a, _, c, d] in &mut *states {
            (*a, *c, *d) = (
                a.rotate_words::<1>(),
                c.rotate_words::<3>(),
                d.rotate_words::<2>(),
            );
        }
    }
}

/// A column round if `SLANT` is 0, and a diagonal round if it is 1.
#[inline(always)]
fn round<V: Quads, const SLANT: usize>(x: &mut [[V; 4]; 4]) {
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
                    position: words(nonce),
                    double_rounds,
                };
                let mut state = [input.splat_rows::<V>(cpu)];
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
            position: [0, a, b, c],
            double_rounds,
        }
    }

    #[inline(always)]
    fn splat_rows<V: Quads>(&self, cpu: V::Cpu) -> [V; 4] {
        [
            V::splat_quad(cpu, &SIGMA),
            V::splat_quad(cpu, &self.key[0]),
            V::splat_quad(cpu, &self.key[1]),
            V::splat_quad(cpu, &self.position),
        ]
    }

    /// Wrapping is harmless: the length limit keeps a wrapped block from being used.
    #[inline(always)]
    fn advance(&mut self, blocks: usize) {
        self.position[0] = self.position[0].wrapping_add(blocks as u32);
    }

    /// Computes the next `N * V::QUADS` blocks, and emits each register with its byte offset.
    #[inline(always)]
    pub fn rows<V: Quads, const N: usize>(&mut self, cpu: V::Cpu, mut emit: impl FnMut(usize, V)) {
        let mut inputs = [self.splat_rows::<V>(cpu); N];
        for (index, input) in inputs.iter_mut().enumerate() {
            let offset = V::splat_quad(cpu, &[(index * V::QUADS) as u32, 0, 0, 0]);
            input[3] = input[3].add(offset.add(V::from_words(cpu, &ROW_OFFSETS)));
        }
        self.advance(N * V::QUADS);
        let mut states = inputs;
        permute_rows(&mut states, self.double_rounds);
        for (index, (state, input)) in states.iter_mut().zip(&inputs).enumerate() {
            for row in 0..4 {
                state[row] = state[row].add(input[row]);
            }
            emit_blocks(*state, index, &mut emit);
        }
    }

    #[inline(always)]
    fn splat_columns<V: Quads>(&self, cpu: V::Cpu, batch: usize) -> [[V; 4]; 4] {
        let mut x = [[V::splat(cpu, (batch * 4 * V::QUADS) as u32); 4]; 4];
        let offsets = x[0][0].add(V::from_words(cpu, &const { column_offsets(V::QUADS) }));
        for (row, words) in [&SIGMA, &self.key[0], &self.key[1], &self.position]
            .iter()
            .enumerate()
        {
            for i in 0..4 {
                x[row][i] = V::splat(cpu, words[i]);
            }
        }
        x[3][0] = x[3][0].add(offsets);
        x
    }

    /// Computes the next `N` batches, and emits each register with its byte offset.
    #[inline(always)]
    pub fn columns<V: Quads, const N: usize>(
        &mut self,
        cpu: V::Cpu,
        mut emit: impl FnMut(usize, V),
    ) {
        const { assert!(N <= 2) };
        let mut states = [self.splat_columns::<V>(cpu, 0); N];
        if let [_, second] = &mut states[..] {
            *second = self.splat_columns(cpu, 1);
        }
        for _ in 0..self.double_rounds {
            unroll!(batch in [0 1] {
                if batch < N {
                    round::<V, 0>(&mut states[batch]);
                }
            });
            unroll!(batch in [0 1] {
                if batch < N {
                    round::<V, 1>(&mut states[batch]);
                }
            });
        }
        unroll!(batch in [0 1] {
            if batch < N {
                let (x, input) = (&mut states[batch], self.splat_columns::<V>(cpu, batch));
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
        self.advance(N * 4 * V::QUADS);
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
