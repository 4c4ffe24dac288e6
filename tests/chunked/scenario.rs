//! One message's life, decided by a string of bytes: it is written in pieces over failing I/O,
//! perhaps damaged, and then read and searched over failing I/O.
//!
//! The seeded tests and the fuzzer both run this. When the bytes run out every choice is 0, which
//! always makes progress.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::chunked::{self, Error, Reader, Writer};

pub const KEY: Key = xchacha20decbrw1305::aead::array::Array([7; 32]);
pub const HEADER: usize = 56;
pub const CHUNK: usize = 16384;
pub const SEALED_CHUNK: usize = CHUNK + 16;

struct Choices<'a>(Cell<&'a [u8]>);

impl Choices<'_> {
    fn bytes(&self, most: usize) -> &[u8] {
        let (taken, rest) = self.0.get().split_at(most.min(self.0.get().len()));
        self.0.set(rest);
        taken
    }

    fn below(&self, bound: usize) -> usize {
        let digits = self.bytes(if bound <= 256 { 1 } else { 3 }).iter();
        digits.fold(0, |value, &digit| value << 8 | usize::from(digit)) % bound
    }

    /// At most four units and a little, and often beside a multiple of one.
    fn size(&self, unit: usize) -> usize {
        match self.below(4) {
            0 => unit,
            1 => self.below(40),
            2 => (self.below(5) * unit + self.below(35)).saturating_sub(17),
            _ => self.below(4 * unit),
        }
    }
}

/// Fails, or moves fewer bytes than asked.
struct Flaky<'a> {
    inner: Cursor<Vec<u8>>,
    choices: &'a Choices<'a>,
}

impl Flaky<'_> {
    fn allowance(&self, asked: usize) -> io::Result<usize> {
        match self.choices.below(12) {
            0..6 => Ok(asked),
            6..9 => Ok(asked.min(1 + self.choices.size(SEALED_CHUNK / 2))),
            9 => Err(ErrorKind::Interrupted.into()),
            10 => Err(ErrorKind::WouldBlock.into()),
            _ => Err(ErrorKind::TimedOut.into()),
        }
    }
}

impl Read for Flaky<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(output.len())?;
        self.inner.read(&mut output[..count])
    }
}

impl Write for Flaky<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0).map(drop)
    }
}

impl Seek for Flaky<'_> {
    /// A seek that fails may have moved all the same.
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = self.inner.seek(target)?;
        self.allowance(0).and(Ok(position))
    }
}

/// `Ok(None)` is a failure of the inner stream. `Interrupted` must never get this far.
fn sort<T>(result: io::Result<T>) -> Result<Option<T>, Error> {
    let error = match result {
        Ok(value) => return Ok(Some(value)),
        Err(error) => error,
    };
    let kind = error.kind();
    if matches!(kind, ErrorKind::WouldBlock | ErrorKind::TimedOut) {
        return Ok(None);
    }
    let cause = error.downcast::<Error>().unwrap();
    match cause {
        Error::Truncated => assert_eq!(kind, ErrorKind::UnexpectedEof),
        _ => assert_eq!(kind, ErrorKind::InvalidData),
    }
    Err(cause)
}

/// Returns the fault that the message ended up with.
pub fn run(script: &[u8]) -> Option<Error> {
    let choices = &Choices(Cell::new(script));
    let context = choices.bytes(choices.below(4)).to_vec();
    let (plaintext, sealed) = write(choices, &context);
    assert!(chunked::decrypt(&KEY, &context, &sealed).unwrap() == plaintext);
    assert_eq!(
        chunked::encrypted_len(plaintext.len() as u64),
        Ok(sealed.len() as u64)
    );

    let received = damage(choices, sealed.clone());
    let fault = first_fault(&sealed, &received);
    assert_eq!(chunked::decrypt(&KEY, &context, &received).err(), fault);

    let message = Message {
        context,
        plaintext,
        sealed,
        received,
    };
    for may_seek in [false, true] {
        let met = message
            .open(choices)
            .and_then(|reader| message.read(choices, reader, may_seek));
        assert!(may_seek || met.err() == fault, "{met:?}, not {fault:?}");
        assert!(met.is_ok() || fault.is_some(), "{met:?} in a sound message");
    }
    fault
}

