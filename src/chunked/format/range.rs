//! Opening a range of plaintext in the buffer that it was fetched into.
//!
//! Each chunk is opened where it lies, and then moved down over the tags before it, while it is
//! still in the cache. If one fails, those steps are undone.

use core::ops::Range;

use super::layout::{CHUNK_LEN, SEALED_CHUNK_LEN, chunks_of, locate};
use super::{Cipher, Error, Opener, wipe};

impl<C: Cipher> Opener<C> {
    pub fn open_range<'a>(
        &self,
        plaintext: Range<u64>,
        fetched: &'a mut [u8],
    ) -> Result<&'a mut [u8], Error> {
        let chunks = chunks_of(&plaintext)?;
        let needed = (chunks.end - chunks.start) * SEALED_CHUNK_LEN as u64;
        let fetched = at_most(needed, fetched);
        let opened_len = self.open_and_join(chunks, fetched)?;

        let (opened, leftovers) = fetched.split_at_mut(opened_len);
        let (_, offset) = locate(plaintext.start);
        let (before, rest) = opened.split_at_mut(offset.min(opened_len));
        let wanted_len = at_most(plaintext.end - plaintext.start, rest).len();
        let (wanted, after) = rest.split_at_mut(wanted_len);
        for unwanted in [before, after, leftovers] {
            wipe(unwanted);
        }
        Ok(wanted)
    }

    /// Returns the length of the plaintext at the front: all of these chunks', or up to a short one.
    fn open_and_join(&self, chunks: Range<u64>, fetched: &mut [u8]) -> Result<usize, Error> {
        let mut joined = 0;
        for (index, number) in chunks.clone().enumerate() {
            // Every chunk so far was full, so this is within the buffer or at its end.
            let start = index * SEALED_CHUNK_LEN;
            let sealed = at_most(SEALED_CHUNK_LEN as u64, &mut fetched[start..]);
            let length = match self.open_chunk(number, sealed) {
                Ok(plaintext) => plaintext.len(),
                Err(fault) => {
                    self.restore(chunks.start, index, fetched)?;
                    return Err(fault);
                }
            };
            fetched.copy_within(start..start + length, joined);
            joined += length;
            if length < CHUNK_LEN {
                break;
            }
        }
        Ok(joined)
    }

    /// Moves `count` joined chunks back, and seals them again. Each nonce meets the plaintext that
    /// it has just opened, so this makes no bytes but those that were fetched.
    fn restore(&self, first: u64, count: usize, fetched: &mut [u8]) -> Result<(), Error> {
        for index in (0..count).rev() {
            let joined = index * CHUNK_LEN;
            let start = index * SEALED_CHUNK_LEN;
            fetched.copy_within(joined..joined + CHUNK_LEN, start);
            let sealed = &mut fetched[start..][..SEALED_CHUNK_LEN];
            self.keys.seal(first + index as u64, None, sealed)?;
        }
        Ok(())
    }
}

fn at_most(limit: u64, bytes: &mut [u8]) -> &mut [u8] {
    let length = limit.min(bytes.len() as u64) as usize;
    &mut bytes[..length]
}
