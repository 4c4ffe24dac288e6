//! Sealing a message's chunks in order.
//!
//! No nonce is used twice because every chunk claims its number from `next`, which moves on before
//! anything is sealed. Nothing moves it back, and a sealer cannot be cloned.

use aead::Key;

use super::keys::{Cipher, Keys};
use super::layout::{
    CHUNK_LEN, HEADER_LEN, Header, MAX_CHUNKS, SALT_LEN, SEALED_CHUNK_LEN, Salt, TAG_LEN,
};
use super::{ChunkOrder, Error};

pub struct Sealer<C> {
    keys: Keys<C>,
    header: Header,
    /// Below `MAX_CHUNKS`, or `None` once the last chunk has its number.
    next: Option<u64>,
}

impl<C: Cipher> Sealer<C> {
    /// The salt must never have been used with this key. [`Keys::derive`] explains `keep`.
    #[inline]
    pub fn derive<T>(key: &Key<C>, salt: &Salt, context: &[u8], keep: impl FnOnce(Self) -> T) -> T {
        Keys::derive(key, salt, context, |keys, commitment| {
            let mut header = [0; HEADER_LEN];
            header[..SALT_LEN].copy_from_slice(salt);
            header[SALT_LEN..].copy_from_slice(commitment);
            let next = Some(0);
            keep(Self { keys, header, next })
        })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The most plaintext that the next chunk can hold. The format's final number is kept for a short
    /// chunk, so that a message can always be ended.
    #[allow(dead_code, reason = "only streams ask")]
    pub fn room(&self) -> Result<usize, Error> {
        let next = self.next.ok_or(Error::Finished)?;
        Ok(CHUNK_LEN - usize::from(next == MAX_CHUNKS - 1))
    }

    /// Seals a full chunk: the plaintext at the front of `sealed`, or else that of `source`.
    pub fn seal_full(&mut self, source: Option<&[u8]>, sealed: &mut [u8]) -> Result<(), Error> {
        if sealed.len() != SEALED_CHUNK_LEN {
            return Err(Error::BufferLength);
        }
        let number = self.claim(1)?;
        self.keys.seal(number, source, sealed)
    }

    /// Likewise for the short chunk that ends the message.
    pub fn seal_last(&mut self, source: Option<&[u8]>, sealed: &mut [u8]) -> Result<(), Error> {
        if !(TAG_LEN..SEALED_CHUNK_LEN).contains(&sealed.len()) {
            return Err(Error::BufferLength);
        }
        let number = self.claim_last()?;
        self.keys.seal(number, source, sealed)
    }

    /// Seals all the rest of the message. `sealed` must have the length of the result.
    pub fn seal_rest<S: ChunkOrder>(
        &mut self,
        rest: &[u8],
        sealed: &mut [u8],
    ) -> Result<(), Error> {
        let (full, last) = rest.as_chunks::<CHUNK_LEN>();
        let (sealed_full, sealed_last) = sealed.as_chunks_mut::<SEALED_CHUNK_LEN>();
        if sealed_full.len() != full.len() {
            return Err(Error::BufferLength);
        }
        let first = self.claim(full.len() as u64)?;
        S::each_chunk(full, sealed_full, |index, source, sealed| {
            self.keys.seal(first + index, Some(source), sealed)
        })?;
        self.seal_last(Some(last), sealed_last)
    }

    /// Takes the numbers of `count` full chunks, and returns the first.
    fn claim(&mut self, count: u64) -> Result<u64, Error> {
        let first = self.next.ok_or(Error::Finished)?;
        if count >= MAX_CHUNKS - first {
            return Err(Error::TooLong);
        }
        self.next = Some(first + count);
        Ok(first)
    }

    fn claim_last(&mut self) -> Result<u64, Error> {
        self.next.take().ok_or(Error::Finished)
    }

    /// Jumps ahead, since no test can write 4 PiB.
    #[cfg(test)]
    pub fn skip(&mut self, chunks: u64) {
        self.claim(chunks).unwrap();
    }
}
