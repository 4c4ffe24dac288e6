//! Chooses the passes that cover a message, and keeps the keystream that is not used at once.

use core::ops::Range;

use aead::inout::InOutBuf;

use super::fill::{Alone, Fill, FirstBatch, xor_into};
use super::kernel::{Numbers, State};
use crate::backend::Backend;
use crate::backend::x86::vector::Quads;
use crate::keystream::{BLOCK_BYTES, Keystream, SHORT_BYTES, Seed};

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

    /// Marks `held` as in the buffer, after block 0 if that is wanted, and says how to fill it.
    #[inline(always)]
    fn plan(&mut self, held: Range<usize>, with_block_0: bool) -> Fill<'_, V> {
        self.skipped = usize::from(with_block_0);
        let base = block_at(held.start) - u32::from(with_block_0);
        let blocks = self.skipped + held.len().div_ceil(BLOCK_BYTES);
        self.held = held;
        Fill {
            cpu: self.cpu,
            state: &self.state,
            numbers: Numbers {
                first: if with_block_0 { 0 } else { base },
                base,
            },
            blocks: if SHORT {
                blocks.min(1 + SHORT_BYTES / BLOCK_BYTES)
            } else {
                blocks
            },
            buffer: self.buffer,
        }
    }

    /// Plans block 0 and, if it leaves room for that, the tail.
    #[inline(always)]
    fn plan_start(&mut self, length: usize) -> Fill<'_, V> {
        self.length = length;
        let tail = length % Self::BATCH_BYTES;
        let fitting = if SHORT || tail + BLOCK_BYTES <= Self::BATCH_BYTES {
            tail
        } else {
            0
        };
        self.plan(length - tail..length - tail + fitting, true)
    }

    #[inline(always)]
    fn first_block(&self) -> &[u8; BLOCK_BYTES] {
        &self.buffer.as_chunks().0[0]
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
                        columns.pass::<V, 2>(cpu, numbers, |_| (), xor_into(cpu, pass));
                    } else {
                        (pass, data) = data.split_at(Self::BATCH_BYTES);
                        position += pass.len();
                        cpu.prefetch(pass.get_in());
                        columns.pass::<V, 1>(cpu, numbers, |_| (), xor_into(cpu, pass));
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

impl<'a, V: Quads, const SHORT: bool> Keystream<'a, V::Cpu> for Cursor<'a, V, SHORT> {
    #[inline(always)]
    fn buffer_bytes(one_length: Option<usize>) -> usize {
        match one_length {
            Some(length) => Fill::<V>::pass_bytes(BLOCK_BYTES + length % Self::BATCH_BYTES),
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
        let fill = self.plan_start(length);
        if SHORT {
            fill.run(Alone)
        } else {
            fill.run_in_frame(Alone)
        }
        self.first_block()
    }

    /// A pass in rows is all latency, so a batch beside it costs much less than one after it.
    #[inline(always)]
    fn start_with(
        &mut self,
        length: usize,
        data: InOutBuf<'_, '_, u8>,
    ) -> (&[u8; BLOCK_BYTES], usize) {
        if !V::HOLDS_TWO_STATES || data.len() < Self::BATCH_BYTES {
            return (self.start(length), 0);
        }
        self.plan_start(length)
            .run_in_frame(FirstBatch(data.split_at(Self::BATCH_BYTES).0));
        self.position = Self::BATCH_BYTES;
        (self.first_block(), Self::BATCH_BYTES)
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
                let end = self.length.min(self.position + Self::BATCH_BYTES);
                self.plan(self.position..end, false).run_in_frame(Alone);
            }
        }
    }
}
