//! Reading and searching a message over failing I/O.

use std::io::{BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom};

use xchacha20decbrw1305::chunked::{Error, Reader};

use super::flaky::{Flaky, sort};
use super::{CHUNK, Choices, KEY, Message, SEALED_CHUNK, sealed_chunk};

impl Message {
    /// The message follows some other bytes in the inner stream.
    fn source<'a>(&self, choices: &'a Choices<'a>) -> Flaky<'a> {
        let origin = choices.size(SEALED_CHUNK);
        let mut inner = Cursor::new([&vec![0xee; origin][..], &self.received].concat());
        inner.set_position(origin as u64);
        Flaky {
            inner,
            choices,
            failure: ErrorKind::TimedOut,
        }
    }

    pub fn read_blocking<'a>(&self, choices: &'a Choices<'a>, may_seek: bool) -> Result<(), Error> {
        loop {
            if let Some(reader) = sort(Reader::open(&KEY, &self.context, self.source(choices)))? {
                return self.read(choices, reader, may_seek);
            }
        }
    }

    #[cfg(feature = "tokio")]
    pub fn read_polled<'a>(&self, choices: &'a Choices<'a>, may_seek: bool) -> Result<(), Error> {
        use super::polled::{Pending, Polled};
        use xchacha20decbrw1305::chunked::tokio::Reader;

        let reader = Reader::open(&KEY, &self.context, Pending::new(self.source(choices)));
        self.read(choices, Polled(reader), may_seek)
    }

    /// Makes random calls, and then reads to the end.
    fn read(
        &self,
        choices: &Choices<'_>,
        mut reader: impl BufRead + Seek,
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
        reader: &mut (impl BufRead + Seek),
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
        reader: &mut (impl BufRead + Seek),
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
