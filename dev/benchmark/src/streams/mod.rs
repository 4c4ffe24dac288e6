//! The chunked format's calls in memory, each against what it is built on.

mod bare;
mod calls;
mod in_place;

use std::cell::RefCell;

use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::aead::array::Array;
use xchacha20decbrw1305::chunked;

use self::calls::Message;
use crate::roster;
use crate::settings::Settings;
use crate::table::{print_header, print_row, ratio_label, size_label, speed_label};
use crate::timing::{Buffer, Job, race};

const LONG_BYTES: usize = 64 << 20;
const SHORT_BYTES: usize = 64;
/// As much as `io::copy` passes in one call.
const CALL_BYTES: usize = 8 << 10;
const KEY: &Key = &Array(crate::cipher::KEY);
const CONTEXT: &[u8] = b"benchmark";

/// Where jobs write. It is allocated once, so that no page fault is timed.
type Output = RefCell<Vec<u8>>;

/// A title, the jobs that seal and open, and the earlier rows that they are compared with.
type Row<'a> = (&'static str, [Job<'a>; 2], &'static [usize]);

pub fn report(settings: &Settings) {
    let mut long = Buffer::new(LONG_BYTES, 0);
    let plaintext = long.bytes();
    let message = &Message::new(plaintext);
    buffers(message, plaintext, settings);
    streams(message, plaintext, settings);
    threads(message, plaintext, settings);

    let plaintext = &mut plaintext[..SHORT_BYTES];
    let message = &Message::new(plaintext);
    let rows: Vec<Row<'_>> = vec![
        (
            "`encrypt`, `decrypt`",
            message.vectors(chunked::encrypt, chunked::decrypt),
            &[],
        ),
        ("`Writer`, `Reader`", message.blocking(SHORT_BYTES), &[0]),
        (
            "tokio's `Writer`, `Reader`",
            message.tokio(SHORT_BYTES),
            &[0],
        ),
    ];
    compare(rows, plaintext, settings);
}

fn buffers(message: &Message, plaintext: &mut [u8], settings: &Settings) {
    let [_, aead] = &roster::ours();
    let rows: Vec<Row<'_>> = vec![
        ("the AEAD in place", bare::in_place(aead, plaintext), &[]),
        (
            "the AEAD between buffers",
            bare::between_buffers(plaintext, &message.output),
            &[0],
        ),
        (
            "`Sealer`, `OrderedOpener`",
            in_place::chunk_by_chunk(plaintext),
            &[0],
        ),
        (
            "`encrypt_into`, `decrypt_into`",
            message.slices(chunked::encrypt_into, chunked::decrypt_into),
            &[0, 1],
        ),
    ];
    compare(rows, plaintext, settings);
}

fn streams(message: &Message, plaintext: &mut [u8], settings: &Settings) {
    let [_, aead] = &roster::ours();
    let rows: Vec<Row<'_>> = vec![
        ("the AEAD in place", bare::in_place(aead, plaintext), &[]),
        (
            "the AEAD between buffers",
            bare::between_buffers(plaintext, &message.output),
            &[0],
        ),
        (
            "`Writer`, `Reader`, 8 KiB a call",
            message.blocking(CALL_BYTES),
            &[0, 1],
        ),
        (
            "`Writer`, `Reader`, all in one call",
            message.blocking(LONG_BYTES),
            &[0, 1],
        ),
        ("tokio's, 8 KiB a call", message.tokio(CALL_BYTES), &[2]),
        ("tokio's, all in one call", message.tokio(LONG_BYTES), &[3]),
    ];
    compare(rows, plaintext, settings);
}

fn threads(message: &Message, plaintext: &mut [u8], settings: &Settings) {
    let count = rayon::current_num_threads();
    println!("\nOn {count} threads:");
    let share = plaintext.len().div_ceil(count);
    let shares: &Vec<_> = &plaintext.chunks(share).map(Message::new).collect();
    let rows: Vec<Row<'_>> = vec![
        (
            "independent threads, into slices",
            calls::threads_into_slices(shares),
            &[],
        ),
        (
            "`par_encrypt_into`, `par_decrypt_into`",
            message.slices(chunked::par_encrypt_into, chunked::par_decrypt_into),
            &[0],
        ),
        (
            "independent threads, into new vectors",
            calls::threads_into_vectors(shares),
            &[],
        ),
        (
            "`par_encrypt`, `par_decrypt`",
            message.vectors(chunked::par_encrypt, chunked::par_decrypt),
            &[2],
        ),
    ];
    compare(rows, plaintext, settings);
}

/// Races all the rows' jobs, and prints a line for each comparison.
fn compare(rows: Vec<Row<'_>>, plaintext: &mut [u8], settings: &Settings) {
    let titles: Vec<_> = rows
        .iter()
        .map(|&(title, _, bases)| (title, bases))
        .collect();
    let mut jobs: Vec<_> = rows.into_iter().flat_map(|(_, jobs, _)| jobs).collect();
    let times = race(&mut jobs, plaintext, settings.duration);
    let (times, _) = times.as_chunks::<2>();

    let columns = ["sealing", "opening", "against", "sealing", "opening"];
    print_header(&size_label(plaintext.len()), columns.map(String::from));
    for (&(title, bases), row) in titles.iter().zip(times) {
        let speeds = row.map(|time| speed_label(plaintext.len(), time));
        if bases.is_empty() {
            print_row(
                title,
                speeds.iter().cloned().chain(<[String; 3]>::default()),
            );
        }
        for &base in bases {
            let ratios = [0, 1].map(|way| ratio_label(times[base][way] / row[way]));
            let against = [titles[base].0.to_string()];
            print_row(title, [&speeds[..], &against, &ratios].concat());
        }
    }
}
