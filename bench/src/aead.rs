//! The AEADs against each other.

use std::hint::black_box;

use chacha20poly1305::KeyInit;

use crate::ciphers::{
    Cipher, Contender, KEY, NONCE, OURS, OURS_AVX2, SHORT_NONCE, Tag, UPSTREAM, keyed,
};
use crate::timing::{Buffer, Job, print_header, print_ratios, print_speeds, race, size_label};

pub const SIZES: &[usize] = &[
    16,
    64,
    100,
    256,
    512,
    700,
    1024,
    1420,
    3000,
    4096,
    16 << 10,
    50_001,
    64 << 10,
    1 << 20,
];

/// What surrounds a message.
#[derive(Clone, Copy)]
pub struct Shape {
    pub aad_bytes: usize,
    pub offset: usize,
}

pub const USUAL: Shape = Shape {
    aad_bytes: 13,
    offset: 0,
};

#[derive(Clone, Copy)]
pub enum Direction {
    Seal,
    Open,
}

/// The ciphertext and the tag that `chacha20poly1305` gives, with the tag converted for this crate.
fn expected(contender: &Contender, aad: &[u8], plaintext: &[u8]) -> (Vec<u8>, Tag) {
    let mut data = plaintext.to_vec();
    let (theirs, ours);
    if contender.nonce_bytes == 24 {
        theirs = keyed::<chacha20poly1305::XChaCha20Poly1305>().seal(aad, &mut data);
        ours = capped_portable::XChaCha20DecBrw1305::new(&KEY.into()).retag_from_poly1305(
            &NONCE.into(),
            aad,
            &data,
            &theirs.into(),
        );
    } else {
        theirs = keyed::<chacha20poly1305::ChaCha20Poly1305>().seal(aad, &mut data);
        ours = capped_portable::ChaCha20DecBrw1305::new(&KEY.into()).retag_from_poly1305(
            &SHORT_NONCE.into(),
            aad,
            &data,
            &theirs.into(),
        );
    }
    (
        data,
        if contender.ours {
            ours.unwrap().into()
        } else {
            theirs
        },
    )
}

/// Checks a contender's answers on `buffer`, and returns its job.
pub fn checked_job<'a>(
    contender: &'a Contender,
    direction: Direction,
    aad: &'a [u8],
    buffer: &mut [u8],
) -> Job<'a> {
    let (cipher, name) = (&*contender.cipher, contender.label());
    // Sealing twice restores the buffer, so both of its states are ciphertexts, each with a tag.
    // Opening alternates between them, and needs no copy between runs.
    let mut tags = [(); 2].map(|()| {
        let (ciphertext, tag) = expected(contender, aad, buffer);
        assert!(
            cipher.seal(aad, buffer) == tag && *buffer == ciphertext,
            "{name} sealed wrongly"
        );
        assert!(
            !cipher.open(aad, &mut buffer.to_vec(), &tag.map(|byte| !byte)),
            "{name} took a bad tag"
        );
        tag
    });
    match direction {
        Direction::Seal => Box::new(move |data| _ = black_box(cipher.seal(aad, data))),
        Direction::Open => Box::new(move |data| {
            tags.swap(0, 1);
            assert!(
                cipher.open(aad, data, &tags[0]),
                "{name} refused a good tag"
            );
        }),
    }
}

/// Nanoseconds, by size and then by contender.
pub fn measure(
    contenders: &[Contender],
    direction: Direction,
    shape: Shape,
    sizes: &[usize],
) -> Vec<Vec<f64>> {
    let mut aad = Buffer::new(shape.aad_bytes, 2048 + shape.offset);
    let aad = &*aad.bytes();
    let measure_size = |&size| {
        let mut buffer = Buffer::new(size, shape.offset);
        let mut jobs: Vec<_> = contenders
            .iter()
            .map(|contender| checked_job(contender, direction, aad, buffer.bytes()))
            .collect();
        race(&mut jobs, buffer.bytes())
    };
    sizes.iter().map(measure_size).collect()
}

/// Prints one of this crate's ratios to the fastest of the peers that `rivals` accepts.
pub fn print_lead(
    title: &str,
    contenders: &[Contender],
    times: &[Vec<f64>],
    (name, nonce_bytes): (&str, usize),
    rivals: impl Fn(&Contender) -> bool,
) {
    let theirs: Vec<_> = (0..contenders.len())
        .filter(|&i| !contenders[i].ours && rivals(&contenders[i]))
        .collect();
    if let Some(ours) = contenders
        .iter()
        .position(|c| (c.name, c.nonce_bytes) == (name, nonce_bytes))
    {
        print_ratios(title, ours, &theirs, times);
    }
}

/// Prints both directions' tables, and returns the times for sealing.
pub fn report(contenders: &[Contender], sizes: &[usize]) -> Vec<Vec<f64>> {
    let labels: Vec<_> = contenders.iter().map(Contender::label).collect();
    let [sealing, _] =
        [("encrypt", Direction::Seal), ("decrypt", Direction::Open)].map(|(title, direction)| {
            let times = measure(contenders, direction, USUAL, sizes);
            print_speeds(title, &labels, sizes, &times);
            print_header(
                &format!("{title}, ratio"),
                sizes.iter().copied().map(size_label),
            );
            let lead = |title, ours, rivals: fn(&Contender) -> bool| {
                print_lead(title, contenders, &times, ours, rivals)
            };
            lead("X, to chacha20poly1305 (X)", (OURS, 24), |peer| {
                peer.name == UPSTREAM && peer.nonce_bytes == 24
            });
            lead("X, to the fastest X peer", (OURS, 24), |peer| {
                peer.nonce_bytes == 24
            });
            lead("12-byte nonce, to the fastest peer", (OURS, 12), |_| true);
            lead("avx2, to ring and aws-lc-rs", (OURS_AVX2, 12), |peer| {
                matches!(peer.name, "ring" | "aws-lc-rs")
            });
            times
        });
    sealing
}
