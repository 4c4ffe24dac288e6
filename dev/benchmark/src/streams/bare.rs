//! The bare AEAD on the same bytes, in messages of one chunk.

use xchacha20decbrw1305::aead::inout::InOutBuf;
use xchacha20decbrw1305::chunked::CHUNK_LEN;
use xchacha20decbrw1305::{AeadInOut, ChaCha20DecBrw1305};

use super::Output;
use crate::cipher::{Cipher, keyed};
use crate::contender::{Contender, Direction};
use crate::timing::Job;

pub fn in_place<'a>(bare: &'a Contender, plaintext: &mut [u8]) -> [Job<'a>; 2] {
    [Direction::Seal, Direction::Open].map(|direction| {
        let messages = plaintext.chunks_mut(CHUNK_LEN);
        let mut jobs: Vec<_> = messages
            .map(|message| bare.checked_job(direction, &[], message))
            .collect();
        Box::new(move |data: &mut [u8]| {
            for (job, message) in jobs.iter_mut().zip(data.chunks_mut(CHUNK_LEN)) {
                job(message);
            }
        }) as Job<'a>
    })
}

/// Seals and opens as a stream must: from one place in memory to another.
pub fn between_buffers<'a>(plaintext: &mut [u8], output: &'a Output) -> [Job<'a>; 2] {
    fn messages<'b>(
        input: &'b [u8],
        output: &'b mut [u8],
    ) -> impl Iterator<Item = InOutBuf<'b, 'b, u8>> {
        let pairs = input.chunks(CHUNK_LEN).zip(output.chunks_mut(CHUNK_LEN));
        pairs.map(|(input, output)| InOutBuf::new(input, output).unwrap())
    }
    let sealer = keyed::<ChaCha20DecBrw1305>();
    let opener = keyed::<ChaCha20DecBrw1305>();
    let mut ciphertext = plaintext.to_vec();
    let tags: Vec<_> = ciphertext
        .chunks_mut(CHUNK_LEN)
        .map(|message| sealer.seal(&[], message))
        .collect();
    let expected_tags = tags.clone();

    let seal = move |data: &mut [u8]| {
        for (message, expected) in messages(data, &mut output.borrow_mut()).zip(&expected_tags) {
            let tag = sealer
                .aead
                .encrypt_inout_detached(&sealer.nonce, &[], message);
            assert_eq!(&tag.unwrap().0, expected);
        }
    };
    seal(plaintext);
    assert!(output.borrow().starts_with(&ciphertext), "sealed wrongly");
    let open = move |_: &mut [u8]| {
        for (message, tag) in messages(&ciphertext, &mut output.borrow_mut()).zip(&tags) {
            opener
                .aead
                .decrypt_inout_detached(&opener.nonce, &[], message, tag.into())
                .unwrap();
        }
    };
    open(plaintext);
    assert!(output.borrow().starts_with(plaintext), "opened wrongly");
    [Box::new(seal), Box::new(open)]
}
