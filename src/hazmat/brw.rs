//! decBRWHash and BRWHash.

use core::marker::PhantomData;

use zeroize::Zeroize;

use super::{MAX_LENGTH, PreparedKey, extended};
use crate::Error;
use crate::backend::field::Prime;
use crate::backend::lanes::{Lanes, MAX_ADDENDS, Packed};
use crate::backend::one_lane::OneLane;
use crate::backend::{Backend, Selected, dispatch};
use crate::hash::finish;
use crate::hash::group::GroupHash;
use crate::hash::powers::{key_powers, square_along};
use crate::hash::stream::{Staging, Stream};
use crate::hash::tree::{Level, levels_for, powers_for, row_count};
use crate::hash::workspace::{self, Workspace, with_workspace};

/// Enough for the longest message, in the narrowest rows.
pub(super) const POWERS: usize = powers_for(MAX_LENGTH.div_ceil(15));
const LEVELS: usize = levels_for(MAX_LENGTH.div_ceil(15));
const _: () = assert!((LEVELS as u64) < MAX_ADDENDS);

/// As `dispatch!`, but on vector lanes only for the four streams that fill them.
macro_rules! dispatch_streams {
    ($streams:ident, $selected:expr, $backend:ident => $body:expr) => {
        dispatch!($selected, $backend => if const { $streams == 4 } {
            $body
        } else {
            let $backend = OneLane($backend);
            $body
        })
    };
}

/// decBRWHash over the prime `P`, with `C` streams. [Not a MAC](super#these-are-not-macs).
///
/// It is tuned for four streams. Any other number from 1 up is correct, and runs without
/// vectors. A hasher's size is fixed, at about 1.5 KiB times `C + 1`.
#[derive(Clone)]
pub struct DecBrwHash<P: Prime, const C: usize> {
    staging: Staging<C>,
    pending: [Level<C>; LEVELS],
    powers: [Packed; POWERS],
    known_powers: usize,
    pub(crate) length: u64,
    pub(super) overflowed: bool,
    selected: Selected,
    prime: PhantomData<P>,
}

