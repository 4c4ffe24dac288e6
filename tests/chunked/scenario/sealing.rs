//! Each way to seal a message. They return its plaintext and its encryption.

use std::convert::Infallible;
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Write};

use xchacha20decbrw1305::aead::rand_core::{TryCryptoRng, TryRng};
use xchacha20decbrw1305::chunked::{self, EncryptingReader, Sealer, Writer};

use super::flaky::{Flaky, sort};
#[cfg(feature = "tokio")]
use super::polled::{Pending, Polled};
use super::{CHUNK, Choices, HEADER, KEY, SEALED_CHUNK};

pub fn seal<'a>(choices: &'a Choices<'a>, context: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let sink = || Flaky {
        inner: Cursor::default(),
        choices,
        failure: ErrorKind::TimedOut,
    };
    let source = |bytes: &[u8]| Flaky {
        inner: Cursor::new(bytes.to_vec()),
        choices,
        failure: ErrorKind::WouldBlock,
    };
    let way = choices.below(10);
    match way {
        0 | 1 => loop {
            if let Some(writer) = sort(Writer::new(&KEY, context, sink())).unwrap() {
                return push(choices, writer, Writer::try_finish, Writer::get_ref);
            }
        },
        #[cfg(feature = "tokio")]
        2 | 3 => {
            let writer = chunked::tokio::Writer::new(&KEY, context, Pending::new(sink()));
            let writer = Polled(writer.unwrap());
            return push(choices, writer, Polled::shutdown, |writer| {
                &writer.0.get_ref().flaky
            });
        }
        _ => {}
    }

    // Now and then, enough for the parallel calls to use their threads.
    let bulk = if choices.below(16) == 1 {
        64 * CHUNK
    } else {
        0
    };
    let plaintext = random_bytes(0, bulk + choices.size(CHUNK));
    let sealed = match way {
        4 => {
            let reader = EncryptingReader::new(&KEY, context, source(&plaintext));
            pull(choices, reader.unwrap())
        }
        #[cfg(feature = "tokio")]
        5 => {
            let source = Pending::new(source(&plaintext));
            let reader = chunked::tokio::EncryptingReader::new(&KEY, context, source);
            pull(choices, Polled(reader.unwrap()))
        }
        #[cfg(feature = "rayon")]
        6 => chunked::par_encrypt(&KEY, context, &plaintext).unwrap(),
        7 => {
            let output = &mut vec![0; plaintext.len() + 2000];
            let sealed = chunked::encrypt_into(&KEY, context, &plaintext, output);
            sealed.unwrap().to_vec()
        }
        _ => chunk_by_chunk(context, &plaintext),
    };
    (plaintext, sealed)
}

fn random_bytes(seed: usize, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed as u64).fill(&mut bytes);
    bytes
}

fn push<'a, W: Write>(
    choices: &Choices<'_>,
    mut writer: W,
    finish: fn(&mut W) -> io::Result<()>,
    sink: fn(&W) -> &Flaky<'a>,
) -> (Vec<u8>, Vec<u8>) {
    let mut plaintext = Vec::new();
    for seed in 0..choices.below(14) {
        // After a failure, the next attempt brings other bytes.
        let bytes = random_bytes(seed, choices.size(CHUNK));
        if let Some(count) = sort(writer.write(&bytes)).unwrap() {
            assert!(count > 0 || bytes.is_empty());
            plaintext.extend_from_slice(&bytes[..count]);
        }
        if choices.below(4) == 1 && sort(writer.flush()).unwrap().is_some() {
            let sent = sink(&writer).inner.get_ref().len();
            assert_eq!(sent, HEADER + plaintext.len() / CHUNK * SEALED_CHUNK);
        }
    }
    while sort(finish(&mut writer)).unwrap().is_none() {
        assert_eq!(writer.write(b"late").unwrap_err().kind(), ErrorKind::Other);
        if choices.below(2) == 1 {
            sort(writer.flush()).unwrap();
        }
    }
    (plaintext, sink(&writer).inner.get_ref().clone())
}

fn pull(choices: &Choices<'_>, mut reader: impl BufRead) -> Vec<u8> {
    let mut sealed = Vec::new();
    loop {
        let mut output = vec![0; choices.size(CHUNK).max(1)];
        let result = match choices.below(2) {
            0 => reader.read(&mut output),
            _ => reader
                .fill_buf()
                .and_then(|mut ready| ready.read(&mut output))
                .inspect(|&count| reader.consume(count)),
        };
        match sort(result).unwrap() {
            Some(0) => return sealed,
            count => sealed.extend_from_slice(&output[..count.unwrap_or(0)]),
        }
    }
}

fn chunk_by_chunk(context: &[u8], plaintext: &[u8]) -> Vec<u8> {
    let mut sealer = Sealer::new(&KEY, context, &mut Nines).unwrap();
    let mut sealed = sealer.header().to_vec();
    let (full, last) = plaintext.as_chunks::<CHUNK>();
    for chunk in full {
        let mut buffer = [&chunk[..], &[0; 16]].concat();
        sealer.seal_chunk(&mut buffer).unwrap();
        sealed.extend(buffer);
    }
    let mut buffer = [last, &[0; 16]].concat();
    sealer.seal_last(&mut buffer).unwrap();
    [sealed, buffer].concat()
}

/// No random source, but nothing here is secret.
struct Nines;

impl TryCryptoRng for Nines {}

impl TryRng for Nines {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(9)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(9)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(9);
        Ok(())
    }
}
