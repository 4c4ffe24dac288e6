//! The back end of a target on which the build decides.

#[cfg(test)]
use std::vec::Vec;

use super::BEYOND_PORTABLE;

#[derive(Clone, Copy)]
pub enum Selected {
    #[cfg(all(
        target_arch = "aarch64",
        target_endian = "little",
        target_feature = "neon"
    ))]
    Neon,
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128,
    Portable,
}

/// Evaluates `$body` with `$backend` bound to the selected back end's token.
///
/// The guards are constants, so only one back end is compiled, unless the build is a test.
macro_rules! dispatch {
    ($selected:expr, $backend:ident => $body:expr) => {{
        use $crate::backend::Selected;
        match Selected::resolve($selected) {
            #[cfg(all(
                target_arch = "aarch64",
                target_endian = "little",
                target_feature = "neon"
            ))]
            Selected::Neon if const { !Selected::BEST.is_portable() } => {
                let $backend = $crate::arch::aarch64::Neon;
                $body
            }
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Selected::Simd128 if const { !Selected::BEST.is_portable() } => {
                let $backend = $crate::arch::wasm32::Simd128;
                $body
            }
            _ if const { cfg!(test) || Selected::BEST.is_portable() } => {
                let $backend = $crate::backend::portable::Portable::default();
                $body
            }
            _ => unreachable!(),
        }
    }};
}
pub(crate) use dispatch;

impl Selected {
    /// Best first.
    const ALL: &[Self] = &[
        #[cfg(all(
            target_arch = "aarch64",
            target_endian = "little",
            target_feature = "neon"
        ))]
        Self::Neon,
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        Self::Simd128,
        Self::Portable,
    ];

    pub const BEST: Self = if BEYOND_PORTABLE {
        Self::ALL[0]
    } else {
        Self::Portable
    };

    #[inline(always)]
    pub fn best() -> Self {
        Self::BEST
    }

    pub const fn is_portable(self) -> bool {
        matches!(self, Self::Portable)
    }

    /// Only a test selects another than the best, so elsewhere nothing is left to decide.
    #[inline(always)]
    pub fn resolve(self) -> Self {
        if cfg!(test) { self } else { Self::BEST }
    }

    /// The back ends that this build can run, best first.
    #[cfg(test)]
    pub fn candidates() -> Vec<(&'static str, Option<Self>)> {
        let allowed = Self::ALL
            .iter()
            .filter(|selected| BEYOND_PORTABLE || selected.is_portable());
        allowed
            .map(|&selected| (selected.name(), Some(selected)))
            .collect()
    }

    #[cfg(test)]
    pub fn for_tests_only() -> Vec<Self> {
        Vec::new()
    }
}
