//! Crates that are generic over the `aead` traits, running on this crate's ciphers.

use xchacha20decbrw1305::{ChaCha20DecBrw1305, XChaCha20DecBrw1305};

const AAD: &[u8] = b"associated data";

mod stream {
    use aead_stream::{Decryptor, Encryptor, StreamBE32, StreamLE31};
    use xchacha20decbrw1305::{
        Error, Key, KeyInit,
        aead::{Aead, Payload, array::Array},
    };

    use super::*;

    const SEGMENTS: [&[u8]; 3] = [&[1; 1000], b"", b"the last segment"];

    fn payload(msg: &[u8]) -> Payload<'_, 'static> {
        Payload { msg, aad: AAD }
    }

    /// `$last_suffix` is what the stream appends to the nonce prefix for a last segment at 2.
    macro_rules! stream_test {
        ($name:ident, $cipher:ty, $stream:ident, $last_suffix:expr) => {
            #[test]
            fn $name() {
                let key = Key::from([7; 32]);
                let prefix = Array::from_fn(|index| index as u8);
                let mut encryptor = Encryptor::<$cipher, $stream<_>>::new(&key, &prefix);
                let first = encryptor.encrypt_next(payload(SEGMENTS[0])).unwrap();
                let second = encryptor.encrypt_next(payload(SEGMENTS[1])).unwrap();
                let last = encryptor.encrypt_last(payload(SEGMENTS[2])).unwrap();

                let open = |segments: &[&[u8]]| -> Result<Vec<u8>, Error> {
                    let mut decryptor = Decryptor::<$cipher, $stream<_>>::new(&key, &prefix);
                    let (last, leading) = segments.split_last().unwrap();
                    let mut plaintext = Vec::new();
                    for segment in leading {
                        plaintext.extend(decryptor.decrypt_next(payload(segment))?);
                    }
                    plaintext.extend(decryptor.decrypt_last(payload(last))?);
                    Ok(plaintext)
                };
                let mut altered = first.clone();
                altered[500] ^= 1;
                assert_eq!(open(&[&first, &second, &last]), Ok(SEGMENTS.concat()));
                assert_eq!(open(&[&altered, &second, &last]), Err(Error));
                assert_eq!(open(&[&second, &first, &last]), Err(Error));
                assert_eq!(open(&[&first, &second]), Err(Error));
                assert_eq!(open(&[&first, &second, &last, &last]), Err(Error));

                // A segment is an ordinary message under the nonce that the stream derives.
                let nonce = Array::try_from(&[&prefix[..], &$last_suffix].concat()[..]).unwrap();
                let plaintext = <$cipher>::new(&key).decrypt(&nonce, payload(&last));
                assert_eq!(plaintext.unwrap(), SEGMENTS[2]);
            }
        };
    }

    stream_test!(
        be32_xchacha,
        XChaCha20DecBrw1305,
        StreamBE32,
        [0, 0, 0, 2, 1]
    );
    stream_test!(be32_chacha, ChaCha20DecBrw1305, StreamBE32, [0, 0, 0, 2, 1]);
    stream_test!(
        le31_xchacha,
        XChaCha20DecBrw1305,
        StreamLE31,
        [2, 0, 0, 0x80]
    );
    stream_test!(le31_chacha, ChaCha20DecBrw1305, StreamLE31, [2, 0, 0, 0x80]);
}

mod hybrid_encryption {
    use hpke::{
        HpkeError, Kem, OpModeR, OpModeS, aead::Aead, kdf::HkdfSha256,
        kem::X25519HkdfSha256 as X25519,
    };

    use super::*;

    const INFO: &[u8] = b"application info";

    // The identifiers are made up: HPKE's registry has none for these ciphers.
    struct ChaChaSuite;
    impl Aead for ChaChaSuite {
        type AeadImpl = ChaCha20DecBrw1305;
        const AEAD_ID: u16 = 0xff01;
    }

    struct XChaChaSuite;
    impl Aead for XChaChaSuite {
        type AeadImpl = XChaCha20DecBrw1305;
        const AEAD_ID: u16 = 0xff02;
    }

    fn assert_exchange_works<Suite: Aead>() {
        let (private_key, public_key) = X25519::gen_keypair();
        let (encapsulated, mut sender) =
            hpke::setup_sender::<Suite, HkdfSha256, X25519>(&OpModeS::Base, &public_key, INFO)
                .unwrap();
        let receiver_with = |key| {
            hpke::setup_receiver::<Suite, HkdfSha256, X25519>(
                &OpModeR::Base,
                key,
                &encapsulated,
                INFO,
            )
            .unwrap()
        };
        let (other_key, _) = X25519::gen_keypair();
        let mut receiver = receiver_with(&private_key);
        let mut stranger = receiver_with(&other_key);

        let refused = Err(HpkeError::OpenError);
        for message in [&b"first"[..], b"", &[3; 5000]] {
            let sealed = sender.seal(message, AAD).unwrap();
            assert_eq!(sealed.len(), message.len() + 16);
            let mut altered = sealed.clone();
            altered[0] ^= 1;
            assert_eq!(stranger.open(&sealed, AAD), refused);
            assert_eq!(receiver.open(&altered, AAD), refused);
            assert_eq!(receiver.open(&sealed, b"other data"), refused);
            assert_eq!(receiver.open(&sealed, AAD).unwrap(), message);
            assert_eq!(receiver.open(&sealed, AAD), refused, "a replay");
        }
    }

    #[test]
    fn hpke_chacha() {
        assert_exchange_works::<ChaChaSuite>();
    }

    #[test]
    fn hpke_xchacha() {
        assert_exchange_works::<XChaChaSuite>();
    }
}
