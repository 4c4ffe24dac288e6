//! The public ciphers: the committed vectors through `aead::dev`, and bad input.

use aead::dev::{TestVector, fail_test, pass_test};
use serde_json::Value;
use xchacha20decbrw1305::aead::{Aead, Payload};
use xchacha20decbrw1305::{
    AeadInOut, ChaCha20DecBrw1305, Error, KeyInit, Tag, XChaCha20DecBrw1305, XNonce,
};

fn run_vectors<C: AeadInOut + KeyInit>(name: &str) {
    let path = format!(
        "{}/vectors/{name}_decbrw1305_test.json",
        env!("CARGO_MANIFEST_DIR")
    );
    let file: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let groups = file["testGroups"].as_array().unwrap();
    let mut count = 0;
    for case in groups
        .iter()
        .flat_map(|group| group["tests"].as_array().unwrap())
    {
        let field = |name: &str| &*hex::decode(case[name].as_str().unwrap()).unwrap().leak();
        let vector = TestVector {
            key: field("key"),
            nonce: field("iv"),
            aad: field("aad"),
            plaintext: field("msg"),
            ciphertext: [field("ct"), field("tag")].concat().leak(),
        };
        if case["result"] == "valid" {
            assert_eq!(pass_test::<C>(&vector), Ok(()), "{name}: {case}");
        } else if aead::Nonce::<C>::try_from(vector.nonce).is_ok() {
            assert_eq!(fail_test::<C>(&vector), Ok(()), "{name}: {case}");
        }
        count += 1;
    }
    assert_eq!(file["numberOfTests"], count);
}

#[test]
fn twenty_rounds_give_their_vectors() {
    run_vectors::<XChaCha20DecBrw1305>("xchacha20");
    run_vectors::<ChaCha20DecBrw1305>("chacha20");
}

#[cfg(feature = "reduced-round")]
#[test]
fn fewer_rounds_give_their_vectors() {
    run_vectors::<xchacha20decbrw1305::XChaCha12DecBrw1305>("xchacha12");
    run_vectors::<xchacha20decbrw1305::ChaCha12DecBrw1305>("chacha12");
    run_vectors::<xchacha20decbrw1305::XChaCha8DecBrw1305>("xchacha8");
    run_vectors::<xchacha20decbrw1305::ChaCha8DecBrw1305>("chacha8");
}

fn cipher_and_nonce() -> (XChaCha20DecBrw1305, XNonce) {
    (XChaCha20DecBrw1305::new(&[7; 32].into()), [9; 24].into())
}

#[test]
fn ciphers_have_the_promised_traits() {
    fn has<T: Clone + Send + Sync + zeroize::ZeroizeOnDrop>(value: T) -> T {
        value.clone()
    }
    assert_eq!(
        format!("{:?}", has(cipher_and_nonce().0)),
        "XChaCha20DecBrw1305 { .. }"
    );
}

#[test]
fn every_truncation_is_refused_and_leaves_the_buffer() {
    let (cipher, nonce) = cipher_and_nonce();
    let sealed = cipher.encrypt(&nonce, &[1; 300][..]).unwrap();
    for length in 0..sealed.len() {
        let mut buffer = sealed[..length].to_vec();
        assert_eq!(
            cipher.decrypt_in_place(&nonce, b"", &mut buffer),
            Err(Error)
        );
        assert_eq!(buffer, sealed[..length]);
    }
}

#[test]
fn a_full_buffer_is_refused_and_keeps_its_contents() {
    let (cipher, nonce) = cipher_and_nonce();
    let mut buffer: aead::arrayvec::ArrayVec<u8, 20> = b"short".iter().copied().collect();
    assert_eq!(
        cipher.encrypt_in_place(&nonce, b"", &mut buffer),
        Err(Error)
    );
    assert_eq!(buffer[..], *b"short");
}

