//! What can go wrong, and how `std::io` reports it.

use core::fmt;

/// Why a message could not be encrypted or decrypted. Chunks are numbered from 0.
///
/// With `std` it converts into an `io::Error`, whose `downcast` gives it back. The kind is
/// `UnexpectedEof` for [`Truncated`](Self::Truncated), and `InvalidData` for other faults in a message.
/// A reader made by `open` reports them all as `InvalidData`.
///
/// The cause is a diagnosis, not proof: whoever can change a message can choose how it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The key or the context is wrong, or the header was altered. Nothing tells these apart.
    WrongKey,
    /// The input stops where no message can: in the header, or without room for a last chunk's tag.
    Truncated,
    /// A full-sized chunk was changed, moved, or taken from another message.
    Altered {
        /// The chunk that failed authentication.
        chunk: u64,
    },
    /// The input ends in a chunk that was cut short, extended or changed. Nothing tells these apart.
    TruncatedOrAltered {
        /// The chunk that failed authentication.
        chunk: u64,
    },
    /// The message is over the format's limit of 2^52 − 1 bytes.
    TooLong,
    /// The random source failed, so there is no salt.
    NoRandomness,
    /// The output could not be allocated.
    OutOfMemory,
    /// A buffer's length does not suit the call. Nothing was changed.
    BufferLength,
    /// A range starts after its end.
    ReversedRange,
    /// The last chunk has been sealed, and nothing can follow it.
    Finished,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongKey => formatter.write_str("wrong key or context, or an altered header"),
            Self::Truncated => formatter.write_str("the message is truncated"),
            Self::Altered { chunk } => write!(formatter, "chunk {chunk} was altered or moved"),
            Self::TruncatedOrAltered { chunk } => write!(
                formatter,
                "the message was truncated, extended or altered in its last chunk, number {chunk}"
            ),
            Self::TooLong => formatter.write_str("the message is 4 PiB or longer"),
            Self::NoRandomness => formatter.write_str("the random source failed"),
            Self::OutOfMemory => formatter.write_str("the output does not fit in memory"),
            Self::BufferLength => formatter.write_str("a buffer has the wrong length"),
            Self::ReversedRange => formatter.write_str("the range starts after its end"),
            Self::Finished => formatter.write_str("the message has been finished"),
        }
    }
}

impl core::error::Error for Error {}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;

        let kind = match error {
            Error::Truncated => ErrorKind::UnexpectedEof,
            Error::WrongKey
            | Error::Altered { .. }
            | Error::TruncatedOrAltered { .. }
            | Error::TooLong => ErrorKind::InvalidData,
            Error::BufferLength | Error::ReversedRange => ErrorKind::InvalidInput,
            Error::NoRandomness | Error::Finished => ErrorKind::Other,
            Error::OutOfMemory => ErrorKind::OutOfMemory,
        };
        Self::new(kind, error)
    }
}
