//! A part of a message must never pass for the whole.

use std::io::{self, ErrorKind, Read};

use xchacha20decbrw1305::chunked::{Error, Reader};

use crate::scenario::{CHUNK, HEADER, KEY, SEALED_CHUNK};
use crate::{Hooked, message};

/// The usual loop over records, which takes `UnexpectedEof` for the end.
fn count_records(mut reader: impl Read) -> io::Result<usize> {
    let mut count = 0;
    loop {
        match reader.read_exact(&mut [0; 4]) {
            Ok(()) => count += 1,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(count),
            Err(error) => return Err(error),
        }
    }
}

#[test]
fn no_cut_ends_a_record_loop_cleanly() {
    let (_, sealed) = message(40_000);
    let count = |bytes| Reader::open(&KEY, b"", bytes).and_then(count_records);
    assert_eq!(count(&sealed[..]).unwrap(), 10_000);
    for boundary in [0, HEADER, HEADER + SEALED_CHUNK, sealed.len() - 20] {
        for cut in boundary.saturating_sub(20)..boundary + 20 {
            let error = count(&sealed[..cut]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData, "{cut}");
            assert!(error.downcast::<Error>().is_ok());
        }
    }
}

#[test]
fn nor_does_an_inner_reader_that_was_itself_cut_short() {
    let cut_short = |count| match count {
        HEADER => Ok(count),
        _ => Err(io::Error::new(ErrorKind::UnexpectedEof, "no close_notify")),
    };
    let inner = Hooked(io::Cursor::new(message(100).1), cut_short);
    let error = count_records(Reader::open(&KEY, b"", inner).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidData);
    assert_eq!(error.to_string(), "no close_notify");
}

#[test]
fn new_keeps_its_own_kinds() {
    let (_, sealed) = message(2 * CHUNK);
    for (cut, kind, fault) in [
        (9, ErrorKind::UnexpectedEof, Error::Truncated),
        (
            HEADER + SEALED_CHUNK,
            ErrorKind::UnexpectedEof,
            Error::Truncated,
        ),
        (
            HEADER + 16,
            ErrorKind::InvalidData,
            Error::TruncatedOrAltered { chunk: 0 },
        ),
    ] {
        let error = Reader::new(&KEY, b"", &sealed[..cut])
            .and_then(|mut reader| reader.read_to_end(&mut Vec::new()))
            .unwrap_err();
        assert_eq!((error.kind(), error.downcast().unwrap()), (kind, fault));
    }
}

#[test]
fn finish_succeeds_only_at_an_authentic_end() {
    let (_, sealed) = message(2 * CHUNK);
    let mut altered = sealed.clone();
    altered[HEADER + SEALED_CHUNK] ^= 1;
    for taken in [0, 5, CHUNK] {
        let finish = |bytes: &[u8]| {
            let mut reader = Reader::open(&KEY, b"", bytes).unwrap();
            reader.read_exact(&mut vec![0; taken]).unwrap();
            let left = reader.finish().map(<[u8]>::len);
            left.map_err(|error| error.downcast().unwrap())
        };
        assert_eq!(finish(&sealed), Ok(0));
        assert_eq!(finish(&sealed[..sealed.len() - 16]), Err(Error::Truncated));
        assert_eq!(finish(&altered), Err(Error::Altered { chunk: 1 }));
        let extended = finish(&[&sealed[..], b"x"].concat());
        assert_eq!(extended, Err(Error::TruncatedOrAltered { chunk: 2 }));
    }
}

#[test]
fn finish_repeats_a_fault_that_the_caller_ignored() {
    let (_, sealed) = message(CHUNK);
    let (most, tag) = sealed.split_at(sealed.len() - 16);
    let mut reader = Reader::open(&KEY, b"", most).unwrap();
    assert!(reader.read_to_end(&mut Vec::new()).is_err());
    *reader.get_mut() = tag;
    assert_eq!(reader.finish().unwrap_err().kind(), ErrorKind::InvalidData);
}
