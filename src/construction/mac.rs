//! From block 0, the associated data and the ciphertext to the tag.

use super::layout::Lengths;
use super::{STREAMS, TagValue};
use crate::backend::{Backend, InlinePolicy};
use crate::field::modulus::P1305;
use crate::field::words::wrapping_sum;
use crate::hash::hasher::{Hasher, Staging};
use crate::hash::workspace::Workspace;
use crate::keystream::BLOCK_BYTES;
use crate::wipe::Frames;

/// τ and the mask: the second half of block 0. The first half stays Poly1305's.
#[inline(always)]
pub fn one_time_key(first_block: &[u8; BLOCK_BYTES]) -> (&[u8; 16], u128) {
    let quarters = first_block.as_chunks().0;
    (&quarters[2], u128::from_le_bytes(quarters[3]))
}

/// A tag in the making, between the associated data and the lengths.
pub struct Mac<'a, B: Backend> {
    pub hash: Hasher<'a, InlinePolicy<B, B::TreeField<P1305>>, STREAMS>,
    mask: u128,
    lengths: &'a Lengths,
}

impl<'a, B: Backend> Mac<'a, B> {
    #[inline(always)]
    pub fn start(
        frames: Frames<'_, B>,
        workspace: Workspace<'a, STREAMS>,
        staging: &'a mut Staging<STREAMS>,
        first_block: &[u8; BLOCK_BYTES],
        lengths: &'a Lengths,
        aad: &[&[u8]],
    ) -> Self {
        let backend = frames.cpu;
        let mut mac = frames.call(
            #[inline(always)]
            move || {
                let (key, mask) = one_time_key(first_block);
                Self {
                    hash: workspace.start(backend, backend.tree_field(), key, staging),
                    mask,
                    lengths,
                }
            },
        );
        // Not in that frame, which would then lie above the tree's and deepen the stack.
        for part in aad {
            mac.hash.update(frames, part);
        }
        mac.hash.fill_block(frames);
        mac
    }

    #[inline(always)]
    pub fn finish(&mut self, frames: Frames<'_, B>) -> TagValue {
        self.hash.fill_block(frames);
        frames.call(
            #[inline(always)]
            move || wrapping_sum(self.hash.finish(frames, &self.lengths.block()), self.mask),
        )
    }
}
