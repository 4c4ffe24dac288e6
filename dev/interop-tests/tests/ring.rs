//! Tag conversion against another implementation of RFC 8439.

use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};
use xchacha20decbrw1305::{AeadInOut, ChaCha20DecBrw1305, KeyInit, Tag};

#[test]
fn records_written_by_ring_convert_and_convert_back() {
    let key = [7; 32];
    let nonce = [9; 12];
    let aad = b"record 1";
    let theirs = LessSafeKey::new(UnboundKey::new(&CHACHA20_POLY1305, &key).unwrap());
    let ours = ChaCha20DecBrw1305::new(&key.into());
    for length in (0..600).chain([100_000]) {
        let plaintext: Vec<u8> = (0..length).map(|i| (i % 251) as u8).collect();
        let mut record = plaintext.clone();
        let old = theirs.seal_in_place_separate_tag(
            Nonce::assume_unique_for_key(nonce),
            Aad::from(aad),
            &mut record,
        );
        let old = Tag::try_from(old.unwrap().as_ref()).unwrap();

        let new = ours
            .retag_from_poly1305(&nonce.into(), aad, &record, &old)
            .unwrap();
        assert_eq!(
            ours.retag_to_poly1305(&nonce.into(), aad, &record, &new),
            Ok(old)
        );
        ours.decrypt_inout_detached(&nonce.into(), aad, (&mut record[..]).into(), &new)
            .unwrap();
        assert_eq!(record, plaintext);
    }
}
