//! The types for `std::io`: each pairs a stream's state with an inner reader or writer.

mod encrypting_reader;
mod reader;
mod writer;

use core::task::Poll;
use std::io::{self, ErrorKind, Read, SeekFrom, Write};

pub use self::encrypting_reader::EncryptingReader;
pub use self::reader::Reader;
pub use self::writer::Writer;
use super::stream::{Sink, Source, Step};

struct BlockingSource<R> {
    inner: R,
    /// Set by the first seek. It lets a read move `inner`, though `Read` does not know that it can.
    seek: fn(&mut R, SeekFrom) -> io::Result<u64>,
}

impl<R> BlockingSource<R> {
    fn new(inner: R) -> Self {
        let seek = |_: &mut R, _| Err(ErrorKind::Unsupported.into());
        Self { inner, seek }
    }
}

impl<R: Read> Source for BlockingSource<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Step<usize> {
        Poll::Ready(self.inner.read(buffer))
    }

    fn seek(&mut self, target: SeekFrom) -> Step<u64> {
        Poll::Ready((self.seek)(&mut self.inner, target))
    }
}

struct BlockingSink<W>(W);

impl<W: Write> Sink for BlockingSink<W> {
    fn write(&mut self, bytes: &[u8]) -> Step<usize> {
        Poll::Ready(self.0.write(bytes))
    }

    fn flush(&mut self) -> Step<()> {
        Poll::Ready(self.0.flush())
    }
}

/// The result of a step on a blocking source or sink, which is never pending.
fn done<T>(step: Step<T>) -> io::Result<T> {
    match step {
        Poll::Ready(result) => result,
        Poll::Pending => Err(ErrorKind::WouldBlock.into()),
    }
}
