//! Seals and then opens some messages of one length, as a batch or one by one.
//!
//! `batches WAY,NONCE_BYTES,COUNT LENGTH`, where the way is one of:
//!
//! | way | does |
//! |---|---|
//! | `batch`, `singles` | that, once to warm up and then once between two calls of `mark` |
//! | `race` | both in turns, and prints how many times as fast the batch is |

use std::hint::black_box;
use std::time::{Duration, Instant};

use xchacha20decbrw1305::batch::Message;
use xchacha20decbrw1305::{AeadInOut, ChaCha20DecBrw1305, KeyInit, XChaCha20DecBrw1305};

const AAD: &[u8] = &[1; 13];
/// Long enough for a WebAssembly engine to optimise the code.
const RACE: Duration = Duration::from_millis(300);

type RoundTrip = Box<dyn Fn(&mut [Vec<u8>])>;

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn mark() {
    black_box("mark");
}

macro_rules! round_trips {
    ($cipher:ty) => {{
        let cipher = <$cipher>::new(&[7; 32].into());
        let same = cipher.clone();
        let nonce = Default::default();
        let singles: RoundTrip = Box::new(move |buffers| {
            for buffer in &mut *buffers {
                let (body, tag) = buffer.split_last_chunk_mut().unwrap();
                let sealed = cipher.encrypt_inout_detached(&nonce, AAD, body.into());
                *tag = sealed.unwrap().0;
            }
            for buffer in buffers {
                let (body, tag) = buffer.split_last_chunk_mut().unwrap();
                let opened =
                    cipher.decrypt_inout_detached(&nonce, AAD, body.into(), (&*tag).into());
                opened.unwrap();
            }
        });
        let batch: RoundTrip = Box::new(move |buffers| {
            let buffers = buffers.iter_mut();
            let mut messages: Vec<_> = buffers
                .map(|buffer| Message::new(&nonce, AAD, buffer))
                .collect();
            same.encrypt_batch(&mut messages).unwrap();
            same.decrypt_batch(&mut messages).unwrap();
        });
        [singles, batch]
    }};
}

fn speedup(round_trips: &[RoundTrip; 2], buffers: &mut [Vec<u8>]) -> f64 {
    let mut best = [Duration::MAX; 2];
    let race = Instant::now();
    while race.elapsed() < RACE {
        for (round_trip, best) in round_trips.iter().zip(&mut best) {
            let start = Instant::now();
            for _ in 0..16 {
                round_trip(black_box(buffers));
            }
            *best = start.elapsed().min(*best);
        }
    }
    best[0].div_duration_f64(best[1])
}

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let [way, nonce_bytes, count] = arguments[1].split(',').collect::<Vec<_>>()[..] else {
        panic!("expected WAY,NONCE_BYTES,COUNT");
    };
    let length: usize = arguments[2].parse().unwrap();
    let buffers = &mut vec![vec![0; length + 16]; count.parse().unwrap()];
    let round_trips = match nonce_bytes {
        "12" => round_trips!(ChaCha20DecBrw1305),
        _ => round_trips!(XChaCha20DecBrw1305),
    };
    if way == "race" {
        return println!("{}", speedup(&round_trips, buffers));
    }
    for _ in 0..2 {
        black_box(&round_trips[usize::from(way == "batch")])(buffers);
        mark();
    }
}
