//! Encrypting a stream.
//!
//! A nonce is used once because `length` only grows: a chunk is sealed in the call that takes its
//! last byte, before any I/O. From then on the buffer holds ciphertext, and is only ever sent.

use alloc::{boxed::Box, vec};
use core::ops::Range;
use std::io::{self, ErrorKind, Write};

use aead::Key;
use aead::inout::InOutBuf;
use zeroize::Zeroizing;

use super::keys::{Cipher, Keys};
use super::layout::{CHUNK_LEN, HEADER_LEN, MAX_PLAINTEXT_LEN, SEALED_CHUNK_LEN, TAG_LEN, locate};
use super::retry::retry;
use super::{Error, Salt};

pub struct Writer<C, W> {
    inner: W,
    keys: Box<Keys<C>>,
    /// Bytes to send if `unsent` is not empty, and otherwise the plaintext of an unfilled chunk.
    buffer: Zeroizing<Box<[u8]>>,
    unsent: Range<usize>,
    /// Plaintext bytes taken so far.
    length: u64,
    phase: Phase,
    /// Stays set if the inner writer panics or gives an impossible count.
    lost_track: bool,
}

#[derive(PartialEq)]
enum Phase {
    Open,
    /// No more plaintext is taken, but an earlier chunk may still hold the buffer.
    Closing,
    /// The last chunk is sealed.
    Closed,
}

impl<C: Cipher, W: Write> Writer<C, W> {
    pub fn new(key: &Key<C>, salt: &Salt, context: &[u8], inner: W) -> io::Result<Self> {
        let mut writer = Self {
            inner,
            keys: Keys::new(key, salt, context),
            buffer: Zeroizing::new(vec![0; SEALED_CHUNK_LEN].into()),
            unsent: 0..HEADER_LEN,
            length: 0,
            phase: Phase::Open,
            lost_track: false,
        };
        writer.buffer[..HEADER_LEN].copy_from_slice(writer.keys.header());
        match writer.send() {
            Err(error) if error.kind() != ErrorKind::WouldBlock => Err(error),
            _ => Ok(writer),
        }
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.inner)
    }

    pub fn try_finish(&mut self) -> io::Result<()> {
        if self.phase != Phase::Closed {
            self.phase = Phase::Closing;
            self.send()?;
            let (chunk, filled) = locate(self.length);
            self.seal(chunk, filled, None)?;
            self.phase = Phase::Closed;
        }
        self.flush()
    }

    /// Seals `length` bytes into the buffer: those of `source`, or else its own.
    fn seal(&mut self, chunk: u64, length: usize, source: Option<&[u8]>) -> Result<(), Error> {
        let (body, rest) = self.buffer.split_at_mut(length);
        let body = match source {
            Some(source) => InOutBuf::new(source, body).expect("the caller gives its length"),
            None => body.into(),
        };
        rest[..TAG_LEN].copy_from_slice(&self.keys.seal(chunk, body)?);
        self.unsent = 0..length + TAG_LEN;
        Ok(())
    }

    fn send(&mut self) -> io::Result<()> {
        let lost = || io::Error::other("the inner writer panicked or miscounted");
        if self.lost_track {
            return Err(lost());
        }
        while !self.unsent.is_empty() {
            self.lost_track = true;
            let result = retry(|| self.inner.write(&self.buffer[self.unsent.clone()]));
            self.lost_track = matches!(result, Ok(count) if count > self.unsent.len());
            match result? {
                _ if self.lost_track => return Err(lost()),
                0 => return Err(ErrorKind::WriteZero.into()),
                count => self.unsent.start += count,
            }
        }
        Ok(())
    }
}

impl<C, W> Writer<C, W> {
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// Jumps ahead, since no test can write 4 PiB.
    #[cfg(test)]
    pub fn skip_to_chunk(&mut self, chunk: u64) {
        self.length = chunk * CHUNK_LEN as u64;
    }
}

impl<C: Cipher, W: Write> Write for Writer<C, W> {
    /// A chunk that this call fills waits for the next call. Sending it now could fail after its
    /// bytes were taken, and `write` has no way to report both.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.phase != Phase::Open {
            return Err(io::Error::other("the message has been finished"));
        }
        self.send()?;
        let (chunk, filled) = locate(self.length);
        let room = (MAX_PLAINTEXT_LEN - self.length).min((CHUNK_LEN - filled) as u64) as usize;
        if room == 0 && !bytes.is_empty() {
            return Err(Error::TooLong.into());
        }
        let taken = &bytes[..bytes.len().min(room)];
        if taken.len() == CHUNK_LEN {
            self.seal(chunk, CHUNK_LEN, Some(taken))?;
        } else {
            self.buffer[filled..][..taken.len()].copy_from_slice(taken);
            if filled + taken.len() == CHUNK_LEN {
                self.seal(chunk, CHUNK_LEN, None)?;
            }
        }
        self.length += taken.len() as u64;
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.lost_track = true;
        let result = retry(|| self.inner.flush());
        self.lost_track = false;
        result
    }
}
