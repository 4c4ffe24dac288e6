//! ChaCha's input, and its quarter round.

use super::{Nonce, Seed};
use crate::arch::plain::word_at;
use crate::arch::quads::{Mix, Quads};
use crate::unroll::{array, unroll};

const SIGMA: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];

pub struct State {
    /// The constants, the key in two rows, and the nonce after a zero for the block number.
    pub rows: [[u32; 4]; 4],
    /// At least 1.
    pub double_rounds: usize,
}

#[inline(always)]
fn quad_at(bytes: &[u8], offset: usize) -> [u32; 4] {
    array!(i in [0 1 2 3] => word_at(bytes, offset + 4 * i))
}

impl State {
    /// `subkey` is HChaCha: the first and last rows after the rounds, with no feed-forward.
    #[inline(always)]
    pub fn new(seed: &Seed<'_>, subkey: impl FnOnce(&Self) -> [[u32; 4]; 2]) -> Self {
        let mut state = Self {
            rows: [SIGMA, quad_at(seed.key, 0), quad_at(seed.key, 16), [0; 4]],
            double_rounds: seed.rounds as usize,
        };
        state.rows[3] = match seed.nonce {
            Nonce::Ietf(nonce) => [0, word_at(nonce, 0), word_at(nonce, 4), word_at(nonce, 8)],
            Nonce::Extended(nonce) => {
                state.rows[3] = quad_at(nonce, 0);
                [state.rows[1], state.rows[2]] = subkey(&state);
                [0, 0, word_at(nonce, 16), word_at(nonce, 20)]
            }
        };
        state
    }

    #[inline(always)]
    pub fn splat_rows<V: Quads>(&self, cpu: V::Cpu) -> [V; 4] {
        array!(row in [0 1 2 3] => V::splat_quad(cpu, &self.rows[row]))
    }
}

/// One of a quarter round's four steps on each of up to five `sets`, so that their latencies overlap.
#[inline(always)]
pub fn step<V: Mix, const N: usize, const LEFT: i32>(sets: &mut [[V; 4]; N], lone: bool) {
    const { assert!(N <= 5) };
    unroll!(i in [0 1 2 3 4] {
        if i < N {
            let [a, b, c, d] = &mut sets[i % N];
            if const { LEFT % 8 == 0 } {
                (*a, *d) = V::mix::<LEFT>(*a, *b, *d, lone);
            } else {
                (*c, *b) = V::mix::<LEFT>(*c, *d, *b, lone);
            }
        }
    });
}

#[inline(always)]
pub fn quarter_rounds<V: Mix, const N: usize>(sets: &mut [[V; 4]; N]) {
    step::<V, N, 16>(sets, false);
    step::<V, N, 12>(sets, false);
    step::<V, N, 8>(sets, false);
    step::<V, N, 7>(sets, false);
}
