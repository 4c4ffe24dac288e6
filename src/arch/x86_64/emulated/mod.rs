//! The AVX-512 registers a second time, over software in place of their instructions, so that
//! tests run that back end on any x86-64 CPU. Only `isa` and the tokens differ.

#![allow(unused_unsafe, clippy::duplicate_mod)]

mod agreement;
mod isa;
#[path = "../limbs.rs"]
mod limbs;
#[path = "../quads.rs"]
mod quads;

pub use limbs::Limbs256;
pub use quads::{Quads256, Quads512};

use crate::arch::{Cpu, plain};

/// Only named: the AVX2 back end is tested on hardware, or under QEMU.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "the shared files name it")]
pub enum Avx2 {}

impl Cpu for Avx2 {}

/// It proves nothing, as the stand-ins need nothing.
#[derive(Clone, Copy)]
pub struct Avx512;

impl Cpu for Avx512 {
    fn copy(self, source: &[u8], target: &mut [u8]) {
        plain::copy_inline(source, target);
    }
}
