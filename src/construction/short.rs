//! Records and packets: messages in one piece that need no scratch memory.
//!
//! Setting up and wiping are much of their time, so each size class has frames of its own.

use aead::inout::InOutBuf;
use aead::{Error, Result};

use super::layout::Lengths;
use super::mac::one_time_key;
use super::seams::{self, Seams};
use super::{STREAMS, TagValue, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::scalar::wrapping_sum;
use crate::hash::flat;
use crate::hash::group::GroupHash;
use crate::hash::powers::key_element;
use crate::hash::shape::GROUP_ROWS;
use crate::keystream::{Keystream, Seed};
use crate::wipe::{Frames, enter};

/// What to do, and where the tag is.
pub enum Direction<'a> {
    /// The tag is stored before the wipe. Loading a later store would wait for all of the wipe's.
    Seal(&'a mut TagValue),
    Open(&'a TagValue),
}

/// Does nothing, and returns `None`, if the message is in no class that the back end has.
///
/// Each class is one function, so that a program has one copy of it for both directions.
#[inline(always)]
pub fn seal_or_open<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    message: &mut InOutBuf<'_, '_, u8>,
    mut direction: Direction<'_>,
) -> Option<Result<()>> {
    if const { B::SHORT_PATH } && is_tiny::<B>(lengths) {
        Some(enter(
            backend,
            #[inline(always)]
            move |frames| tiny(frames, seed, aad, message.reborrow(), &mut direction),
        ))
    } else if const { B::PACKET_PATH } && is_packet(lengths) {
        Some(enter(
            backend,
            #[inline(always)]
            move |frames| packet(frames, seed, aad, message.reborrow(), &mut direction),
        ))
    } else {
        None
    }
}

/// One keystream pass covers it, and it hashes to at most one group.
#[inline(always)]
fn is_tiny<B: Backend>(lengths: Lengths) -> bool {
    lengths.message_in_memory() <= B::Short::MOST_BYTES && lengths.rows() <= GROUP_ROWS as u64
}

/// A load that spans several stores waits until they are in the cache. So the associated data is
/// copied ahead of the keystream, and the ciphertext goes to the hash first and the caller last.
#[inline(always)]
fn tiny<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    direction: &mut Direction<'_>,
) -> Result<()> {
    let backend = frames.cpu;
    let mut keystream = B::Short::new(frames, seed);
    let lengths = Lengths::of_checked(aad, message.get_in());
    let length = lengths.hashed() as usize;
    let start = lengths.message_offset() as usize;
    let staged = start..start + message.len();
    let hash = &mut GroupHash::<STREAMS>::new();
    hash.write(backend, 0, aad);
    hash.write(backend, length - 16, &lengths.block());

    let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
    if let Direction::Seal(_) = direction {
        let ciphertext = &mut hash.bytes_mut()[staged.clone()];
        let both = InOutBuf::new(message.get_in(), ciphertext).map_err(|_| Error)?;
        keystream.apply(frames, both);
    } else {
        hash.write(backend, start, message.get_in());
    }
    let digest = frames.call_if(
        const { B::STYLE.is_compact() },
        #[inline(always)]
        || hash.digest::<B, P1305>(frames, &key, length),
    );
    let computed = wrapping_sum(digest, mask);
    match direction {
        Direction::Seal(tag) => {
            **tag = computed;
            backend.copy(&hash.bytes_mut()[staged], message.get_out());
        }
        Direction::Open(given) => {
            check(computed, **given)?;
            keystream.apply(frames, message);
        }
    }
    Ok(())
}

/// It hashes to less than 8 KiB, of which the associated data is at most one row.
#[inline(always)]
fn is_packet(lengths: Lengths) -> bool {
    seams::can_join(lengths) && lengths.rows() <= flat::MOST_ROWS as u64
}

#[inline(always)]
fn packet<B: Backend>(
    frames: Frames<'_, B>,
    seed: &Seed<'_>,
    aad: &[u8],
    mut message: InOutBuf<'_, '_, u8>,
    direction: &mut Direction<'_>,
) -> Result<()> {
    let mut keystream = B::Long::new(frames, seed);
    let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
    let ciphertext = if let Direction::Seal(_) = direction {
        keystream.apply(frames, message.reborrow());
        message.get_out()
    } else {
        message.get_in()
    };
    let key = &key;
    let digest = frames.call(
        #[inline(always)]
        move || {
            let seams = &mut Seams::new();
            let string = seams.join(frames.cpu, aad, ciphertext);
            flat::digest(frames.cpu, &key_element::<P1305>(key), &string)
        },
    );
    let computed = wrapping_sum(digest, mask);
    match direction {
        Direction::Seal(tag) => **tag = computed,
        Direction::Open(given) => {
            check(computed, **given)?;
            keystream.apply(frames, message);
        }
    }
    Ok(())
}
