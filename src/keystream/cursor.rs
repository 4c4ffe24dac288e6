//! Chooses the passes that cover a message, and keeps the keystream that is not used at once.

use aead::inout::InOutBuf;

use super::kernel::State;
use super::{BLOCK_BYTES, Keystream, Seed};
use crate::backend::Backend;
use crate::backend::lanes::Quads;

#[repr(align(64))]
struct Buffer<const BLOCKS: usize>([[u8; BLOCK_BYTES]; BLOCKS]);

/// `BLOCKS` is a whole batch, or else enough for block 0 and the whole message.
pub struct Cursor<V: Quads, const BLOCKS: usize> {
    cpu: V::Cpu,
    state: State,
    buffer: Buffer<BLOCKS>,
    /// The part of the buffer that is yet to be applied.
    next: usize,
    end: usize,
    /// Bytes of the message that lie beyond the buffer.
    uncovered: usize,
}

impl<V: Quads, const BLOCKS: usize> Cursor<V, BLOCKS> {
    const BATCH_BYTES: usize = 16 * V::BYTES;
    const ROW_PASS_BYTES: usize = 4 * V::BYTES;
    const HOLDS_BATCH: bool = BLOCKS * BLOCK_BYTES == Self::BATCH_BYTES;

    /// Refills the buffer by the narrowest pass that gives `wanted` bytes, or by a whole batch.
    #[inline(always)]
    fn refill(&mut self, wanted: usize) {
        let (cpu, state, buffer) = (self.cpu, &mut self.state, &mut self.buffer);
        let sets = wanted.div_ceil(Self::ROW_PASS_BYTES).min(BLOCKS / V::QUADS);
        if Self::HOLDS_BATCH {
            cpu.frame(
                #[inline(always)]
                move || Self::fill(cpu, state, buffer, sets),
            );
        } else {
            Self::fill(cpu, state, buffer, sets);
        }
        (self.next, self.end) = (0, sets * Self::ROW_PASS_BYTES);
        self.uncovered = self.uncovered.saturating_sub(self.end);
    }

    #[inline(always)]
    fn fill(cpu: V::Cpu, state: &mut State, buffer: &mut Buffer<BLOCKS>, sets: usize) {
        let buffer = buffer.0.as_flattened_mut();
        match sets {
            0 | 1 => state.rows::<V, 1>(cpu, store_into(buffer)),
            2 => state.rows::<V, 2>(cpu, store_into(buffer)),
            3 => state.rows::<V, 3>(cpu, store_into(buffer)),
            _ => state.columns::<V, 1>(cpu, store_into(buffer)),
        }
    }

    /// Applies what the buffer has, and returns the rest of `data`.
    #[inline(always)]
    fn drain<'i, 'o>(&mut self, data: InOutBuf<'i, 'o, u8>) -> InOutBuf<'i, 'o, u8> {
        let length = data.len().min(self.end - self.next);
        let mut keystream = &self.buffer.0.as_flattened()[self.next..][..length];
        self.next += length;
        let (mut data, rest) = data.split_at(length);
        while keystream.len() >= V::BYTES {
            let register;
            (register, data) = data.split_at(V::BYTES);
            xor_into(self.cpu, register)(0, V::load(self.cpu, keystream));
            keystream = &keystream[V::BYTES..];
        }
        if !keystream.is_empty() {
            V::xor_partial(self.cpu, keystream, data);
        }
        rest
    }

    /// Applies whole batches straight from the registers.
    #[inline(always)]
    fn apply_batches(&mut self, mut data: InOutBuf<'_, '_, u8>) {
        let (cpu, state) = (self.cpu, &mut self.state);
        self.uncovered = self.uncovered.saturating_sub(data.len());
        cpu.frame(
            #[inline(always)]
            move || {
                let mut pass;
                while V::HOLDS_TWO_STATES && data.len() >= 2 * Self::BATCH_BYTES {
                    (pass, data) = data.split_at(2 * Self::BATCH_BYTES);
                    state.columns::<V, 2>(cpu, xor_into(cpu, pass));
                }
                while data.len() >= Self::BATCH_BYTES {
                    (pass, data) = data.split_at(Self::BATCH_BYTES);
                    state.columns::<V, 1>(cpu, xor_into(cpu, pass));
                }
            },
        );
    }

    #[cfg(test)]
    pub fn seek(&mut self, block: u32) {
        self.state.position[0] = block;
    }
}

#[inline(always)]
fn store_into<V: Quads>(buffer: &mut [u8]) -> impl FnMut(usize, V) {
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

impl<V: Quads, const BLOCKS: usize> Keystream<V::Cpu> for Cursor<V, BLOCKS> {
    #[inline(always)]
    fn new(cpu: V::Cpu, seed: &Seed<'_>) -> Self {
        let state = State::new::<V>(cpu, seed);
        let buffer = Buffer([[0; BLOCK_BYTES]; BLOCKS]);
        Self {
            cpu,
            state,
            buffer,
            next: 0,
            end: 0,
            uncovered: 0,
        }
    }

    #[inline(always)]
    fn start(&mut self, length: usize) -> &[u8; BLOCK_BYTES] {
        // The one narrow pass comes first, with block 0 in it, and leaves only whole batches.
        self.uncovered = length.saturating_add(BLOCK_BYTES);
        self.refill((self.uncovered - 1) % Self::BATCH_BYTES + 1);
        self.next = BLOCK_BYTES;
        &self.buffer.0[0]
    }

    #[inline(always)]
    fn buffered(&self) -> usize {
        self.end - self.next
    }

    #[inline(always)]
    fn apply(&mut self, mut data: InOutBuf<'_, '_, u8>) {
        loop {
            data = self.drain(data);
            if !Self::HOLDS_BATCH || data.is_empty() {
                debug_assert!(data.is_empty());
                return;
            }
            if data.len() >= Self::BATCH_BYTES {
                let whole = data.len() - data.len() % Self::BATCH_BYTES;
                let (batches, rest) = data.split_at(whole);
                self.apply_batches(batches);
                data = rest;
            }
            if !data.is_empty() {
                self.refill(self.uncovered.max(data.len()));
            }
        }
    }
}
