//! Chooses the passes that cover a message, and keeps the keystream that is not used at once.

use core::ops::Range;

use aead::inout::InOutBuf;

use super::kernel::{Numbers, State};
use super::{BLOCK_BYTES, Keystream, SHORT_BYTES, Seed};
use crate::backend::Backend;
use crate::backend::lanes::Quads;

/// Whole batches, counted from the start of the message, go straight from registers into it.
/// What follows them shares a pass with block 0, and waits in the buffer.
///
/// A `SHORT` cursor is for messages that are all tail, and compiles to much less.
pub struct Cursor<'a, V: Quads, const SHORT: bool> {
    cpu: V::Cpu,
    state: State,
    buffer: &'a mut [u8],
    /// The bytes of the message whose keystream is in the buffer, after `skipped` blocks.
    held: Range<usize>,
    skipped: usize,
    position: usize,
    length: usize,
}

/// The number of the block that covers this byte of the message.
#[inline(always)]
fn block_at(position: usize) -> u32 {
    (position / BLOCK_BYTES + 1) as u32
}

impl<V: Quads, const SHORT: bool> Cursor<'_, V, SHORT> {
    const BATCH_BYTES: usize = 16 * V::BYTES;

    /// Computes the keystream for `held` into the buffer, after block 0 if that is wanted.
    #[inline(always)]
    fn hold(&mut self, held: Range<usize>, with_block_0: bool) {
        let base = block_at(held.start) - u32::from(with_block_0);
        let numbers = Numbers { first: if with_block_0 { 0 } else { base }, base };
        self.skipped = usize::from(with_block_0);
        let blocks = self.skipped + held.len().div_ceil(BLOCK_BYTES);
        self.held = held;
        let (cpu, state, buffer) = (self.cpu, &self.state, &mut *self.buffer);
        if SHORT {
            Self::fill(cpu, state, numbers, buffer, blocks.min(1 + SHORT_BYTES / BLOCK_BYTES));
        } else {
            cpu.frame(
                #[inline(always)]
                move || Self::fill(cpu, state, numbers, buffer, blocks),
            );
        }
    }

    /// Runs the narrowest pass that gives `blocks` blocks.
    #[inline(always)]
    fn fill(cpu: V::Cpu, state: &State, numbers: Numbers, buffer: &mut [u8], blocks: usize) {
        if blocks <= V::Narrow::QUADS {
            return state.rows::<V::Narrow, 1>(cpu, numbers, store_into(buffer, 1));
        }
        match blocks.div_ceil(V::QUADS) {
            0 | 1 => state.rows::<V, 1>(cpu, numbers, store_into(buffer, 1)),
            2 => state.rows::<V, 2>(cpu, numbers, store_into(buffer, 2)),
            3 => state.rows::<V, 3>(cpu, numbers, store_into(buffer, 3)),
            _ => state.columns::<V>(cpu).pass::<V, 1>(cpu, numbers, store_into(buffer, 4)),
        }
    }

    /// Applies what the buffer has for the current position, and returns the rest of `data`.
    #[inline(always)]
    fn drain<'i, 'o>(&mut self, data: InOutBuf<'i, 'o, u8>) -> InOutBuf<'i, 'o, u8> {
        let length = data.len().min(self.held.end - self.position);
        let start = self.skipped * BLOCK_BYTES + (self.position - self.held.start);
        let mut keystream = &self.buffer[start..][..length];
        self.position += length;
        let (mut data, rest) = data.split_at(length);
        while data.len() >= V::BYTES {
            let register;
            (register, data) = data.split_at(V::BYTES);
            xor_into(self.cpu, register)(0, V::load(self.cpu, keystream));
            keystream = &keystream[V::BYTES..];
        }
        if !data.is_empty() {
            V::xor_partial(self.cpu, keystream, data);
        }
        rest
    }

    /// Applies whole batches straight from the registers.
    #[inline(always)]
    fn apply_batches(&mut self, mut data: InOutBuf<'_, '_, u8>) {
        let (cpu, state, mut position) = (self.cpu, &self.state, self.position);
        self.position += data.len();
        cpu.frame(
            #[inline(always)]
            move || {
                let columns = state.columns::<V>(cpu);
                while !data.is_empty() {
                    // Opaque, or all its words are broadcast ahead of the loop and then spilled.
                    let columns = core::hint::black_box(&columns);
                    let base = block_at(position);
                    let numbers = Numbers { first: base, base };
                    let pass;
                    if V::HOLDS_TWO_STATES && data.len() >= 2 * Self::BATCH_BYTES {
                        (pass, data) = data.split_at(2 * Self::BATCH_BYTES);
                        position += pass.len();
                        cpu.prefetch(pass.get_in());
                        columns.pass::<V, 2>(cpu, numbers, xor_into(cpu, pass));
                    } else {
                        (pass, data) = data.split_at(Self::BATCH_BYTES);
                        position += pass.len();
                        cpu.prefetch(pass.get_in());
                        columns.pass::<V, 1>(cpu, numbers, xor_into(cpu, pass));
                    }
                }
            },
        );
    }

    /// Skips to a whole number of batches.
    #[cfg(test)]
    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }
}

