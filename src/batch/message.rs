//! One message of a batch, and what may be asked of it.

use core::fmt;

use aead::array::{Array, ArraySize};
use aead::{Error, Result};

use crate::construction::Lengths;

pub(super) const TAG_BYTES: usize = 16;

/// One message of a batch. `N` is the size of its nonce, which the cipher decides.
///
/// The [module's docs](super) have examples.
pub struct Message<'a, N: ArraySize> {
    pub(super) nonce: Array<u8, N>,
    pub(super) aad: &'a [u8],
    pub(super) buffer: &'a mut [u8],
    /// Whether the latest call that took it was `decrypt_batch`, and it passed.
    pub(super) is_open: bool,
}

impl<'a, N: ArraySize> Message<'a, N> {
    /// A message to seal or to open in place. The last 16 bytes of `buffer` are the tag's place.
    ///
    /// To seal, `buffer` is the plaintext and then any 16 bytes. To open, it is the ciphertext and
    /// then the tag, as `encrypt` returns them. A shorter buffer is an error of the call that gets it.
    #[must_use]
    pub fn new(nonce: &Array<u8, N>, aad: &'a [u8], buffer: &'a mut [u8]) -> Self {
        Self {
            nonce: nonce.clone(),
            aad,
            buffer,
            is_open: false,
        }
    }

    /// The plaintext: the buffer without its last 16 bytes.
    ///
    /// # Errors
    ///
    /// Unless the latest call that took this message was `decrypt_batch`, and the message passed.
    pub fn plaintext(&self) -> Result<&[u8]> {
        match self.buffer.split_last_chunk::<TAG_BYTES>() {
            Some((plaintext, _)) if self.is_open => Ok(plaintext),
            _ => Err(Error),
        }
    }

    /// An error if there is no room for a tag, or an input is over the limit.
    #[inline(always)]
    pub(super) fn lengths(&self) -> Result<Lengths> {
        let body = self.buffer.len().checked_sub(TAG_BYTES).ok_or(Error)?;
        Lengths::of_one(self.aad, body)
    }
}

impl<N: ArraySize> fmt::Debug for Message<'_, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Message").finish_non_exhaustive()
    }
}
