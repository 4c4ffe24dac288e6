//! Measures the stack that another crate's stream cipher uses.

use core::cell::Cell;

use cipher::{BlockSizeUser, StreamCipherBackend, StreamCipherClosure, StreamCipherCore};

use crate::arch::plain::note_frame_end;

/// A cipher core that notes how deep its frames go.
pub struct Measured<C> {
    core: C,
    /// The lowest address so far.
    pub stack_end: Cell<usize>,
}

impl<C> Measured<C> {
    #[inline(always)]
    pub fn new(core: C) -> Self {
        Self {
            core,
            stack_end: Cell::new(usize::MAX),
        }
    }
}

impl<C: BlockSizeUser> BlockSizeUser for Measured<C> {
    type BlockSize = C::BlockSize;
}

impl<C: StreamCipherCore> StreamCipherCore for Measured<C> {
    #[inline(always)]
    fn remaining_blocks(&self) -> Option<usize> {
        self.core.remaining_blocks()
    }

    #[inline(always)]
    fn process_with_backend(&mut self, work: impl StreamCipherClosure<BlockSize = C::BlockSize>) {
        let stack_end = &self.stack_end;
        self.core.process_with_backend(Probe { work, stack_end });
    }
}

/// Runs inside the core's innermost frame, as `work` does.
struct Probe<'a, W> {
    work: W,
    stack_end: &'a Cell<usize>,
}

impl<W: BlockSizeUser> BlockSizeUser for Probe<'_, W> {
    type BlockSize = W::BlockSize;
}

impl<W: StreamCipherClosure> StreamCipherClosure for Probe<'_, W> {
    #[inline(always)]
    fn call<B: StreamCipherBackend<BlockSize = W::BlockSize>>(self, backend: &mut B) {
        note_frame_end(self.stack_end);
        self.work.call(backend);
    }
}

#[cfg(test)]
impl<C: cipher::StreamCipherSeekCore> cipher::StreamCipherSeekCore for Measured<C> {
    type Counter = C::Counter;

    fn get_block_pos(&self) -> C::Counter {
        self.core.get_block_pos()
    }

    fn set_block_pos(&mut self, position: C::Counter) {
        self.core.set_block_pos(position);
    }
}
