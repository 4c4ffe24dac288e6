//! Hashes the middle of a message in the shadow of its keystream.
//!
//! A bulk pass and an octet are both 512 bytes, and each pass hashes an octet that is already
//! ciphertext. (With fewer rounds an octet takes two or four passes.) The ends of the message are
//! left to the path that calls.
//!
//! ```text
//! sealing   keystream  [ 1 ][ 2 ][ 3 ][ 4 ]         XORed into the message
//!           hash            [ 1 ][ 2 ][ 3 ] rest
//!
//! opening   keystream  [ 1 ][ 2 ][ 3 ]              kept in a `Room` until the tag has passed
//!           hash       [ 1 ][ 2 ][ 3 ] rest
//! ```

use aead::inout::InOutBuf;

use super::mac::Mac;
use crate::arch::Cpu;
use crate::arch::plain::Room;
use crate::arch::quads::Quads;
use crate::backend::Backend;
use crate::field::octet::OctetField;
use crate::hash::flat::{ROW_BYTES, Row};
use crate::hash::octets::{LentTree, OCTET_BYTES, OctetTree, STREAMS};
use crate::hash::shape::Groups;
use crate::keystream::sink::{Sink, Store, Xor};
use crate::keystream::stitch::{ScalarWork, Stitching};
use crate::keystream::{Keystream, Rounds};
use crate::wipe::Frames;
use crate::wipe::scratch::MOST_ROOM;

pub const PASS_BYTES: usize = OCTET_BYTES;

/// Fewer do not make up for setting up, which costs what five octets save on a Zen 3.
const FEWEST_OCTETS: usize = 5;

pub const fn exists<B: Backend>() -> bool {
    let exists = B::OctetField::EXISTS;
    assert!(!exists || B::Keystream::STRIDE == PASS_BYTES);
    exists
}

/// The octets that so many passes hash, or 0 if that is too few to pay.
#[inline(always)]
fn octets_in(backend: impl Backend, passes: usize, rounds: Rounds) -> usize {
    let turns = rounds.turns_in_a_pass();
    let octets = passes * turns / STREAMS;
    // With fewer rounds it takes more, as an octet's passes each have to be set up.
    let fewest = if turns == STREAMS {
        FEWEST_OCTETS
    } else {
        2 * FEWEST_OCTETS
    };
    let pays = octets >= fewest && backend.gains_from_octets();
    if pays { octets } else { 0 }
}

/// Whether stitching a whole message pays. Its first pass has no ciphertext to hash.
#[inline(always)]
pub fn pays_to_seal(backend: impl Backend, length: usize, rounds: Rounds) -> bool {
    octets_in(backend, (length / PASS_BYTES).saturating_sub(1), rounds) > 0
}

/// Whether sealing puts block 0 with the first pass, as the last is whole and can be stitched.
#[inline(always)]
pub fn starts_at_head(backend: impl Backend, length: usize, rounds: Rounds) -> bool {
    length.is_multiple_of(PASS_BYTES) && pays_to_seal(backend, length, rounds)
}

/// The bytes of keystream that wait for the verdict, if stitching pays and they are few enough.
#[inline(always)]
pub fn room_to_open(backend: impl Backend, length: usize, rounds: Rounds) -> Option<usize> {
    // The tail shares a pass with block 0.
    let passes = length.saturating_sub(1) / PASS_BYTES;
    // Keeping and wiping the keystream takes one more octet to make up for, and with fewer rounds
    // it never pays.
    let may_pay = length <= MOST_ROOM && rounds.turns_in_a_pass() == STREAMS;
    let pays = may_pay && octets_in(backend, passes.saturating_sub(1), rounds) > 0;
    pays.then_some(passes * PASS_BYTES)
}

