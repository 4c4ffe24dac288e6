//! Encrypts a file in memory, decrypts it, and shows that a flipped bit is refused. It also
//! times both directions, beside `chacha20poly1305`.
//!
//! ```text
//! cargo run --release --example roundtrip [FILE]
//! ```
//!
//! With no FILE it takes its own executable. Nothing is written to disk.

use std::{
    env,
    error::Error,
    fs,
    hint::black_box,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
    time::{Duration, Instant},
};

use chacha20poly1305::XChaCha20Poly1305;
use xchacha20decbrw1305::{
    AeadInOut, Key, KeyInit, XChaCha20DecBrw1305, XNonce,
    aead::{self, Generate, inout::InOutBuf},
    backend,
};

const USAGE: &str = "usage: roundtrip [FILE]";

/// Only this much of a file is timed, so that a huge one takes no longer. All of it is checked.
const MOST_TIMED_BYTES: usize = 1 << 20;
/// Long enough to hide the clock; short enough that some batches run undisturbed.
const SHORTEST_BATCH: Duration = Duration::from_micros(100);
const RACE: Duration = Duration::from_millis(300);
const FEWEST_BATCHES: u32 = 3;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // A closed standard error is no reason to panic.
            _ = writeln!(io::stderr(), "roundtrip: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut out = io::stdout();
    let path = match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => env::current_exe()?,
        [flag] if flag == "--help" || flag == "-h" => return Ok(writeln!(out, "{USAGE}")?),
        [path] => PathBuf::from(path),
        _ => return Err(USAGE.into()),
    };
    let name = path.display();
    let plaintext = fs::read(&path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let length = plaintext.len();
    writeln!(out, "file:        {name} ({length} bytes)")?;
    writeln!(out, "back end:    {}", backend())?;

    let cipher = XChaCha20DecBrw1305::new(&Key::try_generate()?);
    // A 24-byte nonce is long enough to draw at random for every message.
    let nonce = XNonce::try_generate()?;
    let mut buffer = plaintext.clone();
    cipher.encrypt_in_place(&nonce, b"", &mut buffer)?;
    let mut tampered = buffer.clone();
    cipher.decrypt_in_place(&nonce, b"", &mut buffer)?;
    if buffer != plaintext {
        return Err("the decrypted bytes differ from the file".into());
    }
    // Even an empty file has a byte here: the first of its tag.
    tampered[length / 2] ^= 1;
    if cipher.decrypt_in_place(&nonce, b"", &mut tampered).is_ok() {
        return Err("a flipped bit was accepted".into());
    }

    let timed = &plaintext[..length.min(MOST_TIMED_BYTES)];
    if timed.len() < length {
        writeln!(out, "timed:       the first {} bytes", timed.len())?;
    }
    let [ours, theirs] = race(
        [
            jobs::<XChaCha20DecBrw1305>(timed)?,
            jobs::<XChaCha20Poly1305>(timed)?,
        ],
        &mut buffer[..timed.len()],
    )?;
    let speed = |seconds: f64| {
        let megabytes_per_second = timed.len() as f64 / seconds / 1e6;
        format!(
            "{:.1?}, {megabytes_per_second:.0} MB/s",
            Duration::from_secs_f64(seconds)
        )
    };
    writeln!(out, "encrypted:   {}", speed(ours[0]))?;
    writeln!(
        out,
        "decrypted:   {}, identical to the file",
        speed(ours[1])
    )?;
    writeln!(out, "flipped bit: refused")?;
    writeln!(out, "chacha20poly1305, on the same bytes:")?;
    for (way, verb) in ["encrypted", "decrypted"].iter().enumerate() {
        let ratio = theirs[way] / ours[way];
        writeln!(
            out,
            "  {verb}: {}; this crate is {ratio:.2}× as fast",
            speed(theirs[way])
        )?;
    }

    if cfg!(debug_assertions) {
        writeln!(out, "This is a debug build: add --release for real speeds.")?;
    }
    Ok(())
}

/// One call that writes to the buffer that it is given.
type Job<'a> = Box<dyn Fn(&mut [u8]) -> aead::Result<()> + 'a>;

/// Encryption, then decryption. Repeating a nonce is safe here only as the message repeats too.
fn jobs<'a, A: AeadInOut + KeyInit + Clone + 'a>(
    plaintext: &'a [u8],
) -> Result<[Job<'a>; 2], Box<dyn Error>> {
    let cipher = A::new(&aead::Key::<A>::try_generate()?);
    let nonce = aead::Nonce::<A>::try_generate()?;
    let mut ciphertext = plaintext.to_vec();
    let tag = cipher.encrypt_inout_detached(&nonce, b"", (&mut ciphertext[..]).into())?;
    let encrypt: Job<'a> = Box::new({
        let cipher = cipher.clone();
        let nonce = nonce.clone();
        move |output| {
            let buffer = InOutBuf::new(plaintext, output).map_err(|_| aead::Error)?;
            black_box(cipher.encrypt_inout_detached(&nonce, b"", buffer)?);
            Ok(())
        }
    });
    let decrypt: Job<'a> = Box::new(move |output| {
        let buffer = InOutBuf::new(&ciphertext, output).map_err(|_| aead::Error)?;
        cipher.decrypt_inout_detached(&nonce, b"", buffer, &tag)
    });
    Ok([encrypt, decrypt])
}

/// Seconds for one call of each job, in its best batch. The jobs take turns, so that a busy moment
/// or a change of clock speed favours none.
fn race(jobs: [[Job<'_>; 2]; 2], output: &mut [u8]) -> aead::Result<[[f64; 2]; 2]> {
    let mut best = [[f64::INFINITY; 2]; 2];
    let mut calls = 1;
    let mut batches = 0;
    let start = Instant::now();
    while batches < FEWEST_BATCHES || start.elapsed() < RACE {
        let mut quickest = Duration::MAX;
        for (job, best) in jobs.iter().flatten().zip(best.as_flattened_mut()) {
            let batch = Instant::now();
            (0..calls).try_for_each(|_| job(black_box(output)))?;
            let elapsed = batch.elapsed();
            if elapsed >= SHORTEST_BATCH {
                *best = best.min(elapsed.as_secs_f64() / f64::from(calls));
            }
            quickest = quickest.min(elapsed);
        }
        if quickest < SHORTEST_BATCH {
            calls *= 2;
        } else {
            batches += 1;
        }
    }
    Ok(best)
}
