//! Deliberate faults, which the checks must find.

use core::hint::black_box;

use crate::{Request, Tag, traced};

pub fn leave_key_on_stack(request: &Request, _: &[u8], _: &mut [u8]) -> Option<Tag> {
    traced(request, &mut || {
        let word = *request.key.first_chunk::<4>().unwrap();
        black_box(&word);
        None
    })
}

pub fn branch_on_key(request: &Request, _: &[u8], _: &mut [u8]) -> Option<Tag> {
    traced(request, &mut || {
        black_box(request.key.iter().position(|&byte| black_box(byte) != 0));
        None
    })
}

pub fn wipe_too_deep(request: &Request, _: &[u8], _: &mut [u8]) -> Option<Tag> {
    #[inline(never)]
    fn wipe() {
        black_box(&mut [0u8; 768]);
    }

    traced(request, &mut || {
        // Enough to be seen as computing, even if QEMU splits the block at the end of a page.
        let [a, b, c, d] = black_box([3u32; 4]);
        black_box(a.wrapping_mul(b) ^ c.wrapping_mul(d) ^ (a ^ c).wrapping_mul(b ^ d));
        wipe();
        None
    })
}
