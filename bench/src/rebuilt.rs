//! Builds and loads the `rebuilt` package under other compiler flags.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

use libloading::Library;

use crate::ciphers::{Cipher, KEY, NONCE, Tag};

type Seal = fn(&[u8; 32], &[u8; 24], &[u8], &mut [u8]) -> Tag;
type Open = fn(&[u8; 32], &[u8; 24], &[u8], &mut [u8], &Tag) -> bool;

pub struct Rebuilt {
    seal: Seal,
    open: Open,
    pub poly1305: fn(&[u8; 32], &[u8]) -> Tag,
}

impl Rebuilt {
    pub fn native() -> Self {
        Self::build("native", "-Ctarget-cpu=native --cfg chacha20_avx512")
    }

    pub fn soft() -> Self {
        Self::build("soft", "--cfg poly1305_backend=\"soft\"")
    }

    fn build(name: &str, flags: &str) -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let target = root.join("target").join(name);
        let status = Command::new(env!("CARGO"))
            .args([
                "build",
                "--quiet",
                "--release",
                "--package=rebuilt",
                "--target-dir",
            ])
            .arg(&target)
            .current_dir(root)
            .env("RUSTFLAGS", flags)
            .status();
        assert!(status.unwrap().success(), "the {name} build failed");
        let path = target.join(format!("release/{DLL_PREFIX}rebuilt{DLL_SUFFIX}"));
        // SAFETY: the library was just built from source with these signatures, and stays loaded.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path).unwrap()));
            Self {
                seal: *library.get(b"seal").unwrap(),
                open: *library.get(b"open").unwrap(),
                poly1305: *library.get(b"poly1305").unwrap(),
            }
        }
    }
}

impl Cipher for Rebuilt {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        (self.seal)(&KEY, &NONCE, aad, data)
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        (self.open)(&KEY, &NONCE, aad, data, tag)
    }
}
