//! `Sealer` and `OrderedOpener`, on a message that lies in memory as it is stored.

use std::cell::RefCell;
use std::rc::Rc;

use chacha20::ChaCha20Rng;
use xchacha20decbrw1305::aead::rand_core::SeedableRng;
use xchacha20decbrw1305::chunked::{self, CHUNK_LEN, HEADER_LEN, OrderedOpener, Sealer, TAG_LEN};

use super::{CONTEXT, KEY};
use crate::timing::Job;

const SEALED_LEN: usize = CHUNK_LEN + TAG_LEN;

/// The salt is always the same, so that sealing twice, or opening twice, gives the bytes back.
fn sealer() -> Sealer {
    Sealer::new(KEY, CONTEXT, &mut ChaCha20Rng::from_seed([9; 32])).unwrap()
}

fn seal(chunks: &mut [u8]) {
    let mut sealer = sealer();
    let (full, last) = chunks.as_chunks_mut::<SEALED_LEN>();
    for chunk in full {
        sealer.seal_chunk(chunk).unwrap();
    }
    sealer.seal_last(last).unwrap();
}

fn tags(chunks: &[u8]) -> Vec<[u8; TAG_LEN]> {
    let tags = chunks.chunks(SEALED_LEN).map(|chunk| chunk.last_chunk());
    tags.map(|tag| *tag.unwrap()).collect()
}

pub fn chunk_by_chunk<'a>(plaintext: &[u8]) -> [Job<'a>; 2] {
    assert!(plaintext.len().is_multiple_of(CHUNK_LEN));
    let pieces: Vec<_> = plaintext.chunks(CHUNK_LEN).chain([&[][..], &[]]).collect();
    let mut chunks = pieces.join(&[0; TAG_LEN][..]);
    let header: [u8; HEADER_LEN] = *sealer().header();
    seal(&mut chunks);
    let opened = chunked::decrypt(KEY, CONTEXT, &[&header[..], &chunks].concat());
    assert!(opened.unwrap() == plaintext, "Sealer sealed wrongly");

    // Opening turns the ciphertext into the plaintext, and then that, under its own tags, back.
    let ciphertext_tags = tags(&chunks);
    seal(&mut chunks);
    let mut turns = [tags(&chunks), ciphertext_tags];
    let to_open = Rc::new(RefCell::new(chunks));
    let to_seal = to_open.clone();
    let open = move |_: &mut [u8]| {
        let mut opener = OrderedOpener::new(KEY, CONTEXT, &header).unwrap();
        for (chunk, tag) in to_open.borrow_mut().chunks_mut(SEALED_LEN).zip(&turns[0]) {
            *chunk.last_chunk_mut().unwrap() = *tag;
            opener.open_next(chunk).unwrap();
        }
        opener.finish().unwrap();
        turns.reverse();
    };
    [
        Box::new(move |_| seal(&mut to_seal.borrow_mut())),
        Box::new(open),
    ]
}
