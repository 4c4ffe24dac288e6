//! Which code a message takes.
//!
//! [`try_short_paths`](super::try_short_paths) chooses, in this order: tiny, stitched packet, packet,
//! general. Setting up and wiping are much of a short call, so the first three hash without scratch
//! memory. These are the longest messages of each, in bytes, with 13 bytes of associated data and no
//! stitching. A test holds those two columns to the code below.
//!
//! | back end | tiny | packet | lanes | keystream |
//! |---|--:|--:|---|---|
//! | avx512 | 192 | 4000 | four or eight, radix 2^44 | 16 blocks a bulk pass, two passes at once |
//! | avx2 | 192 | 8096 | four, radix 2^26 | 8 blocks a bulk pass |
//! | neon | 192 | 8096 | four, radix 2^26 | 8 blocks a bulk pass, one in general registers |
//! | simd128 | 224 | | four, radix 2^26 | 4 blocks a bulk pass |
//! | maax | | | one, radix 2^64, in assembly | the `chacha20` crate |
//! | portable on x86-64 | | | one, radix 2^64 | the `chacha20` crate |
//! | portable on other 64-bit CPUs | 224 | | one, radix 2^64 | the `chacha20` crate |
//! | portable with 32-bit limbs | | | one, radix 2^26 | block by block; on x86 the `chacha20` crate |
//!
//! Longer messages take the general path, and so do all vectored calls, `verify`, retagging, and packets
//! with over 64 bytes of associated data.
//!
//! On `avx2`, from Skylake and Zen 2 on, the packet and general paths leave the middle of a message to
//! [`stitched`](super::stitched): when sealing from 3 KiB on, and when opening 3 to 16 KiB.
//! The ciphers with 12 and 8 rounds do so only when sealing, from about 10 and 20 KiB on.
//! A message that is stitched takes the packet path up to 16 KiB.
//!
//! | path | keystream | hash | where the hashed string lies |
//! |---|---|---|---|
//! | [`tiny`](super::tiny) | `TinyKeystream` | [`group`](crate::hash::group) | in a copy |
//! | [`packet`](super::packet) | `Keystream` | [`flat`](crate::hash::flat) | in place, but for its edge rows |
//! | [`general`](super::general) | `Keystream` | [`hasher`](crate::hash::hasher) | in place, but where pieces meet |

use super::edge_rows;
use super::layout::Lengths;
use crate::backend::{Backend, Tiny};
use crate::hash::flat;
use crate::hash::shape::GROUP_ROWS;
use crate::keystream::Keystream;
use crate::wipe::scratch::MOST_ROOM;

/// One keystream pass covers the message, and it hashes to at most one group.
#[inline(always)]
pub fn is_tiny<B: Backend>(lengths: Lengths) -> bool {
    lengths.message_in_memory() <= B::TinyKeystream::MOST_BYTES
        && lengths.rows() <= GROUP_ROWS as u64
}

pub const fn has_tiny<B: Backend>() -> bool {
    !matches!(B::PLAN.tiny, Tiny::General)
}

/// It hashes to a few KiB, of which the associated data is at most one row.
#[inline(always)]
pub fn is_packet<B: Backend>(lengths: Lengths) -> bool {
    const { assert!(B::PLAN.packet_rows <= flat::SMALL_ROWS) };
    edge_rows::can_join(lengths) && lengths.rows() <= B::PLAN.packet_rows as u64
}

/// The same, up to the length at which opening stops stitching. Only stitched is it quicker so far up.
#[inline(always)]
pub fn is_packet_if_stitched(lengths: Lengths) -> bool {
    const { assert!(MOST_ROOM / flat::ROW_BYTES + 2 <= flat::LARGE_ROWS) };
    edge_rows::can_join(lengths) && lengths.message_in_memory() <= MOST_ROOM
}

#[cfg(test)]
mod tests {
    use std::format;
    use std::string::{String, ToString};

    use super::*;
    use crate::backend::dispatch;
    use crate::tests::backends;

    fn table_row<B: Backend>(_: B) -> String {
        let longest = |takes: fn(Lengths) -> bool| {
            let is_taken = |&length: &usize| takes(Lengths::of_one(&[0; 13], length).unwrap());
            let longest = (0..20_000).rfind(is_taken);
            longest.map_or(String::new(), |length| length.to_string() + " ")
        };
        let tiny = longest(|lengths| has_tiny::<B>() && is_tiny::<B>(lengths));
        let packet = longest(is_packet::<B>);
        let name = match B::NAME {
            "portable" if usize::BITS < 64 => "portable with 32-bit limbs",
            "portable" if cfg!(target_arch = "x86_64") => "portable on x86-64",
            "portable" => "portable on other 64-bit CPUs",
            name => name.trim_end_matches(" on stand-ins"),
        };
        format!("//! | {name} | {tiny}| {packet}|")
    }

    #[test]
    fn the_table_is_true() {
        for &selected in backends() {
            let row = dispatch!(selected, backend => table_row(backend));
            assert!(include_str!("path.rs").contains(&row), "{row}");
        }
    }
}
