//! Chooses among the x86-64 back ends.

use super::{Avx2, Avx512, Maax};

/// A back end that this CPU can run.
#[derive(Clone, Copy)]
pub enum Selected {
    Portable,
    Maax(Maax),
    Avx2(Avx2),
    Avx512(Avx512),
}

/// What `--cfg decbrw_backend` allows. The other back ends are not compiled.
pub mod allowed {
    pub const MAAX: bool = !cfg!(decbrw_backend = "portable");
    pub const AVX2: bool = MAAX && !cfg!(decbrw_backend = "maax");
    pub const AVX512: bool = AVX2 && !cfg!(decbrw_backend = "avx2");
}

/// Evaluates `$body` with `$backend` bound to the selected back end's token.
macro_rules! dispatch {
    ($selected:expr, $backend:ident => $body:expr) => {{
        use $crate::backend::x86::selected::{Selected, allowed};
        match $selected {
            Selected::Avx512($backend) if allowed::AVX512 => $body,
            Selected::Avx2($backend) if allowed::AVX2 => $body,
            Selected::Maax($backend) if allowed::MAAX => $body,
            other => {
                debug_assert_eq!(other.name(), "portable");
                let $backend = $crate::backend::portable::Portable;
                $body
            }
        }
    }};
}
pub(crate) use dispatch;

impl Selected {
    /// The best back end that the CPU has and `--cfg decbrw_backend` allows.
    #[inline(always)]
    pub fn best() -> Self {
        if allowed::AVX512
            && let Some(cpu) = Avx512::detect()
        {
            return Self::Avx512(cpu);
        }
        if allowed::AVX2
            && let Some(cpu) = Avx2::detect()
        {
            return Self::Avx2(cpu);
        }
        if allowed::MAAX
            && let Some(cpu) = Maax::detect()
        {
            return Self::Maax(cpu);
        }
        Self::Portable
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Maax(_) => "maax",
            Self::Avx2(_) => "avx2",
            Self::Avx512(_) => "avx512",
        }
    }
}
