//! Encrypts a chunked message with no heap, as firmware does a log.
#![no_std]
#![no_main]

use core::convert::Infallible;

use bare::firmware::{self, Buffer, Settings, receive, send};
use xchacha20decbrw1305::aead::rand_core::{TryCryptoRng, TryRng, utils};
use xchacha20decbrw1305::chunked::{CHUNK_LEN, Error, Sealer, TAG_LEN};

/// Stands in for a hardware generator, so that the output can be compared with a vector.
struct Salt<'a>(&'a [u8; 24]);

impl TryCryptoRng for Salt<'_> {}

impl TryRng for Salt<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        utils::next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.copy_from_slice(self.0);
        Ok(())
    }
}

#[inline(never)]
fn seal(settings: &Settings, buffer: &mut Buffer) -> Result<(), Error> {
    let mut sealer = Sealer::new(&settings.key, settings.context(), &mut Salt(&settings.salt));
    // Borrowed, as moving it out would leave a copy of its key.
    let sealer = sealer.as_mut().map_err(|error| *error)?;
    send(sealer.header());
    loop {
        let length = receive(&mut buffer[..CHUNK_LEN]);
        let chunk = &mut buffer[..length + TAG_LEN];
        if length < CHUNK_LEN {
            return sealer.seal_last(chunk).map(|()| send(chunk));
        }
        sealer.seal_chunk(chunk)?;
        send(chunk);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn start() -> ! {
    // SAFETY: only `_start` calls this, once.
    unsafe { firmware::start(seal) }
}
