//! `seal_record` and `open_record`.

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
fn any_change_is_refused() {
    let cipher = cipher();
    let record = cipher.seal_record(b"row 17", b"hello").unwrap();
    assert_eq!(cipher.open_record(b"row 18", &record), Err(Error));
    let open = |record: &[u8]| cipher.open_record(b"row 17", record);
    assert_eq!(open(&[&record[..], &[0]].concat()), Err(Error));
    for index in 0..record.len() {
        assert_eq!(open(&record[..index]), Err(Error));
        let mut altered = record.clone();
        altered[index] ^= 1;
        assert_eq!(open(&altered), Err(Error));
    }
}
