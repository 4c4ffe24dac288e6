//! Decrypts a chunked message with no heap, as firmware does an update.
#![no_std]
#![no_main]

use bare::firmware::{self, Buffer, Settings, receive, send};
use xchacha20decbrw1305::chunked::{Error, HEADER_LEN, OrderedOpener};

#[inline(never)]
fn open(settings: &Settings, buffer: &mut Buffer) -> Result<(), Error> {
    let mut header = [0; HEADER_LEN];
    if receive(&mut header) < HEADER_LEN {
        return Err(Error::Truncated);
    }
    let mut opener = OrderedOpener::new(&settings.key, settings.context(), &header);
    // Borrowed, as moving it out would leave a copy of its key.
    let opener = opener.as_mut().map_err(|error| *error)?;
    loop {
        match receive(buffer) {
            0 => return opener.finish(),
            length => send(opener.open_next(&mut buffer[..length])?),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn start() -> ! {
    // SAFETY: only `_start` calls this, once.
    unsafe { firmware::start(open) }
}
