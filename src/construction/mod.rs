//! The AEAD: the one-time key, the hashed layout, the limits, and sealing and opening.

mod layout;
mod long;
mod mac;
#[cfg(feature = "migrate")]
pub mod poly1305;
mod seams;
mod short;

use aead::inout::InOutBuf;
use aead::{Error, Result};
use subtle::ConstantTimeEq;

use crate::backend::{Selected, dispatch};
use crate::keystream::Seed;
pub use layout::Lengths;
use long::Contiguous;
use short::Direction;

/// A tag, read as a little-endian integer.
pub type TagValue = u128;

const STREAMS: usize = 4;

#[inline(always)]
pub fn seal(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
) -> Result<TagValue> {
    let mut tag = 0;
    seal_into(selected, seed, aad, message, &mut tag)?;
    Ok(tag)
}

fn seal_into(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    tag: &mut TagValue,
) -> Result<()> {
    let lengths = Lengths::of_one(aad, message.len())?;
    dispatch!(selected, backend => {
        let direction = Direction::Seal(tag);
        if let Some(done) = short::seal_or_open(backend, seed, lengths, aad, &mut message, direction) {
            return done;
        }
        *tag = long::seal(backend, seed, &lengths, &[aad], &mut Contiguous(message));
    });
    Ok(())
}

pub fn open(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::of_one(aad, message.len())?;
    dispatch!(selected, backend => {
        let direction = Direction::Open(&tag);
        if let Some(done) = short::seal_or_open(backend, seed, lengths, aad, &mut message, direction) {
            return done;
        }
        long::open(backend, seed, &lengths, &[aad], &mut Contiguous(message), &tag)
    })
}

pub fn seal_vectored(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[&[u8]],
    message: &mut [&mut [u8]],
) -> Result<TagValue> {
    let lengths = Lengths::of_slices(aad, message)?;
    Ok(dispatch!(selected, backend => long::seal(backend, seed, &lengths, aad, message)))
}

pub fn open_vectored(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[&[u8]],
    message: &mut [&mut [u8]],
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::of_slices(aad, message)?;
    dispatch!(selected, backend => long::open(backend, seed, &lengths, aad, message, &tag))
}

pub fn verify(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    ciphertext: &[u8],
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::of_one(aad, ciphertext.len())?;
    dispatch!(selected, backend => long::with_tag(
        backend,
        seed,
        &lengths,
        aad,
        ciphertext,
        #[inline(always)]
        |_, _, computed| check(computed, tag),
    ))
}

/// Compares tags in constant time. Its one branch, on the verdict, is the only place where
/// anything derived from a secret steers the program; a function of its own lets taint checks
/// excuse exactly that.
#[inline(never)]
fn check(computed: TagValue, given: TagValue) -> Result<()> {
    // Folded to 32 bits, which every CPU compares without a branch.
    let difference = computed ^ given;
    let folded = difference | difference >> 64;
    if ((folded | folded >> 32) as u32).ct_eq(&0).into() {
        // Opaque, so that the result is a constant on each path and not the comparison's bit.
        core::hint::black_box(Ok(()))
    } else {
        Err(Error)
    }
}
