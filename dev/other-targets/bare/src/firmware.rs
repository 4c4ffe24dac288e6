//! What the `opener` and `sealer` programs share: their input, their buffers and their stack.
//!
//! Standard input is a [`Settings`] and then a message. Standard output is the result, the stack
//! that the work touched, and the length of that. The exit status is 1 if the library refused.

use core::hint::black_box;

use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::chunked::{CHUNK_LEN, Error, TAG_LEN};

use crate::{PAINT, host};

#[repr(C)]
pub struct Settings {
    pub key: Key,
    pub salt: [u8; 24],
    context_len: [u8; 2],
    context: [u8; 1024],
}

impl Settings {
    pub fn context(&self) -> &[u8] {
        let length = usize::from(u16::from_le_bytes(self.context_len));
        self.context.get(..length).unwrap_or_default()
    }
}

pub type Buffer = [u8; CHUNK_LEN + TAG_LEN];

/// Both are static, so that the stack that is measured is the library's.
static mut SETTINGS: [u8; size_of::<Settings>()] = [0; _];
static mut BUFFER: Buffer = [0; _];

/// Fills the buffer, unless the input ends, and says how far.
pub fn receive(buffer: &mut [u8]) -> usize {
    let mut filled = 0;
    while let Some(space @ [_, ..]) = buffer.get_mut(filled..) {
        // SAFETY: the pointer and length are a slice's.
        match unsafe { host::read(space.as_mut_ptr(), space.len()) } {
            0 => break,
            count => filled += count,
        }
    }
    filled
}

pub fn send(bytes: &[u8]) {
    // SAFETY: the pointer and length are a slice's.
    unsafe { host::write(bytes.as_ptr(), bytes.len()) };
}

const PAINTED_WORDS: usize = 16 << 10;

/// Paints the stack below its caller, and returns the lowest address that it painted.
#[inline(never)]
fn paint() -> usize {
    let mut words = [PAINT; PAINTED_WORDS];
    black_box(&mut words).as_ptr().expose_provenance()
}

/// `work` must not be inlined, or its frame would not be counted.
///
/// # Safety
///
/// It may be called only once.
#[inline(always)]
pub unsafe fn start(work: fn(&Settings, &mut Buffer) -> Result<(), Error>) -> ! {
    let settings = &raw mut SETTINGS;
    let buffer = &raw mut BUFFER;
    // SAFETY: settings are plain bytes, and nothing else uses the statics or the stack below here.
    unsafe {
        receive(&mut *settings);
        let mut bottom = core::ptr::with_exposed_provenance::<u32>(paint());
        let top = bottom.addr() + 4 * PAINTED_WORDS;
        let result = work(&*settings.cast(), &mut *buffer);
        while bottom.read_volatile() == PAINT {
            bottom = bottom.add(1);
        }
        let touched = top - bottom.addr();
        host::write(bottom.cast(), touched);
        send(&touched.to_le_bytes());
        host::exit(usize::from(result.is_err()))
    }
}
