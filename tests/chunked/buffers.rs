//! The calls that work in the caller's buffers: chunks, ranges and whole messages.

use std::fmt;
use std::ops::Range;

use chacha20::ChaCha20Rng;
use xchacha20decbrw1305::aead::rand_core::{SeedableRng, TryCryptoRng, TryRng};
use xchacha20decbrw1305::chunked::{
    self, Error, Opener, OrderedOpener, Sealer, decrypt, decrypt_into, encrypt_into, sealed_range,
};

use crate::message;
use crate::scenario::{CHUNK, HEADER, KEY, SEALED_CHUNK};

const C: u64 = CHUNK as u64;

fn opener(sealed: &[u8]) -> Opener {
    Opener::new(&KEY, b"", sealed.first_chunk().unwrap()).unwrap()
}

/// As an HTTP server answers.
fn fetch(sealed: &[u8], plaintext: Range<u64>) -> Vec<u8> {
    let asked = sealed_range(plaintext).unwrap();
    let clip = |offset: u64| offset.min(sealed.len() as u64) as usize;
    sealed[clip(asked.start)..clip(asked.end)].to_vec()
}

struct Broken;

impl TryCryptoRng for Broken {}

impl TryRng for Broken {
    type Error = fmt::Error;

    fn try_next_u32(&mut self) -> Result<u32, fmt::Error> {
        Err(fmt::Error)
    }

    fn try_next_u64(&mut self) -> Result<u64, fmt::Error> {
        Err(fmt::Error)
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), fmt::Error> {
        Err(fmt::Error)
    }
}

#[test]
fn the_constants_are_the_formats() {
    let constants = [chunked::HEADER_LEN, chunked::CHUNK_LEN, chunked::TAG_LEN];
    assert_eq!(constants, [56, 16384, 16]);
}

#[test]
fn a_sealer_takes_its_salt_from_the_caller() {
    let rng = &mut ChaCha20Rng::from_seed([1; 32]);
    let mut salts = [0; 48];
    let Ok(()) = ChaCha20Rng::from_seed([1; 32]).try_fill_bytes(&mut salts);
    for salt in salts.chunks(24) {
        assert!(
            Sealer::new(&KEY, b"", rng)
                .unwrap()
                .header()
                .starts_with(salt)
        );
    }
    assert_eq!(
        Sealer::new(&KEY, b"", &mut Broken).err(),
        Some(Error::NoRandomness)
    );
}

#[test]
fn a_refused_buffer_costs_a_sealer_nothing_and_nothing_follows_the_end() {
    let mut sealer = Sealer::new(&KEY, b"", &mut ChaCha20Rng::from_seed([1; 32])).unwrap();
    let mut buffer = [1; SEALED_CHUNK + 1];
    for length in [0, 15, SEALED_CHUNK - 1, SEALED_CHUNK + 1] {
        assert_eq!(
            sealer.seal_chunk(&mut buffer[..length]),
            Err(Error::BufferLength)
        );
    }
    for length in [0, 15, SEALED_CHUNK, SEALED_CHUNK + 1] {
        assert_eq!(
            sealer.seal_last(&mut buffer[..length]),
            Err(Error::BufferLength)
        );
    }
    let mut last = [2; 16 + 3];
    sealer.seal_last(&mut last).unwrap();
    assert_eq!(sealer.seal_last(&mut buffer[..16]), Err(Error::Finished));
    assert_eq!(
        sealer.seal_chunk(&mut buffer[..SEALED_CHUNK]),
        Err(Error::Finished)
    );
    assert!(buffer.iter().all(|&byte| byte == 1));
    let sealed = [&sealer.header()[..], &last].concat();
    assert_eq!(decrypt(&KEY, b"", &sealed).unwrap(), [2; 3]);
}

#[test]
fn a_header_fits_one_of_several_keys() {
    let (_, sealed) = message(0);
    let keys = [[6; 32].into(), KEY, [8; 32].into()];
    let faults = keys.map(|key| Opener::new(&key, b"", sealed.first_chunk().unwrap()).err());
    assert_eq!(faults, [Some(Error::WrongKey), None, Some(Error::WrongKey)]);
}

