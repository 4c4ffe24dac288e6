//! Converts between this construction's tags and RFC 8439's, which cover the same string.

use aead::Result;

use super::layout::Lengths;
use super::{TagValue, check, general};
use crate::backend::{Backend, Selected, dispatch};
use crate::field::modulus::P1305;
use crate::field::words::wrapping_sum;
use crate::hash::horner;
use crate::keystream::{BLOCK_BYTES, Seed};
use crate::wipe::Frames;

/// The bits of its key that Poly1305 keeps.
const CLAMP: u128 = 0x0fff_fffc_0fff_fffc_0fff_fffc_0fff_ffff;

#[derive(Clone, Copy)]
pub enum Conversion {
    FromPoly1305,
    ToPoly1305,
}

/// Returns the other algorithm's tag if `tag` is right.
pub fn retag(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    ciphertext: &[u8],
    tag: TagValue,
    conversion: Conversion,
) -> Result<TagValue> {
    let lengths = Lengths::of_one(aad, ciphertext.len())?;
    // Not returned from the wiped frames: an `Err` has unused bytes, which could carry a secret.
    let mut converted = 0;
    dispatch!(selected, backend => general::with_tag(
        backend,
        seed,
        &lengths,
        aad,
        ciphertext,
        #[inline(always)]
        |frames, block, ours| {
            let theirs = frames.call(
                #[inline(always)]
                || poly1305(frames, block, lengths, aad, ciphertext),
            );
            let (old, new) = match conversion {
                Conversion::FromPoly1305 => (theirs, ours),
                Conversion::ToPoly1305 => (ours, theirs),
            };
            // A branch, so that the valid tag of a forgery never leaves the wiped frames.
            check(old, tag)?;
            converted = core::hint::black_box(new);
            Ok(())
        },
    ))?;
    Ok(converted)
}

#[inline(always)]
pub fn poly1305<B: Backend>(
    frames: Frames<'_, B>,
    first_block: &[u8; BLOCK_BYTES],
    lengths: Lengths,
    aad: &[u8],
    ciphertext: &[u8],
) -> TagValue {
    let backend = frames.cpu;
    let quarters = first_block.as_chunks().0;
    let mut key =
        horner::Key::new::<P1305>(&(u128::from_le_bytes(quarters[0]) & CLAMP).to_le_bytes());

    let mut state = [0; 3];
    for part in [aad, ciphertext, &lengths.block()] {
        let (whole, rest) = part.as_chunks::<16>();
        let mut filled = [0; 16];
        filled[..rest.len()].copy_from_slice(rest);
        for blocks in [
            whole.as_flattened(),
            &filled[..rest.len().next_multiple_of(16)],
        ] {
            key.prepare::<B, P1305>(backend, blocks.len() / 16);
            state = key.absorb::<B, P1305>(frames, state, blocks);
        }
    }
    let digest = key.digest::<B, P1305>(backend, state, &[]);
    wrapping_sum(digest, u128::from_le_bytes(quarters[1]))
}
