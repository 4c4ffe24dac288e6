//! Stack memory for a tree, in a few sizes, so that a message sets up and wipes about what it uses.

use zeroize::Zeroize;

use super::powers::key_powers;
use super::stream::{Staging, Stream};
use super::tree::{Level, powers_for, row_count};
use crate::backend::Backend;
use crate::backend::field::Prime;
use crate::backend::lanes::Packed;

/// Memory for a tree of fewer than `4 << LEVELS` rows, which needs `POWERS = LEVELS + 4`.
#[derive(Clone)]
pub struct Storage<const C: usize, const LEVELS: usize, const POWERS: usize> {
    pub staging: Staging<C>,
    pub pending: [Level<C>; LEVELS],
    pub powers: [Packed; POWERS],
}

impl<const C: usize, const LEVELS: usize, const POWERS: usize> Storage<C, LEVELS, POWERS> {
    pub const ROWS: u64 = 4 << LEVELS;

    #[inline(always)]
    pub fn new() -> Self {
        const { assert!(C > 0, "a hash needs at least one stream") };
        const { assert!(POWERS == powers_for(Self::ROWS - 1)) };
        Self {
            staging: Staging::EMPTY,
            pending: [[[0; 3]; C]; LEVELS],
            powers: [[0; 3]; POWERS],
        }
    }

    pub fn wipe(&mut self) {
        self.staging.bytes_mut().zeroize();
        self.pending.zeroize();
        self.powers.zeroize();
    }

    #[inline(always)]
    fn lend<B: Backend, R>(backend: B, work: impl FnOnce(Workspace<'_, C>) -> R) -> R {
        backend.enter(
            #[inline(always)]
            || {
                let mut storage = Self::new();
                let Self {
                    staging,
                    pending,
                    powers,
                } = &mut storage;
                let result = Workspace {
                    staging,
                    pending,
                    powers,
                }
                .run(backend, work);
                if C > 4 {
                    // It can outgrow the fixed depth that the scalar back ends wipe.
                    storage.wipe();
                }
                result
            },
        )
    }
}

type Small<const C: usize> = Storage<C, 3, 7>;
type Medium<const C: usize> = Storage<C, 9, 13>;
type Large<const C: usize> = Storage<C, 32, 36>;

/// [`with_workspace`] serves trees of fewer rows than this.
pub const WORKSPACE_ROWS: u64 = Large::<1>::ROWS;

/// An empty [`Storage`] of any size.
pub struct Workspace<'a, const C: usize> {
    pub staging: &'a mut Staging<C>,
    pub pending: &'a mut [Level<C>],
    pub powers: &'a mut [Packed],
}

impl<'a, const C: usize> Workspace<'a, C> {
    /// A frame of its own lets every size of storage share one copy of `work`.
    #[inline(always)]
    fn run<B: Backend, R>(self, backend: B, work: impl FnOnce(Self) -> R) -> R {
        backend.frame(
            #[inline(always)]
            || work(self),
        )
    }

    /// Starts a hash of `length` bytes, and computes just the key powers that those need.
    #[inline(always)]
    pub fn start<B: Backend, P: Prime>(
        self,
        backend: B,
        key: &[u8; 16],
        length: u64,
    ) -> Stream<'a, P, C> {
        let powers = &mut self.powers[..powers_for(row_count::<P, C>(length))];
        key_powers::<B, P>(backend, key, powers);
        Stream::resume(powers, self.pending, self.staging, 0)
    }
}

/// Enters the back end and runs `work` with memory for `rows` rows.
#[inline(always)]
pub fn with_workspace<B: Backend, const C: usize, R>(
    backend: B,
    rows: u64,
    work: impl FnOnce(Workspace<'_, C>) -> R,
) -> R {
    debug_assert!(rows < WORKSPACE_ROWS);
    if rows < Small::<C>::ROWS {
        Small::lend(backend, work)
    } else if rows < Medium::<C>::ROWS {
        Medium::lend(backend, work)
    } else {
        Large::lend(backend, work)
    }
}
