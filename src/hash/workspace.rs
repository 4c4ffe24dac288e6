//! Lays a one-shot tree out in scratch memory.

use super::powers::key_powers;
use super::stream::{Staging, Stream};
use super::tree::{Level, levels_for, powers_for};
use crate::backend::Backend;
use crate::backend::field::Prime;
use crate::backend::lanes::Packed;
use crate::backend::scratch::{MAX_VALUES, Scratch, Sizes};

/// The values that a tree of `rows` rows of `streams` blocks keeps.
#[inline(always)]
const fn values_for(rows: u64, streams: usize) -> usize {
    powers_for(rows) + streams * levels_for(rows)
}

/// Whether [`with_workspace`] can serve such a tree.
#[inline(always)]
pub const fn fits(rows: u64, streams: usize) -> bool {
    streams <= 4 && values_for(rows, streams) <= MAX_VALUES
}

pub struct Workspace<'a, const C: usize> {
    staging: &'a mut Staging<C>,
    pending: &'a mut [Level<C>],
    powers: &'a mut [Packed],
}

impl<'a, const C: usize> Workspace<'a, C> {
    /// Starts a hash, and computes just the key powers that its rows need.
    #[inline(always)]
    pub fn start<B: Backend, P: Prime>(self, backend: B, key: &[u8; 16]) -> Stream<'a, P, C> {
        key_powers::<B, P>(backend, key, self.powers);
        Stream::resume(self.powers, self.pending, self.staging, 0)
    }

    #[cfg(feature = "hazmat")]
    #[inline(always)]
    pub fn start_with_powers<P: Prime>(self, powers: &'a [Packed]) -> Stream<'a, P, C> {
        Stream::resume(powers, self.pending, self.staging, 0)
    }
}

/// Enters the back end, and runs `work` with memory for `rows` rows and with `bytes` spare bytes.
#[inline(always)]
pub fn with_workspace<B: Backend, const C: usize, R>(
    backend: B,
    rows: u64,
    bytes: usize,
    work: impl FnOnce(Workspace<'_, C>, &mut [u8]) -> R,
) -> R {
    debug_assert!(fits(rows, C));
    backend.enter_with(
        Sizes {
            bytes,
            values: values_for(rows, C),
        },
        #[inline(always)]
        move |Scratch { bytes, values }| {
            let (powers, pending) = values.split_at_mut(powers_for(rows));
            let (staging, pending) = (&mut Staging::new(), pending.as_chunks_mut().0);
            work(
                Workspace {
                    staging,
                    pending,
                    powers,
                },
                bytes,
            )
        },
    )
}
