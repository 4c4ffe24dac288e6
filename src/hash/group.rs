//! c-decBRWHash of less than one group, which needs no pending levels.

use core::marker::PhantomData;

use super::finish;
use super::powers::key_powers;
use super::stream::Staging;
use super::tree::{GROUP_ROWS, powers_for, row_count};
use crate::backend::Backend;
use crate::backend::field::Prime;
use crate::backend::lanes::Packed;

/// Starts as zeros; the caller writes the message into it, in any order.
pub struct GroupHash<P, const C: usize>(Staging<C>, PhantomData<P>);

impl<P: Prime, const C: usize> GroupHash<P, C> {
    /// A message must be shorter than this.
    pub const LIMIT: usize = GROUP_ROWS * C * P::BLOCK;

    #[inline(always)]
    pub fn new() -> Self {
        Self(Staging::new(), PhantomData)
    }

    #[inline(always)]
    pub fn write<B: Backend>(&mut self, backend: B, offset: usize, bytes: &[u8]) {
        backend.copy(bytes, &mut self.0.bytes_mut()[offset..]);
    }

    #[inline(always)]
    pub fn digest<B: Backend>(&self, backend: B, key: &[u8; 16], length: usize) -> u128 {
        let mut powers = [[0; 3]; powers_for(GROUP_ROWS as u64)];
        let needed = powers_for(row_count::<P, C>(Self::bounded(length)));
        key_powers::<B, P>(backend, key, &mut powers[..needed]);
        self.digest_with_powers(backend, &powers, length)
    }

    #[inline(always)]
    pub fn digest_with_powers<B: Backend>(
        &self,
        backend: B,
        powers: &[Packed],
        length: usize,
    ) -> u128 {
        finish::digest::<B, P, C>(backend, powers, &[], self.0.bytes(), Self::bounded(length))
    }

    /// Changes nothing, but shows the compiler that no level is occupied.
    #[inline(always)]
    fn bounded(length: usize) -> u64 {
        debug_assert!(length < Self::LIMIT);
        (length % Self::LIMIT) as u64
    }
}
