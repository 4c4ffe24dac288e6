//! Encrypts a file in memory, decrypts it, and shows that a flipped bit is refused.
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
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
    time::{Duration, Instant},
};

use xchacha20decbrw1305::{
    AeadInOut, Key, KeyInit, Tag, XChaCha20DecBrw1305, XNonce, aead::Generate, backend,
};

const USAGE: &str = "usage: roundtrip [FILE]";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("roundtrip: {error}");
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
    // With room for the tag, so that no reallocation is timed.
    let mut buffer = Vec::with_capacity(length + size_of::<Tag>());
    buffer.extend_from_slice(&plaintext);

    let start = Instant::now();
    cipher.encrypt_in_place(&nonce, b"", &mut buffer)?;
    writeln!(out, "encrypted:   {}", speed(length, start.elapsed()))?;

    let mut tampered = buffer.clone();

    let start = Instant::now();
    cipher.decrypt_in_place(&nonce, b"", &mut buffer)?;
    let elapsed = start.elapsed();
    if buffer != plaintext {
        return Err("the decrypted bytes differ from the file".into());
    }
    writeln!(
        out,
        "decrypted:   {}, identical to the file",
        speed(length, elapsed)
    )?;

    // Even an empty file has a byte here: the first of its tag.
    tampered[length / 2] ^= 1;
    if cipher.decrypt_in_place(&nonce, b"", &mut tampered).is_ok() {
        return Err("a flipped bit was accepted".into());
    }
    writeln!(out, "flipped bit: refused")?;

    if cfg!(debug_assertions) {
        writeln!(out, "This is a debug build: add --release for real speeds.")?;
    }
    Ok(())
}

fn speed(bytes: usize, elapsed: Duration) -> String {
    let megabytes_per_second = bytes as f64 * 1e3 / elapsed.as_nanos().max(1) as f64;
    format!("{elapsed:.1?}, {megabytes_per_second:.0} MB/s")
}
