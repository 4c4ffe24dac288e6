//! Records: a random nonce, then the ciphertext and its tag.

use alloc::vec::Vec;

use aead::{AeadInOut, Error};

use crate::XChaCha20DecBrw1305;

impl XChaCha20DecBrw1305 {
    /// Encrypts under a random nonce, and returns that nonce, the ciphertext and the tag.
    ///
    /// The record is 40 bytes longer than `plaintext`. It authenticates `aad` but does not hold it.
    ///
    /// # Errors
    ///
    /// If the system has no randomness or no memory to give, or an input is over 2^38 − 128 bytes.
    #[cfg(feature = "getrandom")]
    pub fn seal_record(&self, aad: &[u8], plaintext: &[u8]) -> Result<Vec<u8>, Error> {
        use crate::{Tag, XNonce};
        use aead::{Generate, inout::InOutBuf};

        let nonce = XNonce::try_generate().map_err(|_| Error)?;
        let tag_offset = nonce.len() + plaintext.len();
        let mut record = allocate(tag_offset + size_of::<Tag>())?;
        record.extend_from_slice(&nonce);
        record.resize(tag_offset, 0);
        // Not in place, so that an error cannot leave plaintext in freed memory.
        let body = InOutBuf::new(plaintext, &mut record[nonce.len()..]).map_err(|_| Error)?;
        let tag = self.encrypt_inout_detached(&nonce, aad, body)?;
        record.extend_from_slice(&tag);
        Ok(record)
    }

    /// Checks and decrypts what `seal_record` returned.
    ///
    /// # Errors
    ///
    /// If the key or `aad` is not the one that sealed the record, the record has changed, or there
    /// is no memory for the plaintext.
    pub fn open_record(&self, aad: &[u8], record: &[u8]) -> Result<Vec<u8>, Error> {
        let (nonce, sealed) = record.split_first_chunk().ok_or(Error)?;
        let (ciphertext, tag) = sealed.split_last_chunk().ok_or(Error)?;
        let mut body = allocate(ciphertext.len())?;
        body.extend_from_slice(ciphertext);
        self.decrypt_inout_detached(nonce.into(), aad, body.as_mut_slice().into(), tag.into())?;
        Ok(body)
    }
}

/// `Vec::with_capacity` would panic above `isize::MAX`, which on a small CPU is within reach.
fn allocate(capacity: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(capacity).map_err(|_| Error)?;
    Ok(bytes)
}