/// A message, from where the hash stands.
pub struct Text<'a> {
    /// The hashed string has these bytes, and zeros up to `lead_length`, between the last whole
    /// octet and `message`. That is at most a row.
    pub lead: &'a [u8],
    pub lead_length: usize,
    pub message: InOutBuf<'a, 'a, u8>,
    /// When sealing, so many bytes are encrypted: all of the first octet, and whole passes.
    /// `None` when opening.
    pub encrypted: Option<usize>,
}

/// Runs the passes that have octets to hash: into `text` when sealing, and into `room` when opening.
///
/// Returns the tree's groups, and moves the keystream and `text.encrypted` on.
#[inline(always)]
pub fn run<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    rounds: Rounds,
    tree: LentTree<'_>,
    text: &mut Text<'_>,
    room: &mut Room<'_>,
) -> Groups {
    let length = text.message.len();
    let passes = match text.encrypted {
        Some(encrypted) => (length - encrypted) / PASS_BYTES,
        None => room.free() / PASS_BYTES,
    };
    let whole_octets = (text.lead_length + length) / OCTET_BYTES;
    let octets = octets_in(frames.cpu, passes, rounds).min(whole_octets);
    if octets == 0 {
        return tree.groups;
    }
    frames.call(
        #[inline(always)]
        move || {
            let mut rows = [[0; ROW_BYTES]; 2];
            let bytes = rows.as_flattened_mut();
            frames.cpu.copy(text.lead, bytes);
            let ciphertext = match text.encrypted {
                Some(_) => text.message.get_out(),
                None => text.message.get_in(),
            };
            bytes[text.lead_length..][..ROW_BYTES].copy_from_slice(&ciphertext[..ROW_BYTES]);
            let mut passes = Passes {
                cpu: frames.cpu,
                tree: OctetTree::borrow(frames.cpu, tree),
                turns: rounds.turns_in_a_pass(),
                first_row: &rows[0],
                second_row_at: ROW_BYTES - text.lead_length,
                octets_left: octets,
                text,
                room,
            };
            keystream.stitch(frames.cpu, &mut passes);
            passes.tree.give_back()
        },
    )
}

/// How far the work on one part of a message has come, in bytes.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub encrypted: usize,
    pub hashed: usize,
}

/// Stitches what it can of one part of a message, to which `mac` has come.
///
/// When sealing, `sealed` counts the bytes of earlier parts, to which the keystream has come too.
/// When opening it is `None`.
#[inline(always)]
pub fn run_on_part<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    rounds: Rounds,
    mac: &mut Mac<'_, B>,
    mut part: InOutBuf<'_, '_, u8>,
    sealed: Option<usize>,
    room: &mut Room<'_>,
) -> Progress {
    if part.len() < FEWEST_OCTETS * PASS_BYTES {
        return Progress::default();
    }
    frames.call(
        #[inline(always)]
        move || {
            let skipped = mac.hash.bytes_before_lending();
            // The first octet must be ciphertext, and the keystream must stand between two passes.
            let encrypted = sealed.map(|sealed| {
                (sealed + skipped + OCTET_BYTES).next_multiple_of(PASS_BYTES) - sealed
            });
            let left = part.len().saturating_sub(encrypted.unwrap_or(skipped));
            let stitchable = match sealed {
                Some(_) => left,
                None => left.min(room.free()),
            };
            if octets_in(frames.cpu, stitchable / PASS_BYTES, rounds) == 0 {
                return Progress::default();
            }
            let ciphertext = if let Some(encrypted) = encrypted {
                keystream.apply(frames, part.reborrow().split_at(encrypted).0);
                part.get_out()
            } else {
                part.get_in()
            };
            if skipped > 0 {
                mac.hash.update(frames, &ciphertext[..skipped]);
            }
            let mut encrypted = encrypted.map(|encrypted| encrypted - skipped);
            let hashed = mac.hash.lend(
                #[inline(always)]
                |tree, lead| {
                    let mut text = Text {
                        lead,
                        lead_length: lead.len(),
                        message: part.reborrow().split_at(skipped).1,
                        encrypted,
                    };
                    let groups = run(frames, keystream, rounds, tree, &mut text, room);
                    encrypted = text.encrypted;
                    groups
                },
            );
            Progress {
                encrypted: encrypted.map_or(0, |encrypted| skipped + encrypted),
                hashed: skipped + hashed,
            }
        },
    )
}

