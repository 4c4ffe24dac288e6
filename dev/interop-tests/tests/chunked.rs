//! Wycheproof's cases for C2SP's chunked encryption, on the library's own format code with AES-GCM.

extern crate alloc;

#[allow(dead_code, reason = "the library uses the rest")]
#[path = "../../../src/chunked/format/mod.rs"]
mod format;

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use aead::Key;
use aes_gcm::{Aes128Gcm, Aes256Gcm};
use sha2::{Digest, Sha512};
use wycheproof::chunked_encryption::{Test, TestFlag, TestName, TestSet};

use crate::format::layout::{CHUNK_LEN, HEADER_LEN, SEALED_CHUNK_LEN};
use crate::format::{Cipher, Error, Reader, Writer};

impl Cipher for Aes128Gcm {
    const NAME: &'static str = "AEAD_AES_128_GCM";
}

impl Cipher for Aes256Gcm {
    const NAME: &'static str = "AEAD_AES_256_GCM";
}

struct Case<'a, C: Cipher> {
    test: &'a Test,
    key: Key<C>,
    sealed: Vec<u8>,
}

fn cause(error: io::Error) -> Error {
    error.downcast().unwrap()
}

impl<C: Cipher> Case<'_, C> {
    fn has(&self, flag: TestFlag) -> bool {
        self.test.flags.contains(&flag)
    }

    fn reader(&self) -> Result<Reader<C, Cursor<&[u8]>>, Error> {
        Reader::new(&self.key, &self.test.ctx, Cursor::new(&self.sealed[..])).map_err(cause)
    }

    fn check(&self) {
        let whole = format::decrypt::<C>(&self.key, &self.test.ctx, &self.sealed);
        assert_eq!(whole.is_err(), self.test.result.must_fail());
        if self.has(TestFlag::HeaderFailure) {
            let is_cut = self.has(TestFlag::Truncation);
            let fault = if is_cut {
                Error::Truncated
            } else {
                Error::WrongKey
            };
            assert_eq!(self.reader().err(), Some(fault));
            assert_eq!(whole, Err(fault));
            return;
        }
        let prefix = self.check_streaming(whole.as_ref().err());
        self.check_seeking(&prefix, whole.is_ok());
        if let Ok(message) = whole {
            assert!(message == prefix);
            self.check_encryption(&message);
        }
    }

    /// Returns the longest valid prefix, which is all of a valid message.
    fn check_streaming(&self, fault: Option<&Error>) -> Vec<u8> {
        let mut reader = self.reader().unwrap();
        let mut prefix = Vec::new();
        for _ in 0..2 {
            let met = reader.read_to_end(&mut prefix).err().map(cause);
            assert_eq!(met.as_ref(), fault);
        }
        assert_eq!(prefix.len(), self.test.msg_length.unwrap_or(0));
        if let Some(digest) = &self.test.msg_sha512 {
            assert_eq!(Sha512::digest(&prefix)[..], digest[..]);
        }
        prefix
    }

    fn check_seeking(&self, prefix: &[u8], is_valid: bool) {
        let mut reader = self.reader().unwrap();
        // Backwards, with each read across the start of a chunk.
        for chunk in (0..=prefix.len() / CHUNK_LEN).rev() {
            let boundary = chunk * CHUNK_LEN;
            let range = boundary.saturating_sub(3)..prefix.len().min(boundary + 3);
            let mut bytes = vec![0; range.len()];
            reader.seek(SeekFrom::Start(range.start as u64)).unwrap();
            reader.read_exact(&mut bytes).unwrap();
            assert_eq!(bytes, prefix[range]);
        }
        reader.seek(SeekFrom::Start(prefix.len() as u64)).unwrap();
        assert_eq!(reader.read(&mut [0]).ok(), is_valid.then_some(0));

        let has_end = is_valid || self.has(TestFlag::ValidFinalChunk);
        let length = has_end.then(|| format::decrypted_len(self.sealed.len() as u64).unwrap());
        assert_eq!(self.reader().unwrap().seek(SeekFrom::End(0)).ok(), length);
        let mut reader = self.reader().unwrap();
        reader.seek(SeekFrom::Start(u64::MAX)).unwrap();
        assert_eq!(reader.read(&mut [0]).ok(), has_end.then_some(0));
    }

    fn check_encryption(&self, message: &[u8]) {
        let salt = self.sealed[..HEADER_LEN].first_chunk().unwrap();
        let context = &self.test.ctx;
        assert!(format::encrypt::<C>(&self.key, salt, context, message).unwrap() == self.sealed);
        let mut writer = Writer::<C, _>::new(&self.key, salt, context, Vec::new()).unwrap();
        for piece in message.chunks(SEALED_CHUNK_LEN) {
            writer.write_all(piece).unwrap();
        }
        assert!(writer.finish().unwrap() == self.sealed);
    }
}

fn run<C: Cipher>(name: TestName) {
    let set = TestSet::load(name).unwrap();
    let tests: Vec<_> = set
        .test_groups
        .iter()
        .flat_map(|group| &group.tests)
        .collect();
    assert_eq!(tests.len(), 35);
    for test in tests {
        // Shown only on failure.
        println!("case {}: {}", test.tc_id, test.comment);
        // The key's type refuses other sizes.
        let key = Key::<C>::try_from(&test.key[..]);
        assert_eq!(key.is_err(), test.flags.contains(&TestFlag::InvalidKeySize));
        if let Ok(key) = key {
            let sealed = miniz_oxide::inflate::decompress_to_vec_zlib(&test.ct).unwrap();
            Case::<C> { test, key, sealed }.check();
        }
    }
}

#[test]
fn with_aes_256_gcm() {
    run::<Aes256Gcm>(TestName::Cobblestone256);
}

#[test]
fn with_aes_128_gcm() {
    run::<Aes128Gcm>(TestName::Cobblestone128);
}
