//! An inner stream that fails as the script says.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use xchacha20decbrw1305::chunked::Error;

use super::{Choices, SEALED_CHUNK};

/// Fails, or moves fewer bytes than asked.
pub struct Flaky<'a> {
    pub inner: Cursor<Vec<u8>>,
    pub choices: &'a Choices<'a>,
    /// Its worst: `TimedOut`, or `WouldBlock` for a caller that survives no other.
    pub failure: ErrorKind,
}

impl Flaky<'_> {
    pub fn allowance(&self, asked: usize) -> io::Result<usize> {
        match self.choices.below(12) {
            0..6 => Ok(asked),
            6..9 => Ok(asked.min(1 + self.choices.size(SEALED_CHUNK / 2))),
            9 => Err(ErrorKind::Interrupted.into()),
            10 => Err(ErrorKind::WouldBlock.into()),
            _ => Err(self.failure.into()),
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
pub fn sort<T>(result: io::Result<T>) -> Result<Option<T>, Error> {
    let error = match result {
        Ok(value) => return Ok(Some(value)),
        Err(error) => error,
    };
    let kind = error.kind();
    if matches!(kind, ErrorKind::WouldBlock | ErrorKind::TimedOut) {
        return Ok(None);
    }
    assert_eq!(kind, ErrorKind::InvalidData, "{error}");
    Err(error.downcast().unwrap())
}