/// XORs the keystream that is left in `stored` into `data`, and then the keystream that follows it.
#[inline(always)]
pub fn apply_stored_first<B: Backend>(
    frames: Frames<'_, B>,
    keystream: &mut B::Keystream,
    stored: &mut &[u8],
    data: InOutBuf<'_, '_, u8>,
) {
    let count = stored.len().min(data.len());
    let (head, rest) = data.split_at(count);
    if const { exists::<B>() } && count > 0 {
        B::Keystream::apply_stored(frames, stored, head);
        *stored = &stored[count..];
    }
    keystream.apply(frames, rest);
}

struct Passes<'a, 'text, 'room, B> {
    cpu: B,
    tree: OctetTree<'a, B>,
    turns: usize,
    /// Of the first octet, where it is not all in the message.
    first_row: &'a Row,
    /// Of the present octet, in the message.
    second_row_at: usize,
    octets_left: usize,
    text: &'a mut Text<'text>,
    room: &'a mut Room<'room>,
}

impl<B: Backend> Stitching<B> for Passes<'_, '_, '_, B> {
    #[inline(always)]
    fn has_next_pass(&self) -> bool {
        self.octets_left > 0
    }

    #[inline(always)]
    fn next_pass(&mut self) -> (impl Sink<B>, impl ScalarWork) {
        let message = &mut self.text.message;
        let (ciphertext, destination) = match &mut self.text.encrypted {
            None => {
                // After the verdict it is written in a burst, which would hide no cache miss.
                let output = &message.get_out()[self.second_row_at..];
                if let Some(output) = output.first_chunk::<PASS_BYTES>() {
                    self.cpu.prefetch(output);
                }
                (message.get_in(), Destination::Room(self.room))
            }
            Some(encrypted) => {
                let (done, ahead) = message.reborrow().split_at(*encrypted);
                let (next, _) = ahead.split_at(PASS_BYTES);
                *encrypted += PASS_BYTES;
                self.cpu.prefetch(next.get_in());
                (&*done.into_out(), Destination::Message(next))
            }
        };
        let (before, from_second_row) = ciphertext.split_at(self.second_row_at);
        let first_row = before.last_chunk().unwrap_or(self.first_row);
        let other_rows = &from_second_row.as_chunks().0[0];
        if self.tree.finishes_octet(self.turns) {
            self.second_row_at += OCTET_BYTES;
            self.octets_left -= 1;
        }
        let work = self.tree.take_turns(self.turns, first_row, other_rows);
        (destination, work)
    }
}

/// Chosen as the code runs, so that a program has one copy of the stitched loop.
enum Destination<'a, 'room> {
    Message(InOutBuf<'a, 'a, u8>),
    Room(&'a mut Room<'room>),
}

impl<C: Cpu> Sink<C> for Destination<'_, '_> {
    #[inline(always)]
    fn emit<V: Quads<Cpu = C>>(&mut self, cpu: C, offset: usize, keystream: [V; 4]) {
        match self {
            Self::Message(data) => Xor(data.reborrow()).emit(cpu, offset, keystream),
            Self::Room(room) => Store(room.grow(4 * V::BYTES)).emit(cpu, 0, keystream),
        }
    }

    #[inline(always)]
    fn emit_words(&mut self, offset: usize, keystream: [u32; 4]) {
        match self {
            Self::Message(data) => {
                Sink::<C>::emit_words(&mut Xor(data.reborrow()), offset, keystream)
            }
            Self::Room(room) => Sink::<C>::emit_words(&mut Store(room.grow(16)), 0, keystream),
        }
    }
}
