//! decBRWHash and BRWHash.

use core::marker::PhantomData;

use zeroize::Zeroize;

use super::{MAX_LENGTH, PreparedKey, Prime, dispatch, extended};
use crate::Error;
use crate::backend::{Backend, Selected, Tiny};
use crate::field::lanes::{Lanes, MAX_ADDENDS, Packed, TreeLanes};
use crate::field::modulus::P1305;
use crate::hash::finish;
use crate::hash::flat;
use crate::hash::group::GroupHash;
use crate::hash::hasher::{Hasher, Staging};
use crate::hash::padded::Padded;
use crate::hash::powers::{key_element, key_powers, square_along};
use crate::hash::shape::{GROUP_ROWS, Groups, Level, levels_for, powers_for, row_count};
use crate::hash::tree::Tree;
use crate::hash::workspace::{self, Workspace, with_workspace};
use crate::wipe::run_and_wipe;

/// Enough for the longest message, in the narrowest rows.
pub(super) const POWERS: usize = powers_for(MAX_LENGTH.div_ceil(15));
const LEVELS: usize = levels_for(MAX_LENGTH.div_ceil(15));
const _: () = assert!((LEVELS as u64) < MAX_ADDENDS);

/// Evaluates `$body` in wiped frames, on vector lanes only for the four streams that fill them.
macro_rules! with_lanes {
    ($selected:expr, |$frames:pat_param, $lanes:ident| $body:expr) => {
        dispatch!($selected, backend => run_and_wipe(
            backend,
            #[inline(always)]
            |$frames| if const { C == 4 } {
                let $lanes = backend.tree_field::<P>();
                $body
            } else {
                let $lanes = backend.scalar_field::<P>();
                $body
            },
        ))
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

    /// The digest of `data`, taking the key's prepared powers wherever that is quicker.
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
        let last = self.known_powers - 1;
        with_lanes!(self.selected, |frames, lanes| {
            let power = lanes.restore(&self.powers[last]);
            square_along(lanes, power, &mut self.powers[last..needed]);
            let staging = &mut self.staging;
            Hasher::resume(lanes, &self.powers, &mut self.pending, staging, self.length)
                .update(frames, data);
        });
        self.length = length;
        self.known_powers = needed;
        Ok(())
    }

    /// The digest of the bytes so far.
    #[must_use]
    pub fn digest(&self) -> [u8; 16] {
        // Before any update τ² is still unset, but all that it multiplies is zero.
        let groups = Groups(self.length / (GROUP_ROWS * C * P::BLOCK) as u64);
        let powers = &self.powers[..powers_for(row_count::<P, C>(self.length))];
        let rest = self.staging.bytes();
        with_lanes!(self.selected, |frames, lanes| {
            let tree = Tree::new(lanes, powers);
            finish::digest(frames, tree, &self.pending, groups, rest, self.length)
        })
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
            pending: [[Packed::default(); C]; LEVELS],
            powers: [Packed::default(); POWERS],
            known_powers: 1,
            length: 0,
            overflowed: false,
            selected,
            prime: PhantomData,
        }
    }

    #[inline(always)]
    fn set_key(&mut self, key: KeyForm<'_, P>) {
        with_lanes!(self.selected, |frames, lanes| match key {
            KeyForm::Bytes(key) => key_powers(frames.cpu, lanes, key, &mut self.powers[..1]),
            KeyForm::Prepared(key) => {
                self.powers.copy_from_slice(key.squares(lanes));
                self.known_powers = POWERS;
            }
        });
    }

    #[inline]
    pub(crate) fn hash_on(selected: Selected, key: KeyForm<'_, P>, data: &[u8]) -> [u8; 16] {
        if !workspace::fits(row_count::<P, C>(data.len() as u64), C) {
            return Self::hash_in_hasher(selected, key, data);
        }
        dispatch!(selected, backend => Self::hash_in_scratch(backend, key, data)).to_le_bytes()
    }

    #[inline(always)]
    fn hash_in_scratch<B: Backend>(backend: B, key: KeyForm<'_, P>, data: &[u8]) -> u128 {
        let scalar = backend.scalar_field::<P>();
        let streams = backend.tree_field::<P>();
        let rows = row_count::<P, C>(data.len() as u64);
        let packet_rows = GROUP_ROWS as u64..=B::PLAN.packet_rows as u64;
        if const { B::PLAN.has_packets() && P::BLOCK == 16 && C == 4 }
            && packet_rows.contains(&rows)
        {
            Self::hash_packet(backend, key, data)
        } else if rows <= GROUP_ROWS as u64 {
            if const { C != 4 || matches!(B::PLAN.tiny, Tiny::ScalarUnderAGroup) } {
                Self::hash_group(backend, scalar, key, data)
            } else {
                Self::hash_group(backend, streams, key, data)
            }
        } else if const { C != 4 } {
            Self::hash_tree(backend, scalar, key, data)
        } else {
            Self::hash_tree(backend, streams, key, data)
        }
    }

    #[inline(always)]
    fn hash_group<B: Backend>(
        backend: B,
        lanes: impl TreeLanes,
        key: KeyForm<'_, P>,
        data: &[u8],
    ) -> u128 {
        run_and_wipe(
            backend,
            #[inline(always)]
            move |frames| {
                let mut hash = GroupHash::<C>::new();
                hash.write(backend, 0, data);
                match key {
                    KeyForm::Bytes(key) => hash.digest::<B, P>(frames, key, data.len()),
                    KeyForm::Prepared(key) => {
                        hash.digest_with_powers(frames, lanes, key.squares(lanes), data.len())
                    }
                }
            },
        )
    }

    /// With the AEAD's code, so only for its hash. Of a prepared key it takes just τ, as the
    /// squarings run beside the vectors.
    #[inline(always)]
    fn hash_packet<B: Backend>(backend: B, key: KeyForm<'_, P>, data: &[u8]) -> u128 {
        run_and_wipe(
            backend,
            #[inline(always)]
            move |_| {
                let scalar = backend.scalar_field::<P1305>();
                let tau = match key {
                    KeyForm::Bytes(key) => key_element::<P1305>(key),
                    KeyForm::Prepared(key) => scalar.first(scalar.restore(&key.squares(scalar)[0])),
                };
                flat::FlatHash::digest(
                    &mut flat::Small::new(backend, &tau),
                    backend,
                    &Padded::new(backend, data),
                )
            },
        )
    }

    #[inline(always)]
    fn hash_tree(
        backend: impl Backend,
        lanes: impl TreeLanes,
        key: KeyForm<'_, P>,
        data: &[u8],
    ) -> u128 {
        let mut digest = 0;
        with_workspace(
            backend,
            row_count::<P, C>(data.len() as u64),
            #[inline(always)]
            |frames, workspace: Workspace<'_, C>| {
                let staging = &mut Staging::new();
                let mut hasher = match key {
                    KeyForm::Bytes(key) => workspace.start(backend, lanes, key, staging),
                    KeyForm::Prepared(key) => {
                        workspace.start_with_powers(lanes, key.squares(lanes), staging)
                    }
                };
                hasher.update(frames, data);
                digest = hasher.digest(frames);
            },
        );
        digest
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
