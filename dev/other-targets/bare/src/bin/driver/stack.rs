//! Shows what a call leaves on the stack. In WebAssembly that is the shadow stack, in memory.

use core::hint::black_box;

use bare::{PAINT, host};

use crate::{Request, Tag, send};

/// Left unpainted for the helpers of [`traced`].
const MARGIN: usize = 512;

/// Makes the call from inside the painted part, with its frames below `top`. The result goes
/// straight to the caller, as a call to copy it would overwrite them.
#[inline(never)]
fn below_margin(top: &mut usize, call: &mut dyn FnMut() -> Option<Tag>) -> Option<Tag> {
    let mut spacer = [0u8; 2 * MARGIN];
    *top = black_box(&mut spacer).as_ptr().addr();
    black_box(call)()
}

/// Makes the call. Sends the lowest address that it touched, a length, and the stack from there up.
#[inline(never)]
pub fn traced(request: &Request, call: &mut dyn FnMut() -> Option<Tag>) -> Option<Tag> {
    let mut top = 0;
    let end = (black_box(&raw const top).expose_provenance() - MARGIN) & !3;
    let mut bottom = end - request.painted_bytes;
    let word = core::ptr::with_exposed_provenance_mut::<u32>;
    for address in (bottom..end).step_by(4) {
        // SAFETY: there are no signals or threads, so nothing uses the stack below the margin.
        unsafe { word(address).write_volatile(PAINT) };
    }
    let result = below_margin(&mut top, call);
    // SAFETY: as above.
    while bottom < top && unsafe { word(bottom).read_volatile() } == PAINT {
        bottom += 4;
    }
    let length = top.saturating_sub(bottom);
    send(&bottom.to_le_bytes());
    send(&length.to_le_bytes());
    // SAFETY: as above.
    unsafe { host::write(word(bottom).cast(), length) };
    result
}
