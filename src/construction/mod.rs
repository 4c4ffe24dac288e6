//! The AEAD: the one-time key, the hashed layout, the limits, and sealing and opening.

mod layout;
#[cfg(feature = "migrate")]
pub mod poly1305;
mod short;

use aead::inout::InOutBuf;
use aead::{Error, Result};
use subtle::ConstantTimeEq;

use crate::backend::field::P1305;
use crate::backend::{Backend, Selected, dispatch, wide};
use crate::hash::stream::Stream;
use crate::hash::workspace::{Workspace, with_workspace};
use crate::keystream::{BLOCK_BYTES, Keystream, Seed, WithKeystream};
pub use layout::Lengths;

/// A tag, read as a little-endian integer.
pub type TagValue = u128;

const STREAMS: usize = 4;

/// How much is encrypted before it is hashed: little enough to be still in the first-level cache.
const PIECE_BYTES: usize = 16 * 1024;

pub fn seal(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
) -> Result<TagValue> {
    let lengths = Lengths::new([aad.len()], [message.len()])?;
    Ok(dispatch!(selected, backend => if short::fits(lengths) {
        short::seal(backend, seed, lengths, aad, message)
    } else {
        seal_parts(backend, seed, lengths, &[aad], Contiguous(message))
    }))
}

pub fn open(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    message: InOutBuf<'_, '_, u8>,
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::new([aad.len()], [message.len()])?;
    dispatch!(selected, backend => if short::fits(lengths) {
        short::open(backend, seed, lengths, aad, message, tag)
    } else {
        open_parts(backend, seed, lengths, &[aad], Contiguous(message), tag)
    })
}

pub fn seal_vectored(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[&[u8]],
    message: &mut [&mut [u8]],
) -> Result<TagValue> {
    let lengths = Lengths::of_slices(aad, message)?;
    Ok(dispatch!(selected, backend => seal_parts(backend, seed, lengths, aad, message)))
}

pub fn open_vectored(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[&[u8]],
    message: &mut [&mut [u8]],
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::of_slices(aad, message)?;
    dispatch!(selected, backend => open_parts(backend, seed, lengths, aad, message, tag))
}

pub fn verify(
    selected: Selected,
    seed: &Seed<'_>,
    aad: &[u8],
    ciphertext: &[u8],
    tag: TagValue,
) -> Result<()> {
    let lengths = Lengths::new([aad.len()], [ciphertext.len()])?;
    dispatch!(selected, backend => with_workspace(
        backend,
        lengths.rows(),
        0,
        #[inline(always)]
        |workspace, _| {
            let block = first_block(backend, seed);
            check(authenticate(backend, workspace, &block, lengths, aad, ciphertext), tag)
        },
    ))
}

/// A message in any number of parts.
trait Message {
    /// The length, if the message is known to be in one part.
    fn one_length(&self) -> Option<usize>;
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>>;
}

struct Contiguous<'i, 'o>(InOutBuf<'i, 'o, u8>);

impl Message for Contiguous<'_, '_> {
    #[inline(always)]
    fn one_length(&self) -> Option<usize> {
        Some(self.0.len())
    }

    #[inline(always)]
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>> {
        core::iter::once(self.0.reborrow())
    }
}

impl Message for &mut [&mut [u8]] {
    #[inline(always)]
    fn one_length(&self) -> Option<usize> {
        None
    }

    #[inline(always)]
    fn parts(&mut self) -> impl Iterator<Item = InOutBuf<'_, '_, u8>> {
        self.iter_mut().map(|part| InOutBuf::from(&mut **part))
    }
}