/// Returns the bytes that the writer took, and those that it sent.
fn write<'a>(choices: &'a Choices<'a>, context: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut writer = loop {
        let inner = Cursor::default();
        if let Some(writer) = sort(Writer::new(&KEY, context, Flaky { inner, choices })).unwrap() {
            break writer;
        }
    };
    let mut plaintext = Vec::new();
    for seed in 0..choices.below(14) {
        // After a failure, the next attempt brings other bytes.
        let mut bytes = vec![0; choices.size(CHUNK)];
        fastrand::Rng::with_seed(seed as u64).fill(&mut bytes);
        if let Some(count) = sort(writer.write(&bytes)).unwrap() {
            assert!(count > 0 || bytes.is_empty());
            plaintext.extend_from_slice(&bytes[..count]);
        }
        if choices.below(4) == 1 && sort(writer.flush()).unwrap().is_some() {
            let sent = writer.get_ref().inner.get_ref().len();
            assert_eq!(sent, HEADER + plaintext.len() / CHUNK * SEALED_CHUNK);
        }
    }
    while sort(writer.try_finish()).unwrap().is_none() {
        assert_eq!(writer.write(b"late").unwrap_err().kind(), ErrorKind::Other);
    }
    (plaintext, writer.get_ref().inner.get_ref().clone())
}

fn damage(choices: &Choices<'_>, mut bytes: Vec<u8>) -> Vec<u8> {
    let place = |length: usize| (HEADER + choices.size(SEALED_CHUNK)).min(length);
    let length = bytes.len();
    match choices.below(10) {
        0..4 => {}
        4 => bytes.truncate(place(length)),
        5 => bytes.truncate(choices.below(HEADER + 20)),
        6 => bytes[place(length - 1)] ^= 1 << choices.below(8),
        7 => bytes[choices.below(HEADER)] ^= 1 << choices.below(8),
        8 => {
            bytes.truncate(place(length));
            bytes.extend(choices.bytes(choices.below(40)));
            bytes.resize(bytes.len() + choices.size(SEALED_CHUNK), 0);
        }
        _ => {
            let mut chunks: Vec<_> = bytes[HEADER..].chunks(SEALED_CHUNK).collect();
            let copied = chunks[choices.below(chunks.len())];
            chunks.insert(choices.below(chunks.len() + 1), copied);
            chunks.remove(choices.below(chunks.len()));
            bytes = [&bytes[..HEADER], &chunks.concat()].concat();
        }
    }
    bytes
}

fn sealed_chunk(bytes: &[u8], chunk: usize) -> &[u8] {
    let rest = bytes
        .get(HEADER + chunk * SEALED_CHUNK..)
        .unwrap_or_default();
    &rest[..rest.len().min(SEALED_CHUNK)]
}

/// What must be reported, found by comparing bytes and with no cryptography.
fn first_fault(sealed: &[u8], received: &[u8]) -> Option<Error> {
    match received.get(..HEADER) {
        None => return Some(Error::Truncated),
        Some(header) if *header != sealed[..HEADER] => return Some(Error::WrongKey),
        Some(_) => {}
    }
    let differs = |&chunk: &usize| sealed_chunk(sealed, chunk) != sealed_chunk(received, chunk);
    let first = (0..=(sealed.len() - HEADER) / SEALED_CHUNK).find(differs)?;
    let chunk = first as u64;
    Some(match sealed_chunk(received, first).len() {
        0..16 => Error::Truncated,
        SEALED_CHUNK => Error::Altered { chunk },
        _ => Error::TruncatedOrAltered { chunk },
    })
}

struct Message {
    context: Vec<u8>,
    plaintext: Vec<u8>,
    sealed: Vec<u8>,
    received: Vec<u8>,
}

