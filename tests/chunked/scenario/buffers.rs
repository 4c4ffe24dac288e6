//! Opening a message with no I/O: whole, chunk by chunk, and by ranges.

use std::ops::Range;

use xchacha20decbrw1305::chunked::{self, Error, Opener, OrderedOpener};

use super::{CHUNK, Choices, HEADER, KEY, Message, SEALED_CHUNK, fault_in, sealed_chunk};

impl Message {
    pub fn open_whole(&self, fault: Option<Error>) {
        let expected = fault.map_or(Ok(&self.plaintext[..]), Err);
        for decrypt in [
            chunked::decrypt,
            #[cfg(feature = "rayon")]
            chunked::par_decrypt,
        ] {
            let opened = decrypt(&KEY, &self.context, &self.received);
            assert!(opened.as_deref().map_err(|&fault| fault) == expected);
        }
        for decrypt_into in [
            chunked::decrypt_into,
            #[cfg(feature = "rayon")]
            chunked::par_decrypt_into,
        ] {
            let mut output = vec![0xcc; self.received.len()];
            let opened = decrypt_into(&KEY, &self.context, &self.received, &mut output);
            assert!(opened.map(|opened| &*opened) == expected);
            let rest = &output[expected.map_or(0, <[u8]>::len)..];
            assert!(rest.iter().all(|byte| [0, 0xcc].contains(byte)));
        }
    }

    pub fn open_in_order(&self) -> Result<(), Error> {
        let (header, chunks) = self.received.split_first_chunk().ok_or(Error::Truncated)?;
        let mut opener = OrderedOpener::new(&KEY, &self.context, header)?;
        let mut opened = Vec::new();
        for sealed in chunks.chunks(SEALED_CHUNK) {
            assert_eq!(opener.finish(), Err(Error::Truncated));
            opened.extend_from_slice(opener.open_next(&mut sealed.to_vec())?);
            assert!(self.plaintext.starts_with(&opened));
        }
        opener.finish()?;
        assert!(opened == self.plaintext);
        Ok(())
    }

    pub fn open_ranges(&self, choices: &Choices<'_>) {
        let header = self.sealed.first_chunk().unwrap();
        let opener = Opener::new(&KEY, &self.context, header).unwrap();
        for _ in 0..choices.below(5) {
            let start = choices.size(CHUNK) as u64;
            let end = match choices.below(8) {
                1 => u64::MAX,
                _ => start + choices.size(CHUNK) as u64,
            };
            let asked = chunked::sealed_range(start..end).unwrap();
            // Some stores send more than they were asked for.
            let extra = choices.below(3) as u64 * 10_000;
            let answer = clipped(&self.received, asked.start..asked.end + extra);
            let mut fetched = answer.to_vec();
            let opened = opener.open_range(start..end, &mut fetched);
            let expected = self.expected_range(start..end);
            assert!(opened.map(|opened| &*opened) == expected, "{start}..{end}");
            assert!(expected.is_ok() || fetched == answer);
        }
    }

    /// Found by comparing bytes, with no cryptography.
    fn expected_range(&self, range: Range<u64>) -> Result<&[u8], Error> {
        if range.is_empty() {
            return Ok(&[]);
        }
        let last = (self.sealed.len() - HEADER) / SEALED_CHUNK;
        for number in range.start / CHUNK as u64..=(range.end - 1) / CHUNK as u64 {
            let number = number as usize;
            let sealed = sealed_chunk(&self.sealed, number);
            if number > last || sealed != sealed_chunk(&self.received, number) {
                return Err(fault_in(&self.received, number));
            }
            if number == last {
                break;
            }
        }
        Ok(clipped(&self.plaintext, range))
    }
}

fn clipped(bytes: &[u8], range: Range<u64>) -> &[u8] {
    let clip = |position: u64| position.min(bytes.len() as u64) as usize;
    &bytes[clip(range.start)..clip(range.end)]
}
