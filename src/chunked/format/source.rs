//! The inner reader, addressed by offset from the start of the message.

use std::io::{self, Read, Seek, SeekFrom};

use super::layout::{MAX_CHUNKS, last_chunk};
use super::retry::retry;

pub struct Source<R> {
    inner: R,
    /// Where `inner` stands. It is unknown after a seek that failed.
    offset: Option<u64>,
    seeker: Option<Seeker<R>>,
    /// How far `inner` is known to reach, once it has been measured.
    length: Option<u64>,
}

/// Lets a read move the inner reader, though `Read` does not know that it can seek.
struct Seeker<R> {
    seek: fn(&mut R, SeekFrom) -> io::Result<u64>,
    /// The inner reader's own position at the start of the message.
    origin: u64,
}

impl<R> Source<R> {
    pub fn new(inner: R) -> Self {
        Self {
            inner,
            offset: Some(0),
            seeker: None,
            length: None,
        }
    }

    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    pub fn into_inner(self) -> R {
        self.inner
    }

    /// The furthest chunk worth fetching. It is not authenticated, and may be past the limit.
    pub fn last_chunk(&self) -> u64 {
        self.length.map_or(MAX_CHUNKS, last_chunk).min(MAX_CHUNKS)
    }

    fn move_to(&mut self, offset: u64) -> io::Result<()> {
        if self.offset != Some(offset) {
            let seeker = self.seeker.as_ref().ok_or_else(lost)?;
            let target = seeker.origin.checked_add(offset).ok_or_else(lost)?;
            self.offset = None;
            retry(|| (seeker.seek)(&mut self.inner, SeekFrom::Start(target)))?;
            self.offset = Some(offset);
        }
        Ok(())
    }
}

impl<R: Read> Source<R> {
    /// Reads the bytes from `start` on, until `buffer` is full or the input ends.
    ///
    /// `filled` counts those that are there already, so that a call that failed can be resumed.
    pub fn fill(&mut self, start: u64, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
        while *filled < buffer.len() {
            self.move_to(start + *filled as u64)?;
            let space = &mut buffer[*filled..];
            match retry(|| self.inner.read(space))? {
                0 => break,
                count if count > space.len() => {
                    self.offset = None;
                    return Err(lost());
                }
                count => *filled += count,
            }
            let reached = start + *filled as u64;
            self.offset = Some(reached);
            self.length = self.length.map(|length| length.max(reached));
        }
        Ok(())
    }
}

impl<R: Seek> Source<R> {
    /// Finds where the message starts and ends in the inner reader, the first time only.
    pub fn measure(&mut self) -> io::Result<()> {
        if self.length.is_some() {
            return Ok(());
        }
        let origin = match &self.seeker {
            Some(seeker) => seeker.origin,
            None => {
                let here = retry(|| self.inner.stream_position())?;
                let origin = self.offset.and_then(|offset| here.checked_sub(offset));
                origin.ok_or_else(lost)?
            }
        };
        self.seeker = Some(Seeker {
            seek: R::seek,
            origin,
        });
        self.offset = None;
        let end = retry(|| self.inner.seek(SeekFrom::End(0)))?;
        self.length = Some(end.saturating_sub(origin));
        Ok(())
    }
}

fn lost() -> io::Error {
    io::Error::other("the inner reader panicked, or gave an impossible count or position")
}