impl Message {
    /// The message follows some other bytes in the inner stream.
    fn open<'a>(&self, choices: &'a Choices<'a>) -> Result<Reader<Flaky<'a>>, Error> {
        let origin = choices.size(SEALED_CHUNK);
        loop {
            let mut inner = Cursor::new([&vec![0xee; origin][..], &self.received].concat());
            inner.set_position(origin as u64);
            if let Some(reader) = sort(Reader::new(&KEY, &self.context, Flaky { inner, choices }))?
            {
                return Ok(reader);
            }
        }
    }

    /// Makes random calls, and then reads to the end.
    fn read(
        &self,
        choices: &Choices<'_>,
        mut reader: Reader<Flaky<'_>>,
        may_seek: bool,
    ) -> Result<(), Error> {
        let mut position = 0;
        let mut calls_left = choices.below(24);
        let fault = loop {
            let step = match choices.below(2) {
                1 if may_seek && calls_left > 0 => {
                    self.seek_once(choices, &mut reader, &mut position)
                }
                _ => self.read_once(choices, &mut reader, &mut position),
            };
            match step {
                Ok(true) if calls_left == 0 => return Ok(()),
                Ok(_) => calls_left = calls_left.saturating_sub(1),
                Err(fault) => break fault,
            }
        };
        assert_eq!(sort(reader.seek(SeekFrom::Start(0))), Err(fault));
        assert_eq!(sort(reader.read(&mut [])), Err(fault));
        assert_eq!(sort(reader.read(&mut [0; 9])), Err(fault));
        assert_eq!(sort(reader.fill_buf()), Err(fault));
        Err(fault)
    }

    /// Asserts that the chunk with this position, or else the last chunk, arrived unharmed.
    fn assert_sound_at(&self, position: u64) {
        let chunk = position.min(self.plaintext.len() as u64) as usize / CHUNK;
        assert!(sealed_chunk(&self.sealed, chunk) == sealed_chunk(&self.received, chunk));
    }

    /// Returns whether it met the end.
    fn read_once(
        &self,
        choices: &Choices<'_>,
        reader: &mut Reader<Flaky<'_>>,
        position: &mut u64,
    ) -> Result<bool, Error> {
        let mut output = vec![0xcc; choices.size(CHUNK).max(1)];
        let result = match choices.below(2) {
            0 => reader.read(&mut output),
            _ => reader
                .fill_buf()
                .and_then(|mut ready| ready.read(&mut output))
                .inspect(|&count| reader.consume(count)),
        };
        let (given, untouched) = output.split_at(*result.as_ref().unwrap_or(&0));
        assert!(untouched.iter().all(|&byte| byte == 0xcc));
        if sort(result)?.is_none() {
            return Ok(false);
        }
        let expected = &self.plaintext[(*position).min(self.plaintext.len() as u64) as usize..];
        assert!(expected.starts_with(given));
        assert_eq!(given.is_empty(), expected.is_empty());
        self.assert_sound_at(*position);
        *position += given.len() as u64;
        Ok(given.is_empty())
    }

    fn seek_once(
        &self,
        choices: &Choices<'_>,
        reader: &mut Reader<Flaky<'_>>,
        position: &mut u64,
    ) -> Result<bool, Error> {
        let distance = match choices.below(16) {
            1 => i64::MAX - choices.below(3) as i64,
            _ => choices.size(CHUNK) as i64,
        };
        let offset = [-distance, distance][choices.below(2)];
        let (target, expected) = match choices.below(3) {
            0 => (SeekFrom::Start(distance as u64), Some(distance as u64)),
            1 => (
                SeekFrom::Current(offset),
                position.checked_add_signed(offset),
            ),
            _ => (
                SeekFrom::End(offset),
                (self.plaintext.len() as u64).checked_add_signed(offset),
            ),
        };
        match reader.seek(target) {
            Err(error) if error.kind() == ErrorKind::InvalidInput => assert_eq!(expected, None),
            result => {
                if let Some(reached) = sort(result)? {
                    assert_eq!(Some(reached), expected);
                    *position = reached;
                    if matches!(target, SeekFrom::End(_)) {
                        self.assert_sound_at(u64::MAX);
                    }
                }
            }
        }
        Ok(false)
    }
}
