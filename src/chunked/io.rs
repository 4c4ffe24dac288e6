//! The public writer and reader: the format's own, with the cipher fixed and the salt drawn.

use core::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use super::{draw_salt, format};
use crate::{ChaCha20DecBrw1305, Key};

/// Encrypts what is written to it, in 16 KiB of memory that is wiped when it is dropped.
///
/// **Call [`finish`](Self::finish).** Dropping a writer sends nothing more, so that a message that
/// was abandoned halfway reads as truncated.
///
/// ```
/// use std::io::{Read, Write};
/// use xchacha20decbrw1305::{Key, aead::Generate, chunked};
///
/// let key = Key::generate();
/// let mut writer = chunked::Writer::new(&key, b"log", Vec::new())?;
/// writeln!(writer, "hello")?;
/// let sealed = writer.finish()?;
///
/// let mut text = String::new();
/// chunked::Reader::new(&key, b"log", &sealed[..])?.read_to_string(&mut text)?;
/// assert_eq!(text, "hello\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Flushing
///
/// `flush` sends every whole chunk and flushes the inner writer. It cannot send the up to 16,383
/// bytes after them, because a short chunk ends the message. So this is no channel for requests
/// that wait on replies: seal those as records.
///
/// # Failures
///
/// `Interrupted` is retried. Any other error of the inner writer, `WouldBlock` included, is passed
/// on, and the `write` that returns it has taken none of its bytes. You may try again, with the same
/// bytes or others: a chunk is sealed once, and only its unsent part is sent. After the inner
/// writer panics, what it took is unknown, and every call fails.
pub struct Writer<W>(format::Writer<ChaCha20DecBrw1305, W>);

impl<W: Write> Writer<W> {
    /// Draws a salt and writes the 56-byte header. If `inner` would block, the next call sends it.
    ///
    /// # Errors
    ///
    /// Those of `inner`, or [`NoRandomness`](super::Error::NoRandomness).
    pub fn new(key: &Key, context: &[u8], inner: W) -> io::Result<Self> {
        format::Writer::new(key, &draw_salt()?, context, inner).map(Self)
    }

    /// Ends the message, then flushes and returns the inner writer.
    ///
    /// # Errors
    ///
    /// Those of the inner writer. The message may then be incomplete.
    pub fn finish(self) -> io::Result<W> {
        self.0.finish()
    }

    /// Like [`finish`](Self::finish), but can be called again after an error such as `WouldBlock`.
    ///
    /// From the first call on, `write` fails.
    ///
    /// # Errors
    ///
    /// Those of the inner writer.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.0.try_finish()
    }
}

impl<W> Writer<W> {
    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Writer").finish_non_exhaustive()
    }
}

/// Decrypts what it reads, in 16 KiB of memory that is wiped when it is dropped.
///
/// Every byte that it hands out is authentic and in its place. But **only a read that returns 0 shows
/// that the message is whole**: until then, a later chunk may prove to be missing or altered.
///
/// The message starts where the inner reader stands, and must run to that reader's end.
///
/// # Seeking
///
/// Positions count plaintext bytes, and only the chunks that you read from are fetched and checked.
/// Seeking from the end authenticates the last chunk, so the length that it gives can be trusted.
/// As with a file, you may seek past the end, where reads return 0 once the last chunk has been
/// checked, and seeking before the start is `InvalidInput`. A failed seek keeps the position.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use xchacha20decbrw1305::{Key, aead::Generate, chunked};
///
/// let key = Key::generate();
/// let sealed = chunked::encrypt(&key, b"", b"hello world")?;
/// let mut reader = chunked::Reader::new(&key, b"", Cursor::new(sealed))?;
/// assert_eq!(reader.seek(SeekFrom::End(-5))?, 6);
/// assert_eq!(std::io::read_to_string(reader)?, "world");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Failures
///
/// A fault in the message arrives as `UnexpectedEof` or `InvalidData`, with an
/// [`Error`](super::Error) inside, and every later read or seek repeats it. `Interrupted` is retried.
/// Any other error of the inner reader, `WouldBlock` included, is passed on and loses nothing, so
/// you may try again.
///
/// ```
/// use xchacha20decbrw1305::{Key, aead::Generate, chunked};
///
/// let sealed = chunked::encrypt(&Key::generate(), b"", b"hello")?;
/// let error = chunked::Reader::new(&Key::generate(), b"", &sealed[..]).unwrap_err();
/// assert_eq!(error.downcast::<chunked::Error>()?, chunked::Error::WrongKey);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R>(format::Reader<ChaCha20DecBrw1305, R>);

impl<R: Read> Reader<R> {
    /// Reads the 56-byte header, and checks that it was made with this key and context.
    ///
    /// This one call cannot be resumed. If `inner` does not block, collect the header first, and
    /// pass `header.chain(inner)`.
    ///
    /// # Errors
    ///
    /// Those of `inner`, [`WrongKey`](super::Error::WrongKey) or
    /// [`Truncated`](super::Error::Truncated).
    pub fn new(key: &Key, context: &[u8], inner: R) -> io::Result<Self> {
        format::Reader::new(key, context, inner).map(Self)
    }
}

impl<R> Reader<R> {
    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.0.get_ref()
    }

    /// Wipes the key and any unread plaintext, and returns the inner reader.
    pub fn into_inner(self) -> R {
        self.0.into_inner()
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.0.read(output)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reader").finish_non_exhaustive()
    }
}
