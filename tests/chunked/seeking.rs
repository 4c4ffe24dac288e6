//! What a seek costs the inner reader.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

use xchacha20decbrw1305::chunked::{Error, Reader};

use crate::scenario::{CHUNK, HEADER, KEY, SEALED_CHUNK};
use crate::{Hooked, message};

/// Notes each seek, and fails those that `refuses` picks.
struct Watched {
    inner: Cursor<Vec<u8>>,
    seeks: Vec<SeekFrom>,
    refuses: fn(SeekFrom) -> bool,
}

impl Read for Watched {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.inner.read(output)
    }
}

impl Seek for Watched {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.seeks.push(target);
        if (self.refuses)(target) {
            return Err(ErrorKind::Unsupported.into());
        }
        self.inner.seek(target)
    }
}

fn watched(sealed: &[u8], refuses: fn(SeekFrom) -> bool) -> Reader<Watched> {
    let inner = Cursor::new(sealed.to_vec());
    let seeks = Vec::new();
    Reader::open(
        &KEY,
        b"",
        Watched {
            inner,
            seeks,
            refuses,
        },
    )
    .unwrap()
}

fn byte_at(reader: &mut Reader<Watched>, target: SeekFrom) -> io::Result<Option<u8>> {
    reader.seek(target)?;
    let mut byte = [0];
    Ok((reader.read(&mut byte)? == 1).then_some(byte[0]))
}

#[test]
fn the_end_is_asked_for_only_when_the_target_needs_it() {
    let (plaintext, sealed) = message(5 * CHUNK + 100);
    let reader = &mut watched(&sealed, |target| matches!(target, SeekFrom::End(_)));
    assert_eq!(reader.stream_position().unwrap(), 0);
    assert_eq!(reader.get_ref().seeks, []);
    for position in [
        3 * CHUNK,
        7,
        5 * CHUNK + 99,
        5 * CHUNK + 100,
        6 * CHUNK,
        1 << 30,
    ] {
        let byte = byte_at(reader, SeekFrom::Start(position as u64)).unwrap();
        assert_eq!(byte.as_ref(), plaintext.get(position));
    }
    // The last chunk has been read, and has told the length.
    let last = byte_at(reader, SeekFrom::End(-1)).unwrap();
    assert_eq!(last.as_ref(), plaintext.last());
    assert!(!reader.get_ref().seeks.contains(&SeekFrom::End(0)));
}

#[test]
fn a_read_past_the_end_finds_it_even_where_the_inner_reader_will_not_go() {
    let (_, sealed) = message(2 * CHUNK);
    let refusals: [fn(SeekFrom) -> bool; 2] = [
        |_| false,
        |target| matches!(target, SeekFrom::Start(40_000..)),
    ];
    for refuses in refusals {
        for position in [3 * CHUNK as u64, 1 << 50, 1 << 52, u64::MAX] {
            let target = SeekFrom::Start(position);
            let whole = &mut watched(&sealed, refuses);
            assert_eq!(byte_at(whole, target).unwrap(), None);
            let cut = &mut watched(&sealed[..HEADER + 2 * SEALED_CHUNK], refuses);
            let fault = byte_at(cut, target).unwrap_err().downcast::<Error>();
            assert_eq!(fault.unwrap(), Error::Truncated);
        }
    }
}

#[test]
fn an_inner_reader_that_cannot_seek_fails_the_seek_and_is_read_on() {
    let (plaintext, sealed) = message(2 * CHUNK);
    let mut reader = watched(&sealed, |_| true);
    for target in [SeekFrom::Start(CHUNK as u64), SeekFrom::End(0)] {
        assert_eq!(
            reader.seek(target).unwrap_err().kind(),
            ErrorKind::Unsupported
        );
    }
    let mut opened = Vec::new();
    reader.read_to_end(&mut opened).unwrap();
    assert!(opened == plaintext);
}

#[test]
fn seeking_fetches_only_the_chunks_that_are_read() {
    let (plaintext, sealed) = message(9 * CHUNK + 100);
    let fetched = Cell::new(0);
    let counting = Hooked(Cursor::new(sealed), |count| {
        fetched.set(fetched.get() + count);
        Ok(count)
    });
    let mut reader = Reader::open(&KEY, b"", counting).unwrap();
    assert_eq!(fetched.take(), HEADER);
    for (target, expected) in [
        (SeekFrom::Start(5 * CHUNK as u64 + 9), SEALED_CHUNK),
        (SeekFrom::Current(-8), 0),
        (SeekFrom::Start(CHUNK as u64 - 1), 2 * SEALED_CHUNK),
        (SeekFrom::End(-50), 116),
        (SeekFrom::End(-200), SEALED_CHUNK),
    ] {
        let position = reader.seek(target).unwrap() as usize;
        let mut bytes = [0; 4];
        reader.read_exact(&mut bytes).unwrap();
        assert_eq!(bytes, plaintext[position..][..4]);
        assert_eq!(fetched.take(), expected, "{target:?}");
    }
    assert_eq!(reader.seek(SeekFrom::Start(u64::MAX)).unwrap(), u64::MAX);
    assert_eq!(reader.read(&mut [0; CHUNK]).unwrap(), 0);
    assert_eq!(fetched.take(), 0);
}

#[test]
fn a_file_that_grows_or_shrinks_after_a_seek_is_read_as_it_then_is() {
    let (plaintext, sealed) = message(3 * CHUNK + 9);
    let first_chunk = &sealed[..HEADER + SEALED_CHUNK];
    for (before, after, end) in [
        (first_chunk, &sealed[..], Ok(plaintext.len() as u64)),
        (&sealed[..], first_chunk, Err(Error::Truncated)),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, before).unwrap();
        let mut reader = Reader::open(&KEY, b"", file.reopen().unwrap()).unwrap();
        reader.rewind().unwrap();
        std::fs::write(&file, after).unwrap();
        let found = reader.seek(SeekFrom::End(0));
        assert_eq!(found.map_err(|error| error.downcast().unwrap()), end);
    }
}