/// A key as it is given, or with its powers.
#[derive(Clone, Copy)]
pub(crate) enum KeyForm<'a, P: Prime> {
    Bytes(&'a [u8; 16]),
    Prepared(&'a PreparedKey<P>),
}

impl<P: Prime, const C: usize> DecBrwHash<P, C> {
    /// The digest of `data`, computing just the key powers that it needs.
    #[must_use]
    pub fn hash(key: &[u8; 16], data: &[u8]) -> [u8; 16] {
        Self::hash_on(Selected::best(), KeyForm::Bytes(key), data)
    }

    /// The digest of `data`, with no key powers left to compute.
    #[must_use]
    pub fn hash_prepared(key: &PreparedKey<P>, data: &[u8]) -> [u8; 16] {
        Self::hash_on(key.selected, KeyForm::Prepared(key), data)
    }

    /// Starts an incremental hash.
    #[must_use]
    pub fn with_key(key: &[u8; 16]) -> Self {
        Self::start(Selected::best(), KeyForm::Bytes(key))
    }

    /// Starts an incremental hash from a copy of the prepared powers.
    #[must_use]
    pub fn with_prepared_key(key: &PreparedKey<P>) -> Self {
        Self::start(key.selected, KeyForm::Prepared(key))
    }

    /// Appends bytes. How a message is cut makes no difference to its digest.
    ///
    /// # Errors
    ///
    /// If the total would pass [`MAX_LENGTH`]. The hasher is then as it was.
    pub fn update_bytes(&mut self, data: &[u8]) -> Result<(), Error> {
        let length = extended(self.length, data)?;
        let needed = powers_for(row_count::<P, C>(length)).max(self.known_powers);
        let (staging, pending, powers) = (&mut self.staging, &mut self.pending, &mut self.powers);
        dispatch_streams!(C, self.selected, backend => backend.enter(
            #[inline(always)]
            || {
                let (lanes, last) = (backend.streams::<P>(), self.known_powers - 1);
                square_along(lanes, lanes.restore(&powers[last]), &mut powers[last..needed]);
                Stream::<P, C>::resume(powers, pending, staging, self.length).update(backend, data);
            },
        ));
        (self.length, self.known_powers) = (length, needed);
        Ok(())
    }

    /// The digest of the bytes so far.
    #[must_use]
    pub fn digest(&self) -> [u8; 16] {
        // Before any update τ² is still unset, but all that it multiplies is zero.
        let (staging, pending, powers) = (&self.staging, &self.pending, &self.powers);
        dispatch_streams!(C, self.selected, backend => backend.enter(
            #[inline(always)]
            || finish::digest::<_, P, C>(backend, powers, pending, staging.bytes(), self.length),
        ))
        .to_le_bytes()
    }

    #[inline(always)]
    pub(crate) fn start(selected: Selected, key: KeyForm<'_, P>) -> Self {
        let mut hasher = Self::without_key(selected);
        hasher.set_key(key);
        hasher
    }

    #[inline(always)]
    fn without_key(selected: Selected) -> Self {
        Self {
            staging: Staging::new(),
            pending: [[[0; 3]; C]; LEVELS],
            powers: [[0; 3]; POWERS],
            known_powers: 1,
            length: 0,
            overflowed: false,
            selected,
            prime: PhantomData,
        }
    }

    #[inline(always)]
    fn set_key(&mut self, key: KeyForm<'_, P>) {
        let (selected, powers) = (self.selected, &mut self.powers);
        match key {
            KeyForm::Bytes(key) => dispatch_streams!(C, selected, backend => backend.enter(
                #[inline(always)]
                || key_powers::<_, P>(backend, key, &mut powers[..1]),
            )),
            KeyForm::Prepared(key) => {
                powers.copy_from_slice(key.squares::<C>());
                self.known_powers = POWERS;
            }
        }
    }

    #[inline]
    pub(crate) fn hash_on(selected: Selected, key: KeyForm<'_, P>, data: &[u8]) -> [u8; 16] {
        let rows = row_count::<P, C>(data.len() as u64);
        if !workspace::fits(rows, C) {
            return Self::hash_in_hasher(selected, key, data);
        }
        dispatch_streams!(C, selected, backend => if data.len() < GroupHash::<P, C>::LIMIT {
            backend.enter(
                #[inline(always)]
                move || Self::hash_group(backend, key, data),
            )
        } else {
            with_workspace(
                backend,
                rows,
                0,
                #[inline(always)]
                move |workspace, _| Self::hash_tree(backend, workspace, key, data),
            )
        })
        .to_le_bytes()
    }

    #[inline(always)]
    fn hash_group<B: Backend>(backend: B, key: KeyForm<'_, P>, data: &[u8]) -> u128 {
        let mut hash = GroupHash::<P, C>::new();
        hash.write(backend, 0, data);
        match key {
            KeyForm::Bytes(key) => hash.digest(backend, key, data.len()),
            KeyForm::Prepared(key) => {
                hash.digest_with_powers(backend, key.squares::<C>(), data.len())
            }
        }
    }

    #[inline(always)]
    fn hash_tree<B: Backend>(
        backend: B,
        workspace: Workspace<'_, C>,
        key: KeyForm<'_, P>,
        data: &[u8],
    ) -> u128 {
        let mut stream: Stream<'_, P, C> = match key {
            KeyForm::Bytes(key) => workspace.start(backend, key),
            KeyForm::Prepared(key) => workspace.start_with_powers(key.squares::<C>()),
        };
        stream.update(backend, data);
        stream.digest(backend)
    }

    /// For more streams or more levels than scratch memory holds.
    #[inline(never)]
    pub(crate) fn hash_in_hasher(selected: Selected, key: KeyForm<'_, P>, data: &[u8]) -> [u8; 16] {
        // Keyed where it lies, as a move could leave a copy.
        let mut hasher = Self::without_key(selected);
        hasher.set_key(key);
        let within_limit = hasher.update_bytes(data).is_ok();
        debug_assert!(within_limit);
        hasher.digest()
    }
}

impl<P: Prime, const C: usize> Drop for DecBrwHash<P, C> {
    fn drop(&mut self) {
        self.staging.bytes_mut().zeroize();
        self.pending.zeroize();
        self.powers.zeroize();
    }
}
