//! Records, with a heap and without.

use chacha20::{ChaCha20Rng, rand_core::SeedableRng};
use serde_json::Value;
use xchacha20decbrw1305::aead::{Aead, Payload};
use xchacha20decbrw1305::{Error, KeyInit, XChaCha20DecBrw1305};

fn cipher() -> XChaCha20DecBrw1305 {
    XChaCha20DecBrw1305::new(&[7; 32].into())
}

#[test]
fn the_models_records_open() {
    let file: Value = serde_json::from_str(include_str!("../vectors/records.json")).unwrap();
    let cases = file["cases"].as_array().unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let field = |name: &str| hex::decode(case[name].as_str().unwrap()).unwrap();
        let cipher = XChaCha20DecBrw1305::new_from_slice(&field("key")).unwrap();
        assert_eq!(
            cipher.open_record(&field("aad"), &field("record")),
            Ok(field("message"))
        );
        let record = &mut field("record");
        let opened = cipher.open_record_in_place(&field("aad"), record);
        assert_eq!(opened.unwrap(), field("message"));
    }
}

#[test]
fn a_record_is_a_new_nonce_and_then_what_the_traits_give() {
    let cipher = cipher();
    for aad in [&b""[..], b"row 17"] {
        for msg in [&b""[..], b"hello", &[3; 5000]] {
            let record = cipher.seal_record(aad, msg).unwrap();
            let (nonce, sealed) = record.split_first_chunk::<24>().unwrap();
            assert_eq!(
                sealed,
                cipher.encrypt(nonce.into(), Payload { msg, aad }).unwrap()
            );
            assert_eq!(cipher.open_record(aad, &record).unwrap(), msg);
            assert!(!cipher.seal_record(aad, msg).unwrap().starts_with(nonce));
        }
    }
}

#[test]
fn a_record_fills_the_front_of_a_slice_that_is_long_enough() {
    let cipher = cipher();
    let rng = &mut ChaCha20Rng::from_seed([1; 32]);
    let mut output = [0xcc; 5 + XChaCha20DecBrw1305::RECORD_OVERHEAD + 1];
    let short = cipher.seal_record_into(b"row 17", b"hello", &mut output[..44], rng);
    assert_eq!(short, Err(Error));
    assert_eq!(output, [0xcc; 46]);

    let [first, second] = [(); 2].map(|()| {
        let record = cipher.seal_record_into(b"row 17", b"hello", &mut output, rng);
        record.unwrap().to_vec()
    });
    assert_eq!(cipher.open_record(b"row 17", &first).unwrap(), b"hello");
    assert_ne!(first[..24], second[..24]);
    assert_eq!(output[45], 0xcc);
}

#[test]
fn any_change_is_refused() {
    let cipher = cipher();
    let record = cipher.seal_record(b"row 17", b"hello").unwrap();
    assert_eq!(cipher.open_record(b"row 18", &record), Err(Error));
    let open = |record: &[u8]| {
        let mut copy = record.to_vec();
        assert_eq!(
            cipher.open_record_in_place(b"row 17", &mut copy),
            Err(Error)
        );
        assert_eq!(copy, record);
        cipher.open_record(b"row 17", record)
    };
    assert_eq!(open(&[&record[..], &[0]].concat()), Err(Error));
    for index in 0..record.len() {
        assert_eq!(open(&record[..index]), Err(Error));
        let mut altered = record.clone();
        altered[index] ^= 1;
        assert_eq!(open(&altered), Err(Error));
    }
}
