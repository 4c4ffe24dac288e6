//! From block 0, the associated data and the ciphertext to the tag.

use super::layout::Lengths;
use super::{STREAMS, TagValue};
use crate::backend::Backend;
use crate::field::lanes::TreeLanes;
use crate::field::scalar::wrapping_sum;
use crate::hash::stream::{Staging, Stream};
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
pub struct Mac<'a, L> {
    pub hash: Stream<'a, L, STREAMS>,
    mask: u128,
    lengths: &'a Lengths,
}

impl<'a, L: TreeLanes> Mac<'a, L> {
    #[inline(always)]
    pub fn start<B: Backend>(
        frames: Frames<'_, B>,
        lanes: L,
        workspace: Workspace<'a, STREAMS>,
        staging: &'a mut Staging<STREAMS>,
        first_block: &[u8; BLOCK_BYTES],
        lengths: &'a Lengths,
        aad: &[&[u8]],
    ) -> Self {
        frames.call(
            #[inline(always)]
            move || {
                let (key, mask) = one_time_key(first_block);
                let mut hash = workspace.start(frames.cpu, lanes, key, staging);
                for part in aad {
                    hash.update(frames, part);
                }
                hash.fill_block(frames);
                Self {
                    hash,
                    mask,
                    lengths,
                }
            },
        )
    }

    #[inline(always)]
    pub fn finish<B: Backend>(&mut self, frames: Frames<'_, B>) -> TagValue {
        frames.call(
            #[inline(always)]
            move || wrapping_sum(self.hash.finish(frames, &self.lengths.block()), self.mask),
        )
    }
}
