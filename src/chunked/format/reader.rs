//! Decrypting a stream, in order or at any position.
//!
//! Seeking only sets `position`. A read then fetches the chunk that holds it, and moves the inner
//! reader if need be, so no failure can leave the two out of step. The inner reader's length only
//! says where to look: the end of the message is known from an authentic short chunk alone.

use alloc::{boxed::Box, vec};
use core::ops::Range;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use aead::Key;
use aead::inout::InOutBuf;
use zeroize::Zeroizing;

use super::Error;
use super::keys::{Cipher, Keys};
use super::layout::{CHUNK_LEN, HEADER_LEN, SEALED_CHUNK_LEN, locate, sealed_offset};
use super::source::Source;

pub struct Reader<C, R> {
    source: Source<R>,
    keys: Box<Keys<C>>,
    buffer: Zeroizing<Box<[u8]>>,
    /// The chunk that `buffer` is for.
    chunk: u64,
    contents: Contents,
    /// In the plaintext. It may be past the end.
    position: u64,
    /// Of the plaintext, once the last chunk has been authenticated.
    length: Option<u64>,
    /// The first fault found in the message, which every later call repeats.
    fault: Option<Error>,
}

#[derive(Clone, Copy)]
enum Contents {
    /// The part of the chunk that has arrived.
    Sealed(usize),
    /// The whole chunk, authenticated and decrypted.
    Plaintext(usize),
}

impl<C: Cipher, R: Read> Reader<C, R> {
    pub fn new(key: &Key<C>, context: &[u8], inner: R) -> io::Result<Self> {
        let mut source = Source::new(inner);
        let mut header = [0; HEADER_LEN];
        let mut filled = 0;
        source.fill(0, &mut header, &mut filled)?;
        if filled < HEADER_LEN {
            return Err(Error::Truncated.into());
        }
        Ok(Self {
            source,
            keys: Keys::from_header(key, &header, context)?,
            buffer: Zeroizing::new(vec![0; SEALED_CHUNK_LEN].into()),
            chunk: 0,
            contents: Contents::Sealed(0),
            position: 0,
            length: None,
            fault: None,
        })
    }

    fn repeat_fault(&self) -> Result<(), Error> {
        self.fault.map_or(Ok(()), Err)
    }

    /// Whether `position` is known to be at or past the end.
    fn is_after_end(&self, position: u64) -> bool {
        self.length.is_some_and(|length| position >= length)
    }

    /// The part of the buffer that is plaintext from `position` on. It may be empty.
    fn ready(&self) -> Range<usize> {
        let (chunk, offset) = locate(self.position);
        match self.contents {
            Contents::Plaintext(length) if chunk == self.chunk => offset.min(length)..length,
            _ => 0..0,
        }
    }

    /// Fetches and opens a chunk. If it is a full one and `output` is given, the plaintext goes
    /// there and not into the buffer, and this returns true.
    fn load(&mut self, chunk: u64, output: Option<&mut [u8; CHUNK_LEN]>) -> io::Result<bool> {
        let mut filled = match self.contents {
            Contents::Sealed(filled) if chunk == self.chunk => filled,
            _ => 0,
        };
        self.chunk = chunk;
        // Set first, so that if the inner reader panics, what it wrote does not pass for plaintext.
        self.contents = Contents::Sealed(filled);
        let fetched = self
            .source
            .fill(sealed_offset(chunk), &mut self.buffer, &mut filled);
        self.contents = Contents::Sealed(filled);
        fetched?;
        let opened = self.open(filled, output);
        self.fault = opened.err();
        Ok(opened?)
    }

    fn open(&mut self, filled: usize, output: Option<&mut [u8; CHUNK_LEN]>) -> Result<bool, Error> {
        let sealed = &mut self.buffer[..filled];
        let (body, tag) = sealed.split_last_chunk_mut().ok_or(Error::Truncated)?;
        let tag = (&*tag).into();
        if let Some(direct) = output.and_then(|output| InOutBuf::new(body, output).ok()) {
            self.keys.open(self.chunk, direct, tag)?;
            return Ok(true);
        }
        self.keys.open(self.chunk, body.into(), tag)?;
        self.contents = Contents::Plaintext(body.len());
        if body.len() < CHUNK_LEN {
            self.length = Some(self.chunk * CHUNK_LEN as u64 + body.len() as u64);
        }
        Ok(false)
    }

    /// Loads the chunk that holds `position`, or else the last, unless the end is known to be before.
    fn load_towards(&mut self, position: u64) -> io::Result<()> {
        let (wanted, _) = locate(position);
        while !self.is_after_end(position) {
            // This moves on if the input has grown since it was measured.
            let chunk = wanted.min(self.source.last_chunk());
            self.load(chunk, None)?;
            if chunk == wanted {
                break;
            }
        }
        Ok(())
    }
}

impl<C, R> Reader<C, R> {
    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }
}

impl<C: Cipher, R: Read> Read for Reader<C, R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.repeat_fault()?;
        if output.is_empty() {
            return Ok(0);
        }
        // A caller that takes a whole chunk is spared a copy.
        let (chunk, offset) = locate(self.position);
        let may_be_full = chunk < self.source.last_chunk() && !self.is_after_end(self.position);
        if offset == 0 && may_be_full && self.ready().is_empty() {
            let whole = output.first_chunk_mut();
            if self.load(chunk, whole)? {
                self.position += CHUNK_LEN as u64;
                return Ok(CHUNK_LEN);
            }
        }
        let count = self.fill_buf()?.read(output)?;
        self.consume(count);
        Ok(count)
    }
}

impl<C: Cipher, R: Read> BufRead for Reader<C, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.repeat_fault()?;
        if self.ready().is_empty() {
            self.load_towards(self.position)?;
        }
        Ok(&self.buffer[self.ready()])
    }

    fn consume(&mut self, count: usize) {
        self.position += count.min(self.ready().len()) as u64;
    }
}

impl<C: Cipher, R: Read + Seek> Seek for Reader<C, R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.repeat_fault()?;
        self.source.measure()?;
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => {
                self.load_towards(u64::MAX)?;
                self.length.and_then(|end| end.checked_add_signed(offset))
            }
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "seek before 0 or beyond 2^64 - 1")
        })?;
        Ok(self.position)
    }
}
