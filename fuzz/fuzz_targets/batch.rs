//! A batch gives the bytes and the verdicts of single calls, whatever its shape and its damage.

#![no_main]

use std::iter::zip;

use aead::array::Array;
use aead::{AeadInOut, Error, KeyInit};
use arbitrary::Arbitrary;
use fastrand::Rng;
use fuzz::each_backend;

/// Over two windows.
const MOST_MESSAGES: usize = 140;
const TAG_BYTES: usize = 16;

#[derive(Arbitrary, Debug)]
struct Input {
    extended: bool,
    seed: u32,
    runs: Vec<Run>,
}

/// Neighbouring messages of like lengths, which is what fills lanes.
#[derive(Arbitrary, Debug)]
struct Run {
    count: u8,
    aad: u8,
    /// With the tag, so that some have no room for one.
    buffer: u16,
    step: u8,
    /// Befalls the last of them, once it is sealed.
    damage: Damage,
}

#[derive(Arbitrary, Debug, Clone, Copy)]
enum Damage {
    None,
    /// Counts through the nonce, the associated data and the buffer.
    Bit(u16),
    Cut(u8),
}

#[derive(Clone, PartialEq)]
struct Item {
    nonce: [u8; 24],
    aad: Vec<u8>,
    buffer: Vec<u8>,
}

impl Input {
    fn items(&self) -> (Vec<Item>, Vec<Damage>) {
        let rng = &mut Rng::with_seed(self.seed.into());
        let mut random = |length| Vec::from_iter((0..length).map(|_| rng.u8(..)));
        let mut items = Vec::new();
        for run in &self.runs {
            for left in (0..=usize::from(run.count % 24)).rev() {
                let length = usize::from(run.buffer % 1100) + left * usize::from(run.step % 8);
                let item = Item {
                    nonce: random(24).try_into().unwrap(),
                    aad: random(run.aad.into()),
                    buffer: random(length),
                };
                items.push((item, if left == 0 { run.damage } else { Damage::None }));
            }
            if items.len() >= MOST_MESSAGES {
                break;
            }
        }
        items.into_iter().unzip()
    }
}

impl Damage {
    fn befall(self, item: &mut Item) {
        match self {
            Self::None => (),
            Self::Cut(length) => item.buffer.truncate(length.into()),
            Self::Bit(bit) => {
                let length = item.nonce.len() + item.aad.len() + item.buffer.len();
                let mut bytes = item
                    .nonce
                    .iter_mut()
                    .chain(&mut item.aad)
                    .chain(&mut item.buffer);
                *bytes.nth(usize::from(bit / 8) % length).unwrap() ^= 1 << (bit % 8);
            }
        }
    }
}

fn seal_one<A: AeadInOut>(cipher: &A, item: &mut Item) -> Result<(), Error> {
    let nonce = Array::from_fn(|i| item.nonce[i]);
    let (body, tag) = item
        .buffer
        .split_last_chunk_mut::<TAG_BYTES>()
        .ok_or(Error)?;
    tag.copy_from_slice(&cipher.encrypt_inout_detached(&nonce, &item.aad, body.into())?);
    Ok(())
}

fn open_one<A: AeadInOut>(cipher: &A, item: &mut Item) -> Result<Vec<u8>, Error> {
    let nonce = Array::from_fn(|i| item.nonce[i]);
    let (body, tag) = item
        .buffer
        .split_last_chunk_mut::<TAG_BYTES>()
        .ok_or(Error)?;
    let tag = Array::from_fn(|i| tag[i]);
    cipher.decrypt_inout_detached(&nonce, &item.aad, body.into(), &tag)?;
    Ok(body.to_vec())
}

macro_rules! messages {
    ($library:ident, $items:expr) => {
        Vec::from_iter($items.iter_mut().map(|Item { nonce, aad, buffer }| {
            $library::batch::Message::new(&Array::from_fn(|i| nonce[i]), aad, buffer)
        }))
    };
}

macro_rules! compare {
    ($cipher:ident, $input:expr) => {{
        let key = &[7; 32].into();
        let single = &capped_portable::$cipher::new(key);
        let (plain, damages) = $input.items();
        let mut sealed = plain.clone();
        let sealings = Vec::from_iter(sealed.iter_mut().map(|item| seal_one(single, item)));
        let can_seal = sealings.iter().all(Result::is_ok);
        let mut received = sealed.clone();
        zip(damages, &mut received).for_each(|(damage, item)| damage.befall(item));
        let mut opened = received.clone();
        let verdicts = Vec::from_iter(opened.iter_mut().map(|item| open_one(single, item)));

        each_backend!(library => {
            let cipher = library::$cipher::new(key);
            let mut items = plain.clone();
            assert_eq!(cipher.encrypt_batch(&mut messages!(library, items)).is_ok(), can_seal);
            assert!(items == *if can_seal { &sealed } else { &plain });

            let mut items = received.clone();
            let mut messages = messages!(library, items);
            let all_passed = cipher.decrypt_batch(&mut messages).is_ok();
            assert_eq!(all_passed, verdicts.iter().all(Result::is_ok));
            for (message, verdict) in zip(&messages, &verdicts) {
                assert_eq!(message.plaintext().ok(), verdict.as_deref().ok());
            }
            assert!(items == opened);
        });
    }};
}

libfuzzer_sys::fuzz_target!(init: fuzz::report_backends(), |input: Input| {
    if input.extended {
        compare!(XChaCha20DecBrw1305, input);
    } else {
        compare!(ChaCha20DecBrw1305, input);
    }
});
