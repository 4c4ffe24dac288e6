//! Records: a random nonce, then the ciphertext and its tag.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use aead::{AeadInOut, Error};
#[cfg(any(feature = "getrandom", feature = "rand_core"))]
use aead::{Generate, inout::InOutBuf, rand_core::TryCryptoRng};

use crate::{Tag, XChaCha20DecBrw1305, XNonce};

impl XChaCha20DecBrw1305 {
    /// How much longer a record is than its plaintext: 40 bytes, for the nonce and the tag.
    pub const RECORD_OVERHEAD: usize = size_of::<XNonce>() + size_of::<Tag>();

    /// Encrypts under a random nonce, and returns that nonce, the ciphertext and the tag.
    ///
    /// The record is 40 bytes longer than `plaintext`. It authenticates `aad` but does not hold it.
    ///
    /// # Errors
    ///
    /// If the system has no randomness or no memory to give, or an input is over 2^38 − 128 bytes.
    #[cfg(all(feature = "alloc", feature = "getrandom"))]
    pub fn seal_record(&self, aad: &[u8], plaintext: &[u8]) -> Result<Vec<u8>, Error> {
        let nonce = XNonce::try_generate().map_err(|_| Error)?;
        let length = plaintext.len() + Self::RECORD_OVERHEAD;
        let mut record = allocate(length)?;
        record.resize(length, 0);
        self.write_record(&nonce, aad, plaintext, &mut record)?;
        Ok(record)
    }

    /// Checks and decrypts what `seal_record` returned.
    ///
    /// # Errors
    ///
    /// If the key or `aad` is not the one that sealed the record, the record has changed, or there
    /// is no memory for the plaintext.
    #[cfg(feature = "alloc")]
    pub fn open_record(&self, aad: &[u8], record: &[u8]) -> Result<Vec<u8>, Error> {
        let (nonce, sealed) = record.split_first_chunk().ok_or(Error)?;
        let (ciphertext, tag) = sealed.split_last_chunk().ok_or(Error)?;
        let mut body = allocate(ciphertext.len())?;
        body.extend_from_slice(ciphertext);
        self.decrypt_inout_detached(nonce.into(), aad, body.as_mut_slice().into(), tag.into())?;
        Ok(body)
    }

    /// Seals a record with no heap, into the front of `output`, and returns that part.
    ///
    /// **`rng` must never repeat itself,** as one does that starts from the same seed at each boot.
    ///
    /// ```
    /// use xchacha20decbrw1305::{Error, XChaCha20DecBrw1305, aead::rand_core::TryCryptoRng};
    ///
    /// fn round_trip(cipher: &XChaCha20DecBrw1305, rng: &mut impl TryCryptoRng) -> Result<(), Error> {
    ///     let mut buffer = [0; 64 + XChaCha20DecBrw1305::RECORD_OVERHEAD];
    ///     let record = cipher.seal_record_into(b"sensor 17", b"hello", &mut buffer, rng)?;
    ///     assert_eq!(cipher.open_record_in_place(b"sensor 17", record)?, b"hello");
    ///     Ok(())
    /// }
    /// # use chacha20::{ChaCha20Rng, rand_core::SeedableRng};
    /// # let cipher = xchacha20decbrw1305::KeyInit::new(&[7; 32].into());
    /// # round_trip(&cipher, &mut ChaCha20Rng::from_seed([9; 32])).unwrap();
    /// ```
    ///
    /// # Errors
    ///
    /// If `output` is too short, `rng` fails, or an input is over 2^38 − 128 bytes. `output` is then
    /// as it was.
    #[cfg(any(feature = "getrandom", feature = "rand_core"))]
    pub fn seal_record_into<'a, R: TryCryptoRng + ?Sized>(
        &self,
        aad: &[u8],
        plaintext: &[u8],
        output: &'a mut [u8],
        rng: &mut R,
    ) -> Result<&'a mut [u8], Error> {
        let length = plaintext.len() + Self::RECORD_OVERHEAD;
        let record = output.get_mut(..length).ok_or(Error)?;
        let nonce = XNonce::try_generate_from_rng(rng).map_err(|_| Error)?;
        self.write_record(&nonce, aad, plaintext, record)?;
        Ok(record)
    }

    /// Checks and decrypts a record with no heap, and returns the plaintext's part of `record`.
    ///
    /// # Errors
    ///
    /// If the key or `aad` is not the one that sealed the record, or the record has changed. It is
    /// then as it was.
    pub fn open_record_in_place<'a>(
        &self,
        aad: &[u8],
        record: &'a mut [u8],
    ) -> Result<&'a mut [u8], Error> {
        let (nonce, sealed) = record.split_first_chunk_mut().ok_or(Error)?;
        let (body, tag) = sealed.split_last_chunk_mut().ok_or(Error)?;
        self.decrypt_inout_detached((&*nonce).into(), aad, body.into(), (&*tag).into())?;
        Ok(body)
    }

    /// Not in place, so that an error leaves no plaintext in `record`.
    #[cfg(any(feature = "getrandom", feature = "rand_core"))]
    fn write_record(
        &self,
        nonce: &XNonce,
        aad: &[u8],
        plaintext: &[u8],
        record: &mut [u8],
    ) -> Result<(), Error> {
        let (nonce_place, sealed) = record.split_first_chunk_mut().ok_or(Error)?;
        let (body, tag_place) = sealed.split_last_chunk_mut().ok_or(Error)?;
        let body = InOutBuf::new(plaintext, body).map_err(|_| Error)?;
        *tag_place = self.encrypt_inout_detached(nonce, aad, body)?.0;
        *nonce_place = nonce.0;
        Ok(())
    }
}

/// `Vec::with_capacity` would panic above `isize::MAX`, which on a small CPU is within reach.
#[cfg(feature = "alloc")]
pub fn allocate<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Error)?;
    Ok(items)
}