#[inline(always)]
fn seal_parts<B: WithKeystream>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[&[u8]],
    mut message: impl Message,
) -> TagValue {
    let message = &mut message;
    with_workspace(
        backend,
        lengths.rows(),
        B::Long::buffer_bytes(message.one_length()),
        #[inline(always)]
        move |workspace, buffer| {
            let mut keystream = B::Long::new(backend, seed, buffer);
            let first_part = message.parts().next().unwrap_or((&mut [][..]).into());
            let (block, mut head_start) =
                keystream.start_with(lengths.message_in_memory(), first_part);
            let mut mac = Mac::start(backend, workspace, block, lengths, aad);
            for mut part in message.parts() {
                let (mut encrypted, mut hashed) = (core::mem::take(&mut head_start), 0);
                while hashed < part.len() {
                    let (_, rest) = part.reborrow().split_at(encrypted);
                    let size = rest.len().min(PIECE_BYTES);
                    keystream.apply(rest.split_at(size).0);
                    encrypted += size;

                    let mut ready = encrypted - hashed;
                    if encrypted < part.len() {
                        ready = mac.hash.whole_chunks(ready);
                    }
                    mac.hash.update(backend, &part.get_out()[hashed..][..ready]);
                    hashed += ready;
                }
            }
            mac.finish(backend)
        },
    )
}

#[inline(always)]
fn open_parts<B: WithKeystream>(
    backend: B,
    seed: &Seed<'_>,
    lengths: Lengths,
    aad: &[&[u8]],
    mut message: impl Message,
    tag: TagValue,
) -> Result<()> {
    let message = &mut message;
    with_workspace(
        backend,
        lengths.rows(),
        B::Long::buffer_bytes(message.one_length()),
        #[inline(always)]
        move |workspace, buffer| {
            let mut keystream = B::Long::new(backend, seed, buffer);
            let block = keystream.start(lengths.message_in_memory());
            let mut mac = Mac::start(backend, workspace, block, lengths, aad);
            for part in message.parts() {
                mac.hash.update(backend, part.get_in());
            }
            check(mac.finish(backend), tag)?;
            for part in message.parts() {
                keystream.apply(part);
            }
            Ok(())
        },
    )
}

#[inline(always)]
fn first_block<B: WithKeystream>(backend: B, seed: &Seed<'_>) -> [u8; BLOCK_BYTES] {
    *B::Short::new(backend, seed, &mut [0; 2 * BLOCK_BYTES]).start(0)
}

#[inline(always)]
fn authenticate<B: Backend>(
    backend: B,
    workspace: Workspace<'_, STREAMS>,
    first_block: &[u8; BLOCK_BYTES],
    lengths: Lengths,
    aad: &[u8],
    ciphertext: &[u8],
) -> TagValue {
    let mut mac = Mac::start(backend, workspace, first_block, lengths, &[aad]);
    mac.hash.update(backend, ciphertext);
    mac.finish(backend)
}

/// τ and the mask: the second half of block 0. The first half stays Poly1305's.
#[inline(always)]
fn one_time_key(first_block: &[u8; BLOCK_BYTES]) -> (&[u8; 16], u128) {
    let quarters = first_block.as_chunks().0;
    (&quarters[2], u128::from_le_bytes(quarters[3]))
}

/// A tag in the making, between the associated data and the lengths.
struct Mac<'a> {
    hash: Stream<'a, P1305, STREAMS>,
    mask: u128,
    /// Made early, as reading it straight after its two halves are stored would stall.
    lengths: [u8; 16],
}

impl<'a> Mac<'a> {
    #[inline(always)]
    fn start<B: Backend>(
        backend: B,
        workspace: Workspace<'a, STREAMS>,
        first_block: &[u8; BLOCK_BYTES],
        lengths: Lengths,
        aad: &[&[u8]],
    ) -> Self {
        let (key, mask) = one_time_key(first_block);
        let mut hash = workspace.start(backend, key);
        for part in aad {
            hash.update(backend, part);
        }
        hash.fill_block(backend);
        Self {
            hash,
            mask,
            lengths: lengths.block(),
        }
    }

    #[inline(always)]
    fn finish<B: Backend>(mut self, backend: B) -> TagValue {
        self.hash.fill_block(backend);
        self.hash.update(backend, &self.lengths);
        wide::sum([self.hash.digest(backend), self.mask])
    }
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
