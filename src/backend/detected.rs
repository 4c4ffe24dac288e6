//! Chooses an x86-64 back end at run time.

#[cfg(test)]
use std::vec::Vec;

use super::BEYOND_PORTABLE;
use crate::arch::x86_64::{Avx2, Avx512, Maax};
#[cfg(test)]
use crate::arch::{plain::Plain, x86_64::emulated};

/// A back end that this CPU can run.
#[derive(Clone, Copy)]
// A byte is loaded along with the padding beside it in a prepared key, which may hold anything.
#[repr(u32)]
pub enum Selected {
    Avx512(Avx512),
    Avx2(Avx2),
    Maax(Maax),
    Portable,
    #[cfg(test)]
    Avx512StandIns(emulated::Avx512),
    #[cfg(test)]
    Portable32(Plain<32>),
}

/// Evaluates `$body` with `$backend` bound to the selected back end's token.
///
/// The guards are constants, so a back end that is not allowed is not compiled.
macro_rules! dispatch {
    ($selected:expr, $backend:ident => $body:expr) => {{
        use $crate::backend::Selected;
        match $selected {
            Selected::Avx512($backend) if const { Selected::ALLOWS_AVX512 } => $body,
            Selected::Avx2($backend) if const { Selected::ALLOWS_AVX2 } => $body,
            Selected::Maax($backend) if const { Selected::ALLOWS_MAAX } => $body,
            #[cfg(test)]
            Selected::Avx512StandIns($backend) => $body,
            #[cfg(test)]
            Selected::Portable32($backend) => $body,
            _ => {
                let $backend = $crate::backend::portable::Portable::default();
                $body
            }
        }
    }};
}
pub(crate) use dispatch;

impl Selected {
    // What `--cfg decbrw_backend` leaves in. Unless it is asked for, `maax` is not worth its 11 KB:
    // CPUs with its instructions have AVX2 as well, and it gains the AEAD under 4% on `portable`.
    pub const ALLOWS_MAAX: bool = BEYOND_PORTABLE && cfg!(any(test, decbrw_backend = "maax"));
    pub const ALLOWS_AVX2: bool = BEYOND_PORTABLE && !cfg!(decbrw_backend = "maax");
    pub const ALLOWS_AVX512: bool = Self::ALLOWS_AVX2 && !cfg!(decbrw_backend = "avx2");

    /// The best back end that the CPU has and the build allows.
    #[inline(always)]
    pub fn best() -> Self {
        if Self::ALLOWS_AVX512
            && let Some(cpu) = Avx512::detect()
        {
            Self::Avx512(cpu)
        } else if Self::ALLOWS_AVX2
            && let Some(cpu) = Avx2::detect()
        {
            Self::Avx2(cpu)
        } else if Self::ALLOWS_MAAX
            && let Some(cpu) = Maax::detect()
        {
            Self::Maax(cpu)
        } else {
            Self::Portable
        }
    }

    /// The back ends that `best` chooses among, best first, with each if it can run here.
    #[cfg(test)]
    pub fn candidates() -> Vec<(&'static str, Option<Self>)> {
        let avx512 = Self::ALLOWS_AVX512.then(Avx512::detect).flatten();
        let avx2 = Self::ALLOWS_AVX2.then(Avx2::detect).flatten();
        let maax = Self::ALLOWS_MAAX.then(Maax::detect).flatten();
        std::vec![
            ("avx512", avx512.map(Self::Avx512)),
            ("avx2", avx2.map(Self::Avx2)),
            ("maax", maax.map(Self::Maax)),
            ("portable", Some(Self::Portable)),
        ]
    }

    #[cfg(test)]
    pub fn for_tests_only() -> Vec<Self> {
        std::vec![
            Self::Avx512StandIns(emulated::Avx512),
            Self::Portable32(Plain),
        ]
    }
}
