//! A bulk pass with work for the general registers *stitched* in between its instructions.
//!
//! ChaCha keeps the vector pipes full and leaves the integer pipes idle, so such work is nearly
//! free. It comes in *turns* of 16 steps: one step after each part of four rounds.

use super::Rounds;
use super::pass::{Input, Numbers, Pass, catch_up, round};
use super::sink::Sink;
use crate::arch::Cpu;
use crate::unroll::unroll;

pub trait ScalarWork {
    fn step<const STEP: usize>(&mut self);
}

/// The caller's side of a run of stitched passes.
pub trait Stitching<C> {
    fn has_next_pass(&self) -> bool;
    /// Where that pass goes, and what runs beside it.
    fn next_pass(&mut self) -> (impl Sink<C>, impl ScalarWork);
}

impl Rounds {
    /// 4, 2 or 1.
    #[inline(always)]
    pub fn turns_in_a_pass(self) -> usize {
        turns(self as usize)
    }
}

/// The first round is mostly shared between passes, and the next three run alone.
#[inline(always)]
fn turns(double_rounds: usize) -> usize {
    double_rounds / 2 - 1
}

#[inline(always)]
pub(super) fn run<C: Cpu, P: Pass<C>>(
    cpu: C,
    input: &Input<'_>,
    numbers: Numbers,
    job: &mut impl Stitching<C>,
) {
    let mut pass = P::start(cpu, input, numbers);
    const { assert!(P::SHARES_FIRST_ROUND) };
    catch_up(cpu, &mut pass);
    round::<C, 1>(cpu, &mut pass);
    // Here the vectors have work queued. Between two passes they would wait for this bookkeeping.
    let (mut sink, mut work) = job.next_pass();
    round::<C, 0>(cpu, &mut pass);
    round::<C, 1>(cpu, &mut pass);
    for _ in 0..turns(input.state.double_rounds) {
        unroll!(step in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] {
            cpu.inline_if_optimised(
                #[inline(always)]
                || {
                    // Rounds are column, diagonal, column, diagonal.
                    pass.part::<{ step / 4 % 2 }, { step % 4 }>(false);
                    work.step::<step>();
                },
            );
        });
    }
    pass.finish(cpu, input.state, 0, &mut sink);
}
