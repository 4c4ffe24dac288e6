//! Grows a tree by *octets* of eight rows in general registers, while the vectors make keystream.
//!
//! An octet takes four *turns*, one for each stream. The tree is borrowed from vector lanes and goes
//! back to them, so its levels change their form on the way in and on the way out.

use super::flat::{ROW_BYTES, Row};
use super::shape::{GROUP_ROWS, Groups, Level, raising_power};
use crate::backend::Backend;
use crate::field::lanes::{Lanes, TreeLanes, ZERO};
use crate::field::modulus::{Modulus, P1305, Residue};
use crate::field::octet::{OctetField, Operands, STEPS};
use crate::keystream::stitch::ScalarWork;

pub const STREAMS: usize = 4;
const OCTET_GROUPS: usize = 2;
pub const OCTET_BYTES: usize = OCTET_GROUPS * GROUP_ROWS * ROW_BYTES;

/// A tree in a back end's `TreeField` that holds whole octets, all of them raised.
pub struct LentTree<'a> {
    /// Places for as many of τ, τ², τ⁴, … as the whole message needs. The borrower may fill in more.
    pub powers: &'a mut [Residue],
    pub known_powers: &'a mut usize,
    pub pending: &'a mut [Level<STREAMS>],
    pub groups: Groups,
}

pub struct OctetTree<'a, B> {
    backend: B,
    tree: LentTree<'a>,
    /// The turns that the present octet has had, or been promised.
    turns: usize,
    spare: [u64; 5],
}

impl<'a, B: Backend> OctetTree<'a, B> {
    #[inline(always)]
    pub fn borrow(backend: B, tree: LentTree<'a>) -> Self {
        debug_assert!(tree.groups.0.is_multiple_of(OCTET_GROUPS as u64));
        let lanes = backend.tree_field::<P1305>();
        for level in tree.groups.levels() {
            let level = &mut tree.pending[level];
            // `first` takes only what `reduce` leaves.
            let mut element = lanes.reduce(lanes.start_sum(lanes.unpack(level)));
            // Each exchange brings another stream to lane 0.
            for (stream, bit) in [(0, 0), (1, 1), (3, 0), (2, 1)] {
                level[stream] = B::OctetField::loosen(&lanes.first(element));
                element = lanes.exchange(element, bit);
            }
        }
        Self {
            backend,
            tree,
            turns: 0,
            spare: [0; 5],
        }
    }

    /// Returns the groups that the tree now holds. The last octet must have had all its turns.
    #[inline(always)]
    pub fn give_back(self) -> Groups {
        debug_assert!(self.turns == 0);
        let lanes = self.backend.bare_tree_field::<P1305>();
        for level in self.tree.groups.levels() {
            let level = &mut self.tree.pending[level];
            lanes.pack(B::OctetField::tighten(lanes, level), level);
        }
        self.tree.groups
    }

    /// Whether the next `count` turns are an octet's last.
    #[inline(always)]
    pub fn finishes_octet(&self, count: usize) -> bool {
        self.turns + count == STREAMS
    }

    /// The next `count` turns on an octet, which the caller must run. `count` divides 4.
    #[inline(always)]
    pub fn take_turns<'t>(
        &'t mut self,
        count: usize,
        first_row: &'t Row,
        other_rows: &'t [u8; OCTET_BYTES - ROW_BYTES],
    ) -> Turns<'t, B> {
        let level = self.tree.groups.level_for(OCTET_GROUPS);
        let stream = self.turns;
        if stream == 0 {
            self.square_up_to(raising_power(level));
            self.gather_below(level);
        }
        self.turns = (stream + count) % STREAMS;
        if self.turns == 0 {
            self.tree.groups = self.tree.groups.plus(OCTET_GROUPS);
        }
        let powers = &*self.tree.powers;
        Turns {
            backend: self.backend,
            field: Default::default(),
            powers: [
                powers[0],
                powers[1],
                powers[2],
                powers[raising_power(level)],
            ],
            first_row,
            other_rows,
            level: &mut self.tree.pending[level],
            stream,
            spare: &mut self.spare,
        }
    }

    /// Computes the powers up to `index`, or else the next: one squaring an octet hides in its shadow.
    #[inline(always)]
    fn square_up_to(&mut self, index: usize) {
        let scalar = self.backend.scalar_field::<P1305>();
        let known = *self.tree.known_powers;
        if known < self.tree.powers.len() {
            let mut power = scalar.splat(&self.tree.powers[known - 1]);
            for place in &mut self.tree.powers[known..=index.max(known)] {
                power = scalar.square(power);
                *place = scalar.first(power);
                *self.tree.known_powers += 1;
            }
        }
    }

    /// Adds up at `level` all that an octet takes in, so that its turns need no branch.
    #[inline(always)]
    fn gather_below(&mut self, level: usize) {
        // Level 0 is for a lone group, which no tree of octets has.
        let (taken, above) = self.tree.pending[1..].split_at_mut(level - 1);
        let sums = &mut above[0];
        let Some((first, others)) = taken.split_first() else {
            *sums = [ZERO; STREAMS];
            return;
        };
        *sums = *first;
        for other in others {
            for stream in 0..STREAMS {
                sums[stream] = B::OctetField::add(&sums[stream], &other[stream]);
            }
        }
    }
}

pub struct Turns<'a, B: Backend> {
    backend: B,
    field: B::OctetField,
    /// τ, τ², τ⁴, and the power that raises this octet.
    powers: [Residue; 4],
    first_row: &'a Row,
    other_rows: &'a [u8; OCTET_BYTES - ROW_BYTES],
    /// A turn replaces what its stream takes in by the raised octet.
    level: &'a mut Level<STREAMS>,
    stream: usize,
    spare: &'a mut [u64; 5],
}

impl<B: Backend> ScalarWork for Turns<'_, B> {
    #[inline(always)]
    fn step<const STEP: usize>(&mut self) {
        let stream = self.stream % STREAMS;
        let operands = Operands {
            powers: &self.powers,
            first_row: &self.first_row[stream * P1305::BLOCK..],
            other_rows: &self.other_rows[stream * P1305::BLOCK..],
            waiting: &self.level[stream],
            spare: self.spare,
        };
        self.field.step::<STEP>(self.backend, operands);
        if const { STEP == STEPS - 1 } {
            self.level[stream] = self.field.result();
            self.stream += 1;
        }
    }
}
