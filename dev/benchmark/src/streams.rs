//! The chunked format's `Writer` and `Reader` in memory, against the bare AEAD on the same bytes.

use std::cell::RefCell;
use std::io::{Read, Write};

use xchacha20decbrw1305::aead::inout::InOutBuf;
use xchacha20decbrw1305::{AeadInOut, ChaCha20DecBrw1305, chunked};

use crate::cipher::{Cipher, KEY, keyed};
use crate::contender::{Contender, Direction};
use crate::roster;
use crate::settings::Settings;
use crate::table::{print_header, print_row, ratio_label, size_label, speed_label};
use crate::timing::{Buffer, Job, race};

const TOTAL_BYTES: usize = 64 << 20;
const CHUNK_BYTES: usize = 16 << 10;
/// What one call passes: as much as `io::copy` does, and everything.
const CALL_BYTES: [usize; 2] = [8 << 10, TOTAL_BYTES];
const CONTEXT: &[u8] = b"benchmark";

/// Where jobs write. It is allocated once, so that no page fault is timed.
type Output = RefCell<Vec<u8>>;

pub fn report(settings: &Settings) {
    let [_, bare] = &roster::ours();
    let mut buffer = Buffer::new(TOTAL_BYTES, 0);
    let plaintext = buffer.bytes();
    let stream = &chunked::encrypt(&KEY.into(), CONTEXT, plaintext).unwrap();
    let output = &RefCell::new(stream.clone());

    let mut titles = ["in place", "between buffers"]
        .map(|how| format!("the bare AEAD, {how}"))
        .to_vec();
    let mut jobs = vec![
        in_place(bare, Direction::Seal, plaintext),
        in_place(bare, Direction::Open, plaintext),
    ];
    jobs.extend(between_buffers(plaintext, output));
    for call_bytes in CALL_BYTES {
        titles.push(format!(
            "`Writer` / `Reader`, {} a call",
            size_label(call_bytes)
        ));
        jobs.extend([
            writer(call_bytes, plaintext, output),
            reader(call_bytes, stream, plaintext, output),
        ]);
    }
    let times = race(&mut jobs, plaintext, settings.duration);
    let (rows, _) = times.as_chunks::<2>();

    let title = format!(
        "{} in {} messages",
        size_label(TOTAL_BYTES),
        size_label(CHUNK_BYTES)
    );
    print_header(
        &title,
        [
            "sealing / opening".into(),
            format!("to {}", titles[0]),
            format!("to {}", titles[1]),
        ],
    );
    for (title, row) in titles.iter().zip(rows) {
        let ratio_to = |base: usize| ratio_label([0, 1].map(|way| rows[base][way] / row[way]));
        print_row(
            title,
            [speed_label(TOTAL_BYTES, row), ratio_to(0), ratio_to(1)],
        );
    }
}

fn in_place<'a>(bare: &'a Contender, direction: Direction, plaintext: &mut [u8]) -> Job<'a> {
    let messages = plaintext.chunks_mut(CHUNK_BYTES);
    let mut jobs: Vec<_> = messages
        .map(|message| bare.checked_job(direction, &[], message))
        .collect();
    Box::new(move |data| {
        for (job, message) in jobs.iter_mut().zip(data.chunks_mut(CHUNK_BYTES)) {
            job(message);
        }
    })
}

/// Seals and opens as a stream must: from one place in memory to another.
fn between_buffers<'a>(plaintext: &mut [u8], output: &'a Output) -> [Job<'a>; 2] {
    fn messages<'b>(
        input: &'b [u8],
        output: &'b mut [u8],
    ) -> impl Iterator<Item = InOutBuf<'b, 'b, u8>> {
        let pairs = input
            .chunks(CHUNK_BYTES)
            .zip(output.chunks_mut(CHUNK_BYTES));
        pairs.map(|(input, output)| InOutBuf::new(input, output).unwrap())
    }
    let sealer = keyed::<ChaCha20DecBrw1305>();
    let opener = keyed::<ChaCha20DecBrw1305>();
    let mut ciphertext = plaintext.to_vec();
    let tags: Vec<_> = ciphertext
        .chunks_mut(CHUNK_BYTES)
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

fn writer<'a>(call_bytes: usize, plaintext: &mut [u8], output: &'a Output) -> Job<'a> {
    let write = move |data: &mut [u8]| {
        let sink = &mut output.borrow_mut()[..];
        let mut writer = chunked::Writer::new(&KEY.into(), CONTEXT, sink).unwrap();
        for piece in data.chunks(call_bytes) {
            writer.write_all(piece).unwrap();
        }
        assert!(writer.finish().unwrap().is_empty(), "the stream is short");
    };
    write(plaintext);
    let opened = chunked::decrypt(&KEY.into(), CONTEXT, &output.borrow());
    assert!(opened.unwrap() == plaintext, "Writer wrote wrongly");
    Box::new(write)
}

fn reader<'a>(
    call_bytes: usize,
    stream: &'a [u8],
    plaintext: &mut [u8],
    output: &'a Output,
) -> Job<'a> {
    let read = move |_: &mut [u8]| {
        let mut reader = chunked::Reader::open(&KEY.into(), CONTEXT, stream).unwrap();
        for piece in output.borrow_mut()[..TOTAL_BYTES].chunks_mut(call_bytes) {
            reader.read_exact(piece).unwrap();
        }
        assert_eq!(reader.read(&mut [0]).unwrap(), 0, "the stream is long");
    };
    read(plaintext);
    assert!(
        output.borrow().starts_with(plaintext),
        "Reader read wrongly"
    );
    Box::new(read)
}
