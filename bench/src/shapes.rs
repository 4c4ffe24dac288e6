//! Looks for cliffs: other alignments and associated data, slices, and very long messages.

use std::hint::black_box;

use xchacha20decbrw1305::hazmat::DecBrwHash1305;
use xchacha20decbrw1305::{AeadInOut, KeyInit, XChaCha20DecBrw1305};

use crate::aead::{Direction, Shape, USUAL, checked_job, measure, print_lead};
use crate::ciphers::{Contender, KEY, NONCE, OURS};
use crate::timing::{Buffer, Job, print_header, print_row, print_speeds, race, size_label};

pub const SIZES: &[usize] = &[100, 700, 1420, 3000, 50_001];

pub fn report(contenders: &[Contender], sizes: &[usize]) {
    print_header(
        "12-byte nonce, to the fastest peer",
        sizes.iter().copied().map(size_label),
    );
    for (title, shape) in [
        ("buffers at odd addresses", Shape { offset: 1, ..USUAL }),
        (
            "no A",
            Shape {
                aad_bytes: 0,
                ..USUAL
            },
        ),
        (
            "64 KiB of A",
            Shape {
                aad_bytes: 64 << 10,
                ..USUAL
            },
        ),
    ] {
        for (verb, direction) in [("encrypt", Direction::Seal), ("decrypt", Direction::Open)] {
            let times = measure(contenders, direction, shape, sizes);
            print_lead(
                &format!("{verb}, {title}"),
                contenders,
                &times,
                (OURS, 12),
                |_| true,
            );
        }
    }
    other_calls();
    long_messages(&contenders[0]);
}

fn other_calls() {
    let (cipher, nonce, aad) = (
        &XChaCha20DecBrw1305::new(&KEY.into()),
        &NONCE.into(),
        &[7; 13],
    );
    let mut buffer = Buffer::new(64 << 10, 0);
    let seal = |data: &mut [u8]| {
        cipher
            .encrypt_inout_detached(nonce, aad, data.into())
            .unwrap()
    };
    // As in `checked_job`, the buffer alternates between two ciphertexts.
    let tags = [seal(buffer.bytes()), seal(buffer.bytes())];
    let [
        mut sealed,
        mut sealed_in_slices,
        mut opened,
        mut opened_in_slices,
    ] = [(); 4].map(|()| tags.iter().cycle());
    opened.next();
    opened_in_slices.next();
    fn slices(data: &mut [u8]) -> [&mut [u8]; 16] {
        let mut slices = data.chunks_mut(4096);
        std::array::from_fn(|_| slices.next().unwrap())
    }
    let mut jobs: [Job<'_>; 6] = [
        Box::new(|data| _ = black_box(DecBrwHash1305::hash(&tags[0].0, data))),
        Box::new(|data| cipher.verify(nonce, aad, data, &tags[1]).unwrap()),
        Box::new(|data| assert_eq!(Some(&seal(data)), sealed.next())),
        Box::new(|data| {
            let tag = cipher.encrypt_vectored(nonce, &[aad], &mut slices(data));
            assert_eq!(tag.ok().as_ref(), sealed_in_slices.next());
        }),
        Box::new(|data| {
            cipher
                .decrypt_inout_detached(nonce, aad, data.into(), opened.next().unwrap())
                .unwrap()
        }),
        Box::new(|data| {
            cipher
                .decrypt_vectored(
                    nonce,
                    &[aad],
                    &mut slices(data),
                    opened_in_slices.next().unwrap(),
                )
                .unwrap()
        }),
    ];
    let times = race(&mut jobs, buffer.bytes());
    print_header("at 64 KiB", ["ratio".into()]);
    let titles = [
        "`verify`, to the bare hash",
        "`encrypt_vectored` in 4 KiB slices, to one slice",
        "`decrypt_vectored`, likewise",
    ];
    for (title, pair) in titles.iter().zip(times.chunks(2)) {
        print_row(title, [format!("{:.2}×", pair[0] / pair[1])]);
    }
}

fn long_messages(ours: &Contender) {
    let sizes = [(64 << 20) / 10, 64 << 20];
    let times = sizes.map(|size| {
        let mut buffer = Buffer::new(size, 0);
        let mut jobs = [
            checked_job(ours, Direction::Seal, &[7; 13], buffer.bytes()),
            checked_job(ours, Direction::Open, &[7; 13], buffer.bytes()),
            Box::new(|data| data.iter_mut().for_each(|byte| *byte = !*byte)),
        ];
        race(&mut jobs, buffer.bytes())
    });
    print_speeds(
        "long messages",
        &["encrypt", "decrypt", "a plain pass over the memory"],
        &sizes,
        &times,
    );
}
