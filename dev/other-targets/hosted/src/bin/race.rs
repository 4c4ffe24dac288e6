//! `race LENGTH` prints how many times faster than `chacha20poly1305` this crate is, through
//! `Aead::encrypt` and through `Aead::decrypt`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use chacha20poly1305::XChaCha20Poly1305;
use xchacha20decbrw1305::aead::{Aead, Nonce};
use xchacha20decbrw1305::{KeyInit, XChaCha20DecBrw1305};

const ROUNDS: usize = 100;
const BATCH: Duration = Duration::from_millis(1);

type Call = Box<dyn Fn() -> Vec<u8>>;

fn calls<Cipher: Aead + KeyInit + Clone + 'static>(length: usize) -> [Call; 2] {
    let sealer = Cipher::new_from_slice(&[7; 32]).unwrap();
    let opener = sealer.clone();
    let nonce = Nonce::<Cipher>::default;
    let message = vec![1; length];
    let sealed = sealer.encrypt(&nonce(), &message[..]).unwrap();
    [
        Box::new(move || sealer.encrypt(&nonce(), black_box(&message[..])).unwrap()),
        Box::new(move || opener.decrypt(&nonce(), black_box(&sealed[..])).unwrap()),
    ]
}

fn time(call: &Call, count: usize) -> Duration {
    let start = Instant::now();
    for _ in 0..count {
        black_box(call());
    }
    start.elapsed()
}

/// The rounds alternate, so that both see the same machine, and the best of each counts.
fn speedup(upstream: &Call, ours: &Call) -> f64 {
    let mut count = 1;
    while time(upstream, count).min(time(upstream, count)) < BATCH {
        count *= 2;
    }
    let mut upstream_best = Duration::MAX;
    let mut our_best = Duration::MAX;
    for _ in 0..ROUNDS {
        upstream_best = upstream_best.min(time(upstream, count));
        our_best = our_best.min(time(ours, count));
    }
    upstream_best.div_duration_f64(our_best)
}

fn main() {
    let length = std::env::args().nth(1).unwrap().parse().unwrap();
    let upstream = calls::<XChaCha20Poly1305>(length);
    let ours = calls::<XChaCha20DecBrw1305>(length);
    for (upstream, ours) in upstream.iter().zip(&ours) {
        println!("{}", speedup(upstream, ours));
    }
}
