//! Messages that one keystream pass covers, and that hash to at most one group.

use aead::inout::InOutBuf;
use aead::{Error, Result};

use super::layout::Lengths;
use super::mac::one_time_key;
use super::{STREAMS, Task, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::words::wrapping_sum;
use crate::hash::group::GroupHash;
use crate::keystream::{Keystream, Seed};
use crate::wipe::Frames;

/// A load that spans several stores waits until they are in the cache. So the associated data is
/// copied ahead of the keystream, and the ciphertext goes to the hash first and the caller last.
#[inline(always)]
pub fn run<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    task: &mut Task<'_>,
) -> Result<()> {
    let backend = frames.cpu;
    let mut keystream = B::TinyKeystream::new(frames, seed);
    let lengths = Lengths::of_checked(aad, message.get_in());
    let length = lengths.hashed() as usize;
    let start = lengths.message_offset() as usize;
    let staged = start..start + message.len();
    let hash = &mut GroupHash::<STREAMS>::new();
    hash.write(backend, 0, aad);
    hash.write(backend, length - 16, &lengths.block());

    let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
    if let Task::Seal(_) = task {
        let ciphertext = &mut hash.bytes_mut()[staged.clone()];
        let both = InOutBuf::new(message.get_in(), ciphertext).map_err(|_| Error)?;
        keystream.apply(frames, both);
    } else {
        hash.write(backend, start, message.get_in());
    }
    let digest = if const { B::PLAN.style.is_compact() } {
        frames.call(
            #[inline(always)]
            || hash.digest::<B, P1305>(frames, &key, length),
        )
    } else {
        hash.digest::<B, P1305>(frames, &key, length)
    };
    let computed = wrapping_sum(digest, mask);
    match task {
        Task::Seal(tag) => {
            **tag = computed;
            backend.copy(&hash.bytes_mut()[staged], message.get_out());
        }
        Task::Open(given) => {
            check(computed, **given)?;
            keystream.apply(frames, message);
        }
    }
    Ok(())
}
