//! Looks for cliffs: other alignments and associated data, slices, and very long messages.

use std::hint::black_box;
use std::time::Duration;

use xchacha20decbrw1305::hazmat::DecBrwHash1305;
use xchacha20decbrw1305::{AeadInOut, KeyInit, XChaCha20DecBrw1305};

use crate::cipher::{KEY, NONCE};
use crate::contender::{DIRECTIONS, Direction};
use crate::results::{Results, Shape, USUAL};
use crate::roster::{self, OURS};
use crate::settings::Settings;
use crate::shell::Outcome;
use crate::table::{print_header, print_row, ratio_label, size_labels, speed_label};
use crate::timing::{Buffer, Job, race};

const SIZES: &[usize] = &[100, 700, 1420, 3000, 50_001];
const AAD: &[u8] = &[7; USUAL.aad_bytes];

pub fn report(settings: &Settings) -> Outcome {
    let contenders = roster::everyone()?;
    let sizes = settings.sizes_or(SIZES);
    print_header("to the fastest peer", size_labels(sizes));
    let with_aad = |aad_bytes| Shape { aad_bytes, ..USUAL };
    for (title, shape) in [
        ("buffers at odd addresses", Shape { offset: 1, ..USUAL }),
        ("no A", with_aad(0)),
        ("64 KiB of A", with_aad(64 << 10)),
    ] {
        let results = Results::measure(&contenders, shape, sizes, settings.duration);
        for direction in DIRECTIONS {
            let ratios = results.lead_over_peers(direction, OURS, 12).into_iter();
            let title = format!("{}, {title}", direction.name());
            print_row(&title, ratios.map(ratio_label));
        }
    }
    other_calls(settings.duration);
    long_messages(settings.duration);
    Ok(())
}

fn other_calls(duration: Duration) {
    let cipher = &XChaCha20DecBrw1305::new(&KEY.into());
    let nonce = &NONCE.into();
    let mut buffer = Buffer::new(64 << 10, 0);
    let seal = |data: &mut [u8]| {
        cipher
            .encrypt_inout_detached(nonce, AAD, data.into())
            .unwrap()
    };
    // As in `checked_job`, the buffer alternates between two ciphertexts.
    let tags = [seal(buffer.bytes()), seal(buffer.bytes())];
    let mut sealed = tags.iter().cycle();
    let mut sealed_in_slices = sealed.clone();
    let mut opened = tags.iter().rev().cycle();
    let mut opened_in_slices = opened.clone();
    fn slices(data: &mut [u8]) -> [&mut [u8]; 16] {
        let mut slices = data.chunks_mut(4096);
        std::array::from_fn(|_| slices.next().unwrap())
    }
    let mut jobs: [Job<'_>; 6] = [
        Box::new(|data| _ = black_box(DecBrwHash1305::hash(&tags[0].0, data))),
        Box::new(|data| cipher.verify(nonce, AAD, data, &tags[1]).unwrap()),
        Box::new(|data| assert_eq!(Some(&seal(data)), sealed.next())),
        Box::new(|data| {
            let tag = cipher.encrypt_vectored(nonce, &[AAD], &mut slices(data));
            assert_eq!(tag.ok().as_ref(), sealed_in_slices.next());
        }),
        Box::new(|data| {
            cipher
                .decrypt_inout_detached(nonce, AAD, data.into(), opened.next().unwrap())
                .unwrap()
        }),
        Box::new(|data| {
            cipher
                .decrypt_vectored(
                    nonce,
                    &[AAD],
                    &mut slices(data),
                    opened_in_slices.next().unwrap(),
                )
                .unwrap()
        }),
    ];
    let times = race(&mut jobs, buffer.bytes(), duration);
    print_header("at 64 KiB", ["ratio".into()]);
    let titles = [
        "`verify`, to the bare hash",
        "`encrypt_vectored` in 4 KiB slices, to one slice",
        "`decrypt_vectored`, likewise",
    ];
    for (title, pair) in titles.iter().zip(times.chunks(2)) {
        print_row(title, [ratio_label(pair[0] / pair[1])]);
    }
}

fn long_messages(duration: Duration) {
    let [ours, _] = &roster::ours();
    let sizes = [(64 << 20) / 10, 64 << 20];
    let times = sizes.map(|size| {
        let mut buffer = Buffer::new(size, 0);
        let mut jobs = [
            ours.checked_job(Direction::Seal, AAD, buffer.bytes()),
            ours.checked_job(Direction::Open, AAD, buffer.bytes()),
            Box::new(|data| data.iter_mut().for_each(|byte| *byte = !*byte)),
        ];
        race(&mut jobs, buffer.bytes(), duration)
    });
    print_header("long messages", size_labels(&sizes));
    for (job, title) in ["sealing", "opening", "a plain pass over the memory"]
        .iter()
        .enumerate()
    {
        let cells = sizes.iter().zip(&times);
        print_row(
            title,
            cells.map(|(&size, times)| speed_label(size, times[job])),
        );
    }
}
