//! A round trip, with tags converted both ways. Then one bit changes, and every call must refuse.

#![no_main]

use aead::inout::InOutBuf;
use aead::{AeadInOut, Error, KeyInit};
use arbitrary::Arbitrary;
use fuzz::{Bytes, Cuts, each_backend};

#[derive(Arbitrary, Debug)]
struct Input {
    /// Counts through the key, the nonce, the tag, the associated data and the ciphertext.
    bit: u32,
    key: [u8; 32],
    nonce: [u8; 24],
    plaintext: Bytes,
    cuts: Cuts,
    aad: Bytes,
}

libfuzzer_sys::fuzz_target!(init: fuzz::report_backends(), |input: Input| {
    let aad = input.aad.expand();
    let plaintext = input.plaintext.expand();
    let key = &input.key.into();
    let nonce = &input.nonce.into();
    let mut ciphertext = plaintext.clone();
    let theirs = chacha20poly1305::XChaCha20Poly1305::new(key);
    let poly1305_tag = theirs.encrypt_inout_detached(nonce, &aad, (&mut ciphertext[..]).into()).unwrap();
    each_backend!(library => {
        let cipher = library::XChaCha20DecBrw1305::new(key);
        let mut buffer = ciphertext.clone();
        let tag = cipher.retag_from_poly1305(nonce, &aad, &buffer, &poly1305_tag).unwrap();
        assert_eq!(cipher.retag_to_poly1305(nonce, &aad, &buffer, &tag), Ok(poly1305_tag));
        cipher.decrypt_inout_detached(nonce, &aad, (&mut buffer[..]).into(), &tag).unwrap();
        assert!(buffer == plaintext);
        assert_eq!(cipher.encrypt_inout_detached(nonce, &aad, (&mut buffer[..]).into()), Ok(tag));

        let mut all = [&key[..], nonce, &tag, &aad, &buffer].concat();
        let bit = input.bit as usize % (8 * all.len());
        all[bit / 8] ^= 1 << (bit % 8);
        let cipher = library::XChaCha20DecBrw1305::new_from_slice(&all[..32]).unwrap();
        let nonce = all[32..56].try_into().unwrap();
        let tag = all[56..72].try_into().unwrap();
        let (aad, body) = all[72..].split_at(aad.len());
        buffer.copy_from_slice(body);
        assert_eq!(cipher.verify(nonce, aad, body, tag), Err(Error));
        assert_eq!(cipher.retag_to_poly1305(nonce, aad, body, tag), Err(Error));
        assert_eq!(cipher.decrypt_inout_detached(nonce, aad, (&mut buffer[..]).into(), tag), Err(Error));
        assert_eq!(cipher.decrypt_inout_detached(nonce, aad, InOutBuf::new(body, &mut buffer).unwrap(), tag), Err(Error));
        assert_eq!(cipher.decrypt_vectored(nonce, &[aad], &mut input.cuts.apply(&mut buffer), tag), Err(Error));
        assert!(buffer == body);
    });
});
