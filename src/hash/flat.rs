//! 4-decBRWHash1305 of a string of some KiB that is all at hand, with little to set up or wait for.
//!
//! Unlike in [`Tree`](super::tree::Tree), a subtree waits at its level before it is raised. That
//! happens when a sum takes it in, which has to fetch the raising row again, but then the products of
//! a group do not wait for each other, and share one reduction.

use core::iter::zip;

use super::finish::{last_step, merge_pairs};
use super::octets::LentTree;
use super::shape::{GROUP_ROWS, Groups, Level, levels_for, powers_for, raising_power, row_count};
use super::subtree::brw_up_to_3;
use crate::backend::Backend;
use crate::field::lanes::{Lanes, MAX_PRODUCTS, Packed, TreeLanes, ZERO};
use crate::field::modulus::{self, P1305, Residue, residue};
use crate::field::octet::OctetField;

const STREAMS: usize = 4;
pub const ROW_BYTES: usize = 16 * STREAMS;
/// The most that a [`Small`] takes, and that any back end sends here unstitched.
pub const SMALL_ROWS: usize = 127;
/// The most that a [`Large`] takes.
pub const LARGE_ROWS: usize = 511;
const POWERS: usize = powers_for(LARGE_ROWS as u64);

/// Every level is zeroed and then wiped, used or not, which a short message feels.
pub type Small = FlatHash<[Level<STREAMS>; levels_for(SMALL_ROWS as u64)]>;
pub type Large = FlatHash<[Level<STREAMS>; levels_for(LARGE_ROWS as u64)]>;

pub type Row = [u8; ROW_BYTES];

/// A string whose rows may lie apart.
pub trait Scattered {
    /// In bytes: no more rows than the hash takes.
    fn length(&self) -> usize;
    /// Past the end there are zeros.
    fn row(&self, index: usize) -> &Row;
}

/// What a hash keeps while it goes through its string.
pub struct FlatHash<Levels: ?Sized = [Level<STREAMS>]> {
    /// τ and τ².
    low_powers: [Residue; 2],
    /// The last of the known powers.
    top_power: Residue,
    powers: [Packed; POWERS],
    known_powers: usize,
    /// The groups that were hashed while the tree was lent. Their subtrees are raised already.
    raised: Groups,
    pending: Levels,
}

impl<const LEVELS: usize> FlatHash<[Level<STREAMS>; LEVELS]> {
    #[inline(always)]
    pub fn new(backend: impl Backend, tau: &Residue) -> Self {
        let scalar = backend.scalar_field::<P1305>();
        let lanes = backend.tree_field::<P1305>();
        let tau_squared = scalar.first(scalar.square(scalar.splat(tau)));
        let mut hash = Self {
            low_powers: [*tau, tau_squared],
            top_power: tau_squared,
            powers: [ZERO; POWERS],
            known_powers: 2,
            pending: [[ZERO; STREAMS]; LEVELS],
            raised: Groups(0),
        };
        hash.powers[0] = lanes.convert(tau);
        hash.powers[1] = lanes.convert(&tau_squared);
        hash
    }
}

/// One copy of this code serves both sizes.
impl FlatHash {
    /// Lends the empty tree of a string of `rows` rows to `grow`, which returns the groups that it
    /// then holds.
    #[inline(always)]
    pub fn lend(
        &mut self,
        backend: impl Backend,
        rows: u64,
        grow: impl FnOnce(LentTree<'_>) -> Groups,
    ) {
        let mut residues = [[0; 3]; POWERS];
        residues[..2].copy_from_slice(&self.low_powers);
        self.raised = grow(LentTree {
            powers: &mut residues[..powers_for(rows)],
            known_powers: &mut self.known_powers,
            pending: &mut self.pending,
            groups: Groups(0),
        });
        let known = &residues[..self.known_powers];
        for (power, residue) in zip(&mut self.powers[2..], &known[2..]) {
            *power = backend.tree_field::<P1305>().convert(residue);
        }
        self.top_power = known[known.len() - 1];
    }

    /// Uses the hash up.
    #[inline(always)]
    pub fn digest<B: Backend>(&mut self, backend: B, string: &impl Scattered) -> u128 {
        let scalar = backend.scalar_field::<P1305>();
        let lanes = backend.tree_field::<P1305>();
        debug_assert!(B::TreeField::<P1305>::WIDTH == STREAMS);
        let length = string.length().min(LARGE_ROWS * ROW_BYTES) as u64;
        let rows = row_count::<P1305, STREAMS>(length) as usize;
        debug_assert!(
            levels_for(rows as u64) <= self.pending.len() && length == string.length() as u64
        );

        let mut gamma = scalar.splat(&self.top_power);
        let mut known_powers = self.known_powers;
        let mut groups = self.raised;
        let streams = loop {
            let first_row = groups.rows();
            let rows_left = rows - first_row;
            let is_last = rows_left < GROUP_ROWS;
            // One squaring a group stays ahead of the levels, and runs beside the vectors.
            if known_powers < powers_for(rows as u64) {
                gamma = scalar.square(gamma);
                self.powers[known_powers] = lanes.convert(&scalar.first(gamma));
                known_powers += 1;
            }
            let sum = brw_up_to_3(
                lanes,
                &self.powers,
                rows_left,
                #[inline(always)]
                |row| string.row(first_row + row),
            );
            let left_waiting = if is_last {
                Groups(0)
            } else {
                groups.untouched_by_next()
            };
            let subtree = self.take_in(backend, sum, groups, left_waiting, string);
            if is_last {
                break subtree;
            }
            lanes.pack(subtree, &mut self.pending[groups.level_for(1)]);
            groups = groups.plus(1);
        };

        let q = merge_pairs(lanes, scalar, streams, gamma);
        let bits = residue(8 * u128::from(length));
        modulus::digest::<P1305>(last_step(
            scalar,
            q,
            #[inline(always)]
            |index| scalar.splat(&self.low_powers[index]),
            &bits,
        ))
    }

    /// Adds the subtrees of `earlier`, down to those `left_waiting`, to a `sum` of one product.
    #[inline(always)]
    fn take_in<B: Backend>(
        &self,
        backend: B,
        mut sum: <B::TreeField<P1305> as Lanes>::Sum,
        mut earlier: Groups,
        left_waiting: Groups,
        string: &impl Scattered,
    ) -> <B::TreeField<P1305> as Lanes>::Element {
        let lanes = backend.tree_field::<P1305>();
        let mut products = 1;
        while earlier != left_waiting {
            let level = earlier.lowest_level();
            if const { B::OctetField::EXISTS } && earlier <= self.raised {
                lanes.accumulate_packed(&mut sum, &self.pending[level]);
            } else {
                if products == MAX_PRODUCTS {
                    sum = lanes.start_sum(lanes.reduce(sum));
                    products = 0;
                }
                products += 1;
                let raising_row = string.row(earlier.rows() - 1);
                let factor = lanes.load_plus(&self.powers[raising_power(level)], raising_row);
                sum = lanes.mul_add(lanes.unpack(&self.pending[level]), factor, sum);
            }
            earlier = earlier.without_lowest_level();
        }
        lanes.reduce(sum)
    }
}
