//! Intel IPsec-MB, through the C beside this file.

use std::ffi::{c_int, c_void};

use crate::cipher::{Cipher, KEY, NONCE, Tag};

unsafe extern "C" {
    safe fn ipsec_manager() -> *mut c_void;
    fn ipsec_run(
        manager: *mut c_void,
        encrypt: c_int,
        key: *const u8,
        nonce: *const u8,
        aad: *const u8,
        aad_length: usize,
        data: *mut u8,
        length: usize,
        tag: *mut Tag,
    );
}

pub struct IpsecMb(*mut c_void);

impl IpsecMb {
    pub fn new() -> Self {
        Self(ipsec_manager())
    }

    fn run(&self, encrypt: bool, aad: &[u8], data: &mut [u8]) -> Tag {
        let mut tag = Tag::default();
        // SAFETY: the manager is live, and each pointer covers its length.
        unsafe {
            ipsec_run(
                self.0,
                encrypt.into(),
                KEY.as_ptr(),
                NONCE.as_ptr(),
                aad.as_ptr(),
                aad.len(),
                data.as_mut_ptr(),
                data.len(),
                &mut tag,
            )
        };
        tag
    }
}

impl Cipher for IpsecMb {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        self.run(true, aad, data)
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        self.run(false, aad, data) == *tag
    }
}