#[inline(always)]
fn store_into<V: Quads>(buffer: &mut [u8], row_sets: usize) -> impl FnMut(usize, V) {
    let buffer = &mut buffer[..row_sets * 4 * V::BYTES];
    #[inline(always)]
    |offset, keystream: V| keystream.store(&mut buffer[offset..])
}

#[inline(always)]
fn xor_into<V: Quads>(cpu: V::Cpu, mut data: InOutBuf<'_, '_, u8>) -> impl FnMut(usize, V) {
    #[inline(always)]
    move |offset, keystream: V| {
        let output = V::load(cpu, &data.get_in()[offset..]).xor(keystream);
        output.store(&mut data.get_out()[offset..]);
    }
}

impl<'a, V: Quads, const SHORT: bool> Keystream<'a, V::Cpu> for Cursor<'a, V, SHORT> {
    #[inline(always)]
    fn buffer_bytes(one_length: Option<usize>) -> usize {
        match one_length.map(|length| BLOCK_BYTES + length % Self::BATCH_BYTES) {
            Some(bytes) if bytes <= 4 * V::Narrow::BYTES => 4 * V::Narrow::BYTES,
            Some(bytes) => bytes.next_multiple_of(4 * V::BYTES).min(Self::BATCH_BYTES),
            None => Self::BATCH_BYTES,
        }
    }

    #[inline(always)]
    fn new(cpu: V::Cpu, seed: &Seed<'_>, buffer: &'a mut [u8]) -> Self {
        Self {
            cpu,
            state: State::new::<V>(cpu, seed),
            buffer,
            held: 0..0,
            skipped: 0,
            position: 0,
            length: 0,
        }
    }

    #[inline(always)]
    fn start(&mut self, length: usize) -> &[u8; BLOCK_BYTES] {
        self.length = length;
        let tail = length % Self::BATCH_BYTES;
        // A tail that leaves no room for block 0 gets a pass of its own later.
        let fitting = if SHORT || tail + BLOCK_BYTES <= Self::BATCH_BYTES { tail } else { 0 };
        self.hold(length - tail..length - tail + fitting, true);
        &self.buffer.as_chunks().0[0]
    }

    #[inline(always)]
    fn apply(&mut self, mut data: InOutBuf<'_, '_, u8>) {
        if SHORT {
            let rest = self.drain(data);
            return debug_assert!(rest.is_empty());
        }
        while !data.is_empty() {
            if self.held.contains(&self.position) {
                data = self.drain(data);
            } else if data.len() >= Self::BATCH_BYTES {
                let whole = data.len() - data.len() % Self::BATCH_BYTES;
                let (batches, rest) = data.split_at(whole);
                self.apply_batches(batches);
                data = rest;
            } else {
                // A slice ends within this batch. The tail, if displaced, is computed again.
                self.hold(self.position..self.length.min(self.position + Self::BATCH_BYTES), false);
            }
        }
    }
}
