//! Fills a buffer with keystream, by the narrowest pass that is enough.

use aead::inout::InOutBuf;

use super::kernel::{Numbers, Rows, State};
use crate::backend::Backend;
use crate::backend::x86::vector::Quads;

pub struct Fill<'a, V: Quads> {
    pub cpu: V::Cpu,
    pub state: &'a State,
    pub numbers: Numbers,
    /// At most a batch.
    pub blocks: usize,
    pub buffer: &'a mut [u8],
}

/// What else is computed while a buffer is filled.
pub trait Company<V: Quads>: Sized {
    const TAKES_REGISTERS: bool;

    /// Does its own work, and takes `rows` through every round.
    fn run_beside<R: Quads, const N: usize>(
        self,
        cpu: V::Cpu,
        state: &State,
        rows: &mut Rows<R, N>,
    );
    fn run(self, cpu: V::Cpu, state: &State);
}

pub struct Alone;

impl<V: Quads> Company<V> for Alone {
    const TAKES_REGISTERS: bool = false;

    #[inline(always)]
    fn run_beside<R: Quads, const N: usize>(self, _: V::Cpu, _: &State, rows: &mut Rows<R, N>) {
        rows.all_rounds();
    }

    #[inline(always)]
    fn run(self, _: V::Cpu, _: &State) {}
}

/// The first batch of a message, to be encrypted.
pub struct FirstBatch<'i, 'o>(pub InOutBuf<'i, 'o, u8>);

impl FirstBatch<'_, '_> {
    #[inline(always)]
    fn encrypt<V: Quads>(self, cpu: V::Cpu, state: &State, beside: impl FnMut(usize)) {
        let (numbers, batch) = (
            Numbers { first: 1, base: 1 },
            self.0.split_at(16 * V::BYTES).0,
        );
        state
            .columns::<V>(cpu)
            .pass::<V, 1>(cpu, numbers, beside, xor_into(cpu, batch));
    }
}

impl<V: Quads> Company<V> for FirstBatch<'_, '_> {
    const TAKES_REGISTERS: bool = true;

    #[inline(always)]
    fn run_beside<R: Quads, const N: usize>(
        self,
        cpu: V::Cpu,
        state: &State,
        rows: &mut Rows<R, N>,
    ) {
        self.encrypt::<V>(
            cpu,
            state,
            #[inline(always)]
            |slant| rows.round(slant),
        );
    }

    #[inline(always)]
    fn run(self, cpu: V::Cpu, state: &State) {
        self.encrypt::<V>(cpu, state, |_| ());
    }
}

impl<V: Quads> Fill<'_, V> {
    /// The most that `run` writes when it is asked for this many.
    #[inline(always)]
    pub fn pass_bytes(wanted: usize) -> usize {
        let narrow_set = 4 * V::Narrow::BYTES;
        if wanted <= 4 * narrow_set {
            wanted.next_multiple_of(narrow_set)
        } else {
            wanted.next_multiple_of(4 * V::BYTES).min(16 * V::BYTES)
        }
    }

    #[inline(always)]
    pub fn run<C: Company<V>>(self, company: C) {
        match self.blocks.div_ceil(V::Narrow::QUADS) {
            0 | 1 => self.in_rows::<V::Narrow, 1>(company),
            2 => self.in_rows::<V::Narrow, 2>(company),
            3 => self.in_rows::<V::Narrow, 3>(company),
            4 if V::HOLDS_TWO_STATES => self.in_rows::<V::Narrow, 4>(company),
            5 if V::HOLDS_TWO_STATES && !C::TAKES_REGISTERS => {
                self.in_rows::<V::Narrow, 5>(company)
            }
            _ if V::HOLDS_TWO_STATES && self.blocks <= 3 * V::QUADS => {
                self.in_rows::<V, 3>(company)
            }
            _ => {
                let emit = store_into(self.buffer, 4);
                self.state.columns::<V>(self.cpu).pass::<V, 1>(
                    self.cpu,
                    self.numbers,
                    |_| (),
                    emit,
                );
                company.run(self.cpu, self.state);
            }
        }
    }

    #[inline(always)]
    pub fn run_in_frame(self, company: impl Company<V>) {
        self.cpu.frame(
            #[inline(always)]
            move || self.run(company),
        );
    }

    #[inline(always)]
    fn in_rows<R: Quads<Cpu = V::Cpu>, const N: usize>(self, company: impl Company<V>) {
        self.cpu.debug_frame(
            #[inline(always)]
            || {
                let mut rows = self.state.rows::<R, N>(self.cpu, self.numbers);
                company.run_beside(self.cpu, self.state, &mut rows);
                rows.finish(store_into(self.buffer, N));
            },
        )
    }
}

#[inline(always)]
fn store_into<V: Quads>(buffer: &mut [u8], row_sets: usize) -> impl FnMut(usize, V) {
    let buffer = &mut buffer[..row_sets * 4 * V::BYTES];
    #[inline(always)]
    |offset, keystream: V| keystream.store(&mut buffer[offset..])
}

#[inline(always)]
pub fn xor_into<V: Quads>(cpu: V::Cpu, mut data: InOutBuf<'_, '_, u8>) -> impl FnMut(usize, V) {
    #[inline(always)]
    move |offset, keystream: V| {
        let output = V::load(cpu, &data.get_in()[offset..]).xor(keystream);
        output.store(&mut data.get_out()[offset..]);
    }
}
