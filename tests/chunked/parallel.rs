//! The calls that use rayon.

use rayon::ThreadPoolBuilder;
use xchacha20decbrw1305::chunked::{
    Error, decrypt, par_decrypt, par_decrypt_into, par_encrypt, par_encrypt_into,
};

use crate::message;
use crate::scenario::{CHUNK, HEADER, KEY, SEALED_CHUNK};

#[test]
fn they_agree_with_the_serial_calls_on_both_sides_of_each_threshold() {
    for length in [
        0,
        1,
        64 * CHUNK - 1,
        64 * CHUNK,
        128 * CHUNK,
        131 * CHUNK + 7,
    ] {
        let (plaintext, sealed) = message(length);
        let output = &mut vec![0; sealed.len()];
        assert!(par_decrypt(&KEY, b"", &sealed).unwrap() == plaintext);
        assert!(par_decrypt_into(&KEY, b"", &sealed, output).unwrap() == plaintext);
        for sealed in [
            &par_encrypt(&KEY, b"", &plaintext).unwrap()[..],
            par_encrypt_into(&KEY, b"", &plaintext, output).unwrap(),
        ] {
            assert!(decrypt(&KEY, b"", sealed).unwrap() == plaintext);
        }
    }
}

#[test]
fn a_failure_names_the_first_bad_chunk_and_leaves_no_plaintext() {
    let (plaintext, sealed) = message(128 * CHUNK + 7);
    let pool = ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    // A thread that starts in the middle meets its fault long before the one that must be named.
    for damaged in [&[63, 64, 96, 128][..], &[0, 127], &[127, 128], &[128]] {
        let mut altered = sealed.clone();
        for chunk in damaged {
            altered[HEADER + chunk * SEALED_CHUNK] ^= 1;
        }
        let fault = match damaged[0] as u64 {
            128 => Error::TruncatedOrAltered { chunk: 128 },
            chunk => Error::Altered { chunk },
        };
        for _ in 0..20 {
            let mut output = vec![0xcc; plaintext.len()];
            pool.install(|| {
                assert_eq!(par_decrypt(&KEY, b"", &altered), Err(fault));
                assert_eq!(
                    par_decrypt_into(&KEY, b"", &altered, &mut output),
                    Err(fault)
                );
            });
            assert!(output.iter().all(|&byte| byte == 0));
        }
    }
}
