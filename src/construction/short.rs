//! Records and packets: messages in one piece that need no scratch memory.
//!
//! Setting up and wiping are much of their time, so each size class has frames of its own.

use aead::Result;
use aead::inout::InOutBuf;

use super::layout::Lengths;
use super::mac::one_time_key;
use super::seams::{self, Seams};
use super::{STREAMS, TagValue, check};
use crate::backend::Backend;
use crate::field::modulus::P1305;
use crate::field::scalar::wrapping_sum;
use crate::hash::flat;
use crate::hash::group::GroupHash;
use crate::hash::shape::GROUP_ROWS;
use crate::keystream::{Keystream, Seed};
use crate::wipe::{Frames, enter};

/// Messages of some sizes, and the keystream and the hash that suit them.
trait Class<B: Backend> {
    type Keystream: Keystream<B>;

    fn fits(lengths: Lengths) -> bool;
    fn digest(frames: Frames<'_, B>, key: &[u8; 16], aad: &[u8], ciphertext: &[u8]) -> u128;
}

/// One keystream pass covers it, and it hashes to at most one group.
struct Tiny;

impl<B: Backend> Class<B> for Tiny {
    type Keystream = B::Short;

    #[inline(always)]
    fn fits(lengths: Lengths) -> bool {
        lengths.message_in_memory() <= B::Short::MOST_BYTES && lengths.rows() <= GROUP_ROWS as u64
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
            || hash.digest::<B, P1305>(frames, key, length),
        )
    }
}

/// It hashes to less than a chunk, of which the associated data is at most one row.
struct Packet;

impl<B: Backend> Class<B> for Packet {
    type Keystream = B::Long;

    #[inline(always)]
    fn fits(lengths: Lengths) -> bool {
        seams::can_join(lengths) && lengths.rows() <= flat::MOST_ROWS as u64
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

/// What to do, and where the tag is.
pub enum Direction<'a> {
    /// The tag is stored before the wipe. Loading a later store would wait for all of the wipe's.
    Seal(&'a mut TagValue),
    Open(&'a TagValue),
}

/// Does nothing, and returns `None`, if the message is in no class that the back end has.
#[inline(always)]
pub fn seal_or_open<B: Backend>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[u8],
    message: &mut InOutBuf<'_, '_, u8>,
    direction: Direction<'_>,
) -> Option<Result<()>> {
    if const { B::SHORT_PATH } && <Tiny as Class<B>>::fits(lengths) {
        Some(run::<B, Tiny>(backend, seed, aad, message, direction))
    } else if const { B::PACKET_PATH } && <Packet as Class<B>>::fits(lengths) {
        Some(run::<B, Packet>(backend, seed, aad, message, direction))
    } else {
        None
    }
}

/// One function, so that a program has one copy of it for both directions.
#[inline(always)]
fn run<B: Backend, C: Class<B>>(
    backend: B,
    seed: &Seed<'_>,
    aad: &[u8],
    message: &mut InOutBuf<'_, '_, u8>,
    mut direction: Direction<'_>,
) -> Result<()> {
    enter(
        backend,
        #[inline(always)]
        move |frames| {
            let mut keystream = C::Keystream::new(frames, seed);
            let (&key, mask) = one_time_key(keystream.start(frames, message.len()));
            let ciphertext = if let Direction::Seal(_) = direction {
                keystream.apply(frames, message.reborrow());
                message.get_out()
            } else {
                message.get_in()
            };
            let computed = wrapping_sum(C::digest(frames, &key, aad, ciphertext), mask);
            match &mut direction {
                Direction::Seal(tag) => **tag = computed,
                Direction::Open(given) => {
                    check(computed, **given)?;
                    keystream.apply(frames, message.reborrow());
                }
            }
            Ok(())
        },
    )
}
