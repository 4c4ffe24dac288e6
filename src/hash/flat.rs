//! 4-decBRWHash1305 of a string under 8 KiB that is all at hand, with little to set up or wait for.
//!
//! Unlike in [`Tree`](super::tree::Tree), a subtree waits at its level before it is raised. That
//! happens when a sum takes it in, which has to fetch the raising row again, but then the products of
//! a group do not wait for each other, and share one reduction.

use super::finish::{last_step, merge_pairs};
use super::shape::{GROUP_ROWS, Groups, levels_for, powers_for, raising_power, row_count};
use super::subtree::brw_up_to_3;
use crate::backend::Backend;
use crate::field::lanes::{Lanes, MAX_PRODUCTS, TreeLanes, ZERO};
use crate::field::modulus::{self, P1305, Residue, residue};

const STREAMS: usize = 4;
pub const ROW_BYTES: usize = 16 * STREAMS;
/// The most that any back end sends here.
pub const MOST_ROWS: usize = 127;
const POWERS: usize = powers_for(MOST_ROWS as u64);
const LEVELS: usize = levels_for(MOST_ROWS as u64);

pub type Row = [u8; ROW_BYTES];

/// A string whose rows may lie apart.
pub trait Scattered {
    /// In bytes: at most `MOST_ROWS` rows.
    fn length(&self) -> usize;
    /// Past the end there are zeros.
    fn row(&self, index: usize) -> &Row;
}

#[inline(always)]
pub fn digest<B: Backend>(backend: B, tau: &Residue, string: &impl Scattered) -> u128 {
    let scalar = backend.scalar_field::<P1305>();
    let lanes = backend.tree_field::<P1305>();
    debug_assert!(B::TreeField::<P1305>::WIDTH == STREAMS);
    debug_assert!(string.length() <= MOST_ROWS * ROW_BYTES);
    let length = string.length().min(MOST_ROWS * ROW_BYTES) as u64;
    let rows = row_count::<P1305, STREAMS>(length) as usize;

    let tau = scalar.splat(tau);
    let tau_squared = scalar.square(tau);
    let mut powers = [ZERO; POWERS];
    powers[0] = lanes.convert(&scalar.first(tau));
    powers[1] = lanes.convert(&scalar.first(tau_squared));
    let mut gamma = tau_squared;
    let mut known = 2;

    let mut pending = [[ZERO; STREAMS]; LEVELS];
    let mut groups = Groups(0);
    let streams = loop {
        // One squaring a turn stays ahead of the levels, and runs beside the vectors.
        if known < powers_for(rows as u64) {
            gamma = scalar.square(gamma);
            powers[known] = lanes.convert(&scalar.first(gamma));
            known += 1;
        }
        let first_row = groups.rows();
        let rows_left = rows - first_row;
        let is_last = rows_left < GROUP_ROWS;
        let mut sum = brw_up_to_3(
            lanes,
            &powers,
            rows_left,
            #[inline(always)]
            |row| string.row(first_row + row),
        );
        let left_waiting = if is_last {
            Groups(0)
        } else {
            groups.untouched_by_next()
        };
        let mut earlier = groups;
        let mut products = 1;
        while earlier != left_waiting {
            if products == MAX_PRODUCTS {
                sum = lanes.start_sum(lanes.reduce(sum));
                products = 0;
            }
            products += 1;
            let level = earlier.lowest_level();
            let raising_row = string.row(earlier.rows() - 1);
            let factor = lanes.load_plus(&powers[raising_power(level)], raising_row);
            sum = lanes.mul_add(lanes.unpack(&pending[level]), factor, sum);
            earlier = earlier.without_lowest_level();
        }
        let subtree = lanes.reduce(sum);
        if is_last {
            break subtree;
        }
        lanes.pack(subtree, &mut pending[groups.level_for(1)]);
        groups = groups.plus(1);
    };

    let q = merge_pairs(lanes, scalar, streams, gamma);
    let bits = residue(8 * u128::from(length));
    modulus::digest::<P1305>(last_step(
        scalar,
        q,
        #[inline(always)]
        |index| [tau, tau_squared][index],
        &bits,
    ))
}
