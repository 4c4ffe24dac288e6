//! Messages of a few KiB in one piece, which need no scratch memory.

use aead::Result;
use aead::inout::InOutBuf;

use super::edge_rows::EdgeRows;
use super::mac::one_time_key;
use super::{Task, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::words::wrapping_sum;
use crate::hash::flat;
use crate::hash::powers::key_element;
use crate::keystream::{Keystream, Seed};
use crate::wipe::Frames;

#[inline(always)]
pub fn run<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    task: &mut Task<'_>,
) -> Result<()> {
    let length = message.len();
    let is_sealing = matches!(task, Task::Seal(_));
    let mut keystream = B::Keystream::new(frames, seed);
    let (writable, _) = message
        .reborrow()
        .split_at(if is_sealing { length } else { 0 });
    let (block, encrypted) = keystream.start_with(frames, length, writable);
    let (&key, mask) = one_time_key(block);
    let ciphertext = if is_sealing {
        keystream.apply(frames, message.reborrow().split_at(encrypted).1);
        message.get_out()
    } else {
        message.get_in()
    };
    let key = &key;
    let digest = frames.call(
        #[inline(always)]
        move || {
            let edge_rows = &mut EdgeRows::new();
            let string = edge_rows.join(frames.cpu, aad, ciphertext);
            flat::digest(frames.cpu, &key_element::<P1305>(key), &string)
        },
    );
    let computed = wrapping_sum(digest, mask);
    match task {
        Task::Seal(tag) => **tag = computed,
        Task::Open(given) => {
            check(computed, **given)?;
            keystream.apply(frames, message);
        }
    }
    Ok(())
}
