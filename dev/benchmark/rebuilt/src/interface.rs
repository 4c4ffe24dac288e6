//! What crosses between the shared library and the benchmark. Both compile this file.

/// Takes a key, and a nonce of 12 or 24 bytes.
pub type Keyed = fn(&[u8; 32], &[u8]) -> Calls;

type Seal = dyn Fn(&[u8], &mut [u8]) -> [u8; 16];
type Open = dyn Fn(&[u8], &mut [u8], &[u8; 16]) -> bool;

/// Each takes the associated data, and then the message to change in place.
#[repr(C)]
pub struct Calls {
    pub seal: Box<Seal>,
    pub open: Box<Open>,
}