#[test]
fn a_buffer_holds_no_plaintext_when_it_grows() {
    /// Keeps what a reallocation would leave in freed memory.
    struct Moving {
        bytes: Vec<u8>,
        freed: Vec<u8>,
    }
    impl AsRef<[u8]> for Moving {
        fn as_ref(&self) -> &[u8] {
            &self.bytes
        }
    }
    impl AsMut<[u8]> for Moving {
        fn as_mut(&mut self) -> &mut [u8] {
            &mut self.bytes
        }
    }
    impl aead::Buffer for Moving {
        fn extend_from_slice(&mut self, more: &[u8]) -> Result<(), Error> {
            self.freed.clone_from(&self.bytes);
            self.bytes.extend(more);
            Ok(())
        }
        fn truncate(&mut self, length: usize) {
            self.bytes.truncate(length);
        }
    }
    let (cipher, nonce) = cipher_and_nonce();
    let mut buffer = Moving {
        bytes: b"secret".to_vec(),
        freed: Vec::new(),
    };
    cipher.encrypt_in_place(&nonce, b"", &mut buffer).unwrap();
    assert_eq!(buffer.freed, buffer.bytes[..6]);
}

#[test]
fn slices_give_the_bytes_of_one_call() {
    let (cipher, nonce) = cipher_and_nonce();
    let sealed = cipher
        .encrypt(
            &nonce,
            Payload {
                msg: b"hello world",
                aad: b"header",
            },
        )
        .unwrap();
    let mut first = *b"hello";
    let mut second = *b" world";
    let aad: [&[u8]; 3] = [b"he", b"", b"ader"];

    let tag = cipher
        .encrypt_vectored(&nonce, &aad, &mut [&mut [], &mut first, &mut second])
        .unwrap();
    assert_eq!([&first[..], &second, &tag].concat(), sealed);
    let refused = cipher.decrypt_vectored(&nonce, &aad[..2], &mut [&mut first, &mut second], &tag);
    assert_eq!(
        (refused, [&first[..], &second, &tag].concat()),
        (Err(Error), sealed)
    );
    cipher
        .decrypt_vectored(&nonce, &aad, &mut [&mut first, &mut second], &tag)
        .unwrap();
    assert_eq!((&first, &second), (b"hello", b" world"));

    let of_nothing = cipher.encrypt_vectored(&nonce, &[], &mut []).unwrap();
    assert_eq!(cipher.encrypt(&nonce, &[][..]).unwrap(), of_nothing[..]);
}

#[test]
fn associated_data_over_the_limit_is_refused() {
    let (cipher, nonce) = cipher_and_nonce();
    // One mebibyte, listed often enough to total a byte more than 2^38 − 128.
    let part = vec![0; 1 << 20];
    let mut aad = vec![&part[..]; 1 << 18];
    aad[0] = &part[127..];
    let mut message = *b"unchanged";
    assert_eq!(
        cipher.encrypt_vectored(&nonce, &aad, &mut [&mut message]),
        Err(Error)
    );
    assert_eq!(
        cipher.decrypt_vectored(&nonce, &aad, &mut [&mut message], &Tag::default()),
        Err(Error)
    );
    assert_eq!(&message, b"unchanged");
}

#[cfg(all(feature = "migrate", feature = "reduced-round"))]
#[test]
fn reduced_round_tags_convert() {
    macro_rules! converts {
        ($($theirs:ident => $ours:ident),+) => {$(
            let key = &[7; 32].into();
            let nonce = &Default::default();
            let mut data = [1; 100];
            let old = chacha20poly1305::$theirs::new(key).encrypt_inout_detached(nonce, b"a", (&mut data[..]).into());
            let ours = xchacha20decbrw1305::$ours::new(key);
            let new = ours.retag_from_poly1305(nonce, b"a", &data, &old.unwrap()).unwrap();
            assert_eq!(ours.verify(nonce, b"a", &data, &new), Ok(()));
        )+};
    }
    converts!(
        XChaCha12Poly1305 => XChaCha12DecBrw1305, XChaCha8Poly1305 => XChaCha8DecBrw1305,
        ChaCha12Poly1305 => ChaCha12DecBrw1305, ChaCha8Poly1305 => ChaCha8DecBrw1305
    );
}