#[test]
fn threads_share_an_opener() {
    let (plaintext, mut sealed) = message(3 * CHUNK + 5);
    let opener = &opener(&sealed);
    let pairs = sealed[HEADER..]
        .chunks_mut(SEALED_CHUNK)
        .zip(plaintext.chunks(CHUNK));
    std::thread::scope(|scope| {
        for (number, (chunk, expected)) in (0..).zip(pairs) {
            scope.spawn(move || assert!(opener.open_chunk(number, chunk).unwrap() == expected));
        }
    });
    assert_eq!(format!("{opener:?}"), "Opener { .. }");
}

#[test]
fn a_refused_chunk_is_left_as_it_was() {
    let (_, sealed) = message(2 * CHUNK);
    for (number, length, fault) in [
        (1, SEALED_CHUNK, Error::Altered { chunk: 1 }),
        (0, SEALED_CHUNK - 1, Error::TruncatedOrAltered { chunk: 0 }),
        (0, SEALED_CHUNK + 1, Error::BufferLength),
        (0, 15, Error::Truncated),
        (0, 0, Error::Truncated),
        (1 << 38, SEALED_CHUNK, Error::TooLong),
        (u64::MAX, SEALED_CHUNK, Error::TooLong),
    ] {
        let mut chunk = sealed[HEADER..][..length].to_vec();
        assert_eq!(opener(&sealed).open_chunk(number, &mut chunk), Err(fault));
        assert!(sealed[HEADER..].starts_with(&chunk));
    }
}

#[test]
fn an_ordered_opener_ends_only_after_the_last_chunk_and_nothing_else() {
    let (_, sealed) = message(CHUNK);
    let (full, last) = sealed[HEADER..].split_at(SEALED_CHUNK);
    let mut opener = OrderedOpener::new(&KEY, b"", sealed.first_chunk().unwrap()).unwrap();
    let mut offer = |chunk: &[u8]| {
        let length = opener
            .open_next(&mut chunk.to_vec())
            .map(|opened| opened.len());
        (length, opener.finish())
    };
    let early = Err(Error::TruncatedOrAltered { chunk: 0 });
    assert_eq!(offer(last), (early, Err(Error::Truncated)));
    assert_eq!(offer(full), (Ok(CHUNK), Err(Error::Truncated)));
    assert_eq!(
        offer(full),
        (Err(Error::Altered { chunk: 1 }), Err(Error::Truncated))
    );
    assert_eq!(offer(last), (Ok(0), Ok(())));
    assert_eq!(offer(&[]), (Ok(0), Ok(())));
    let extended = Error::TruncatedOrAltered { chunk: 1 };
    assert_eq!(offer(last), (Err(extended), Err(extended)));
}

#[test]
#[expect(clippy::reversed_empty_ranges)]
fn a_sealed_range_is_the_chunks_that_hold_the_plaintext() {
    let at = |chunk: u64| 56 + 16400 * chunk;
    const LIMIT: u64 = 1 << 52;
    for (plaintext, expected) in [
        (0..1, Ok(at(0)..at(1))),
        (0..C, Ok(at(0)..at(1))),
        (C - 1..C + 1, Ok(at(0)..at(2))),
        (C..3 * C, Ok(at(1)..at(3))),
        (C + 5..C + 5, Ok(at(1)..at(1))),
        (C..u64::MAX, Ok(at(1)..at(1 << 38))),
        (LIMIT - 1..LIMIT + 1, Ok(at((1 << 38) - 1)..at(1 << 38))),
        (LIMIT..LIMIT + 1, Err(Error::TooLong)),
        (u64::MAX..u64::MAX, Err(Error::TooLong)),
        (5..4, Err(Error::ReversedRange)),
    ] {
        assert_eq!(sealed_range(plaintext.clone()), expected);
        if let Err(fault) = expected {
            assert_eq!(
                opener(&message(0).1).open_range(plaintext, &mut []),
                Err(fault)
            );
        }
    }
}

