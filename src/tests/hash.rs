//! The AEAD's hash on every back end, against the reference.

use std::vec::Vec;

use fastrand::Rng;

use super::reference::Field;
use super::{backends, cut, random_bytes, runs_of_ones};
use crate::backend::{Backend, Selected, dispatch};
use crate::field::modulus::P1305;
use crate::hash::flat::{self, ROW_BYTES};
use crate::hash::hasher::Staging;
use crate::hash::padded::Padded;
use crate::hash::powers::key_element;
use crate::hash::shape::row_count;
use crate::hash::workspace::{Workspace, fits, with_workspace};

/// `parts` must total `length` bytes.
pub fn hash_parts(
    selected: Selected,
    key: &[u8],
    length: u64,
    parts: &mut dyn Iterator<Item = &[u8]>,
) -> [u8; 16] {
    let key = key.try_into().unwrap();
    let mut digest = 0;
    dispatch!(selected, backend => with_workspace(
        backend,
        row_count::<P1305, 4>(length),
        #[inline(always)]
        |frames, workspace: Workspace<'_, 4>| {
            let staging = &mut Staging::new();
            let mut stream = workspace.start(backend, backend.tree_field::<P1305>(), key, staging);
            for part in &mut *parts {
                stream.update(frames, part);
            }
            digest = stream.digest(frames);
        },
    ));
    digest.to_le_bytes()
}

pub fn hash(selected: Selected, key: &[u8], data: &[u8]) -> [u8; 16] {
    hash_parts(selected, key, data.len() as u64, &mut [data].into_iter())
}

fn compare(rng: &mut Rng, key: &[u8], mut data: Vec<u8>) {
    let length = data.len();
    let expected = Field::with_block(16).dec_brw_hash(4, key, &data);
    for &backend in backends() {
        let name = backend.name();
        assert_eq!(
            hash(backend, key, &data),
            expected,
            "{name}, {length} bytes"
        );
        let parts = cut(rng, &mut data);
        let digest = hash_parts(
            backend,
            key,
            length as u64,
            &mut parts.iter().map(|part| &**part),
        );
        assert_eq!(
            digest,
            expected,
            "{name}, {length} bytes in {} parts",
            parts.len()
        );
    }
}

#[test]
fn every_length() {
    let rng = &mut Rng::with_seed(1);
    for length in 0..=4200 {
        let key = random_bytes(rng, 16);
        let data = random_bytes(rng, length);
        compare(rng, &key, data);
    }
}

#[test]
fn both_sides_of_each_tree_boundary() {
    let rng = &mut Rng::with_seed(2);
    for boundary in (8..=20).flat_map(|log| [1 << log, 3 << (log - 2)]) {
        for length in [
            boundary - 64,
            boundary - 63,
            boundary - 1,
            boundary,
            boundary + 1,
        ] {
            let key = random_bytes(rng, 16);
            let data = random_bytes(rng, length);
            compare(rng, &key, data);
        }
    }
}

#[test]
fn runs_of_ones_in_key_and_message() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..3000 {
        let most = 1 << rng.usize(5..14);
        let length = rng.usize(..most);
        let key = runs_of_ones(rng, 16);
        let data = runs_of_ones(rng, length);
        compare(rng, &key, data);
    }
}

/// `None` where the back end has no path for packets.
fn packet_hash<B: Backend>(backend: B, key: &[u8], data: &[u8]) -> Option<[u8; 16]> {
    if const { !B::PLAN.has_packets() } {
        return None;
    }
    let tau = key_element::<P1305>(key.try_into().unwrap());
    let string = Padded::new(backend, data);
    let digest = backend.unwiped_call(
        #[inline(always)]
        || flat::FlatHash::digest(&mut flat::Large::new(backend, &tau), backend, &string),
    );
    Some(digest.to_le_bytes())
}

/// Through the AEAD, the key is keystream and so never extreme.
#[test]
fn packets_of_ones_with_every_row_count() {
    let rng = &mut Rng::with_seed(4);
    for rows in (1..=flat::SMALL_ROWS).chain([255, 258, flat::LARGE_ROWS]) {
        let whole = rows * ROW_BYTES;
        let ragged = whole - 16 * rng.usize(..4);
        let ones = (std::vec![0xff; 16], std::vec![0xff; whole]);
        let runs = (runs_of_ones(rng, 16), runs_of_ones(rng, ragged));
        for (key, data) in [ones, runs] {
            let expected = Field::with_block(16).dec_brw_hash(4, &key, &data);
            for &selected in backends() {
                let digest = dispatch!(selected, backend => packet_hash(backend, &key, &data));
                if let Some(digest) = digest {
                    assert_eq!(digest, expected, "{}, {rows} rows", selected.name());
                }
            }
        }
    }
}

#[test]
fn scratch_memory_holds_the_deepest_tree_and_no_more() {
    assert!(fits((1 << 33) - 1, 4));
    assert!(!fits(1 << 33, 4) && !fits(1, 5));
}
