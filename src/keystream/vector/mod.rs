//! The keystreams of the x86-64 back ends.

pub mod cursor;
mod fill;
mod kernel;

use super::WithKeystream;
use super::library::Library;
use crate::backend::x86::quads::{Quads256, Quads512};
use crate::backend::x86::{Avx2, Avx512, Maax};
use cursor::Cursor;

impl WithKeystream for Maax {
    type Short<'a> = Library;
    type Long<'a> = Library;
}

impl WithKeystream for Avx2 {
    type Short<'a> = Cursor<'a, Quads256<Self>, true>;
    type Long<'a> = Cursor<'a, Quads256<Self>, false>;
}

impl WithKeystream for Avx512 {
    type Short<'a> = Cursor<'a, Quads512, true>;
    type Long<'a> = Cursor<'a, Quads512, false>;
}