#[test]
fn every_range_between_edges_opens_and_leaves_no_other_plaintext() {
    for length in [0, 1, C - 1, C, C + 1, 2 * C, 2 * C + 9] {
        let (plaintext, sealed) = message(length as usize);
        let opener = opener(&sealed);
        let near = |edge: u64| [edge.saturating_sub(1), edge, edge + 1];
        let edges = [0, C, 2 * C, 3 * C, length].map(near).concat();
        for &start in &edges {
            for &end in edges.iter().chain(&[u64::MAX]).filter(|&&end| start <= end) {
                let mut fetched = fetch(&sealed, start..end);
                let opened = opener.open_range(start..end, &mut fetched);
                if start < end && start / C > length / C {
                    assert_eq!(opened, Err(Error::Truncated));
                    continue;
                }
                let opened = opened.unwrap();
                let expected = &plaintext[start.min(length) as usize..end.min(length) as usize];
                assert!(opened == expected, "{start}..{end} of {length}");
                opened.fill(0);
                assert!(fetched.iter().all(|&byte| byte == 0));
            }
        }
    }
}

#[test]
fn a_short_answer_is_an_error_that_leaves_it_as_it_was() {
    for length in [3 * CHUNK, 3 * CHUNK + 40] {
        let (_, sealed) = message(length);
        let answer = fetch(&sealed, C + 5..u64::MAX);
        let near = |edge: usize| edge.saturating_sub(17)..answer.len().min(edge + 18);
        for cut in [0, SEALED_CHUNK, 2 * SEALED_CHUNK, answer.len()]
            .into_iter()
            .flat_map(near)
        {
            let mut fetched = answer[..cut].to_vec();
            assert!(
                opener(&sealed)
                    .open_range(C + 5..u64::MAX, &mut fetched)
                    .is_err()
            );
            assert!(fetched == answer[..cut]);
        }
    }
}

#[test]
fn bytes_beyond_the_sealed_range_are_left_alone_but_none_may_follow_the_end() {
    let (plaintext, sealed) = message(2 * CHUNK + 9);
    let opener = opener(&sealed);
    let mut fetched = sealed[HEADER..].to_vec();
    assert_eq!(
        opener.open_range(3..8, &mut fetched).unwrap(),
        &plaintext[3..8]
    );
    assert!(sealed.ends_with(&fetched[SEALED_CHUNK..]));

    let mut extended = [&sealed[HEADER..], b"x"].concat();
    let fault = opener.open_range(0..u64::MAX, &mut extended);
    assert_eq!(fault, Err(Error::TruncatedOrAltered { chunk: 2 }));
    // A store that ignores the range sends the header too.
    let mut whole = sealed.clone();
    assert_eq!(
        opener.open_range(3..8, &mut whole),
        Err(Error::Altered { chunk: 0 })
    );
}

#[test]
fn a_slice_must_be_long_enough_and_only_its_front_is_written() {
    for length in [0, 5, CHUNK, 2 * CHUNK + 5] {
        let (plaintext, sealed) = message(length);
        let mut output = vec![0xcc; sealed.len() + 1];
        let short = encrypt_into(&KEY, b"", &plaintext, &mut output[..sealed.len() - 1]);
        assert_eq!(short, Err(Error::BufferLength));
        if length > 0 {
            let short = decrypt_into(&KEY, b"", &sealed, &mut output[..length - 1]);
            assert_eq!(short, Err(Error::BufferLength));
        }
        assert_eq!(
            decrypt_into(&KEY, b"other", &sealed, &mut output),
            Err(Error::WrongKey)
        );
        assert!(output.iter().all(|&byte| byte == 0xcc));

        let again = encrypt_into(&KEY, b"", &plaintext, &mut output).unwrap();
        let exact = &mut vec![0; length];
        assert!(decrypt_into(&KEY, b"", again, exact).unwrap() == plaintext);
        assert_eq!(output.last(), Some(&0xcc));
    }
}
