//! The state of a stream, shared by the blocking types and tokio's.
//!
//! Nothing here owns a reader or a writer. Each step borrows a [`Source`] or a [`Sink`], and keeps
//! its progress before each call to it. So after `Pending` or an error the step can be made again,
//! or another in its place, or none. A blocking stream is one that is never pending.
//!
//! This folder names only `format`, so that the interop tests can compile it too.

mod buffer;
mod decryption;
mod header;
mod input;
mod pull;
mod push;
mod staging;

use core::task::Poll;
use std::io::{self, ErrorKind, SeekFrom};

pub use self::decryption::Decryption;
pub use self::header::HeaderFetch;
pub use self::pull::Pull;
pub use self::push::Push;
use super::format::{self, Error};

pub type Step<T> = Poll<io::Result<T>>;

/// An inner reader.
pub trait Source {
    fn read(&mut self, buffer: &mut [u8]) -> Step<usize>;
    fn seek(&mut self, target: SeekFrom) -> Step<u64>;
}

/// An inner writer.
pub trait Sink {
    fn write(&mut self, bytes: &[u8]) -> Step<usize>;
    fn flush(&mut self) -> Step<()>;
}

/// Turns `UnexpectedEof`, which record loops and some decoders take for the end, into `InvalidData`.
///
/// The inner reader's own is turned too, since it also means that the message was cut short.
pub fn never_eof(error: io::Error) -> io::Error {
    if error.kind() != ErrorKind::UnexpectedEof {
        return error;
    }
    match error.downcast::<Error>() {
        Ok(fault) => io::Error::new(ErrorKind::InvalidData, fault),
        Err(error) => io::Error::new(ErrorKind::InvalidData, error),
    }
}

/// Repeats a call that a signal has interrupted.
fn retry<T>(mut call: impl FnMut() -> Step<T>) -> Step<T> {
    loop {
        match call() {
            Poll::Ready(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            step => return step,
        }
    }
}

fn fail<T>(error: impl Into<io::Error>) -> Step<T> {
    Poll::Ready(Err(error.into()))
}
