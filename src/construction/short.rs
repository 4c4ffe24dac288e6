//! Records and packets: messages in one piece that need no scratch memory.
//!
//! Setting up and wiping are much of their time, so each size class has frames of its own.

use aead::Result;
use aead::inout::InOutBuf;

use super::hashed::{self, Seams};
use super::layout::Lengths;
use super::mac::one_time_key;
use super::{STREAMS, TagValue, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::scalar::wrapping_sum;
use crate::hash::flat;
use crate::hash::group::GroupHash;
use crate::hash::shape::GROUP_ROWS;
use crate::keystream::{Keystream, Seed};
use crate::wipe::{Frames, enter};

pub trait Class<B: Backend> {
    type Keystream: Keystream<B>;

    fn fits(lengths: Lengths) -> bool;
    fn digest(frames: Frames<'_, B>, key: &[u8; 16], aad: &[u8], ciphertext: &[u8]) -> u128;
}

/// One keystream pass covers it, and it hashes to at most one group.
pub struct Tiny;

impl<B: Backend> Class<B> for Tiny {
    type Keystream = B::Short;

    #[inline(always)]
    fn fits(lengths: Lengths) -> bool {
        B::SHORT_PATH
            && lengths.message_in_memory() <= B::Short::MOST_BYTES
            && lengths.rows() <= GROUP_ROWS as u64
    }

    #[inline(always)]
    fn digest(frames: Frames<'_, B>, key: &[u8; 16], aad: &[u8], ciphertext: &[u8]) -> u128 {
        let backend = frames.cpu;
        let lengths = Lengths::of_checked(aad, ciphertext);
        let length = lengths.hashed() as usize;
        let hash = &mut GroupHash::<STREAMS>::new();
        hash.write(backend, 0, aad);
        hash.write(backend, aad.len().next_multiple_of(16), ciphertext);
        hash.write(backend, length - 16, &lengths.block());
        frames.call_if(
            const { B::STYLE.is_compact() },
            #[inline(always)]
            || {
                if const { B::SCALAR_GROUP } {
                    hash.digest_by_rows(frames, backend.scalar::<P1305>(), key, length)
                } else {
                    hash.digest(frames, backend.streams::<P1305>(), key, length)
                }
            },
        )
    }
}

/// It hashes to less than a chunk, of which the associated data is at most one row.
pub struct Packet;

impl<B: Backend> Class<B> for Packet {
    type Keystream = B::Long;

    #[inline(always)]
    fn fits(lengths: Lengths) -> bool {
        B::PACKET_PATH && hashed::has_seams(lengths) && lengths.rows() <= flat::MOST_ROWS as u64
    }

    #[inline(always)]
    fn digest(frames: Frames<'_, B>, key: &[u8; 16], aad: &[u8], ciphertext: &[u8]) -> u128 {
        frames.call(
            #[inline(always)]
            move || {
                let seams = &mut Seams::new();
                let string = seams.join(frames.cpu, aad, ciphertext);
                flat::digest(frames.cpu, key, &string)
            },
        )
    }
}

/// Opens `message` if a tag is given, and seals it if not, so that a program has one copy for both.
#[inline(always)]
pub fn seal_or_open<B: Backend, C: Class<B>>(
    backend: B,
    _: C,
    seed: &Seed<'_>,
    aad: &[u8],
    message: &mut InOutBuf<'_, '_, u8>,
    given: Option<&TagValue>,
) -> Result<TagValue> {
    enter(
        backend,
        #[inline(always)]
        move |frames| {
            let mut keystream = C::Keystream::new(frames, seed);
            let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
            let ciphertext = if given.is_some() {
                message.get_in()
            } else {
                keystream.apply(frames, message.reborrow());
                message.get_out()
            };
            let computed = wrapping_sum(C::digest(frames, &key, aad, ciphertext), mask);
            if let Some(&given) = given {
                check(computed, given)?;
                keystream.apply(frames, message.reborrow());
            }
            Ok(computed)
        },
    )
}

/// Whether it is in the class.
#[inline(always)]
pub fn is<B: Backend, C: Class<B>>(_: B, _: C, lengths: Lengths) -> bool {
    C::fits(lengths)
}
