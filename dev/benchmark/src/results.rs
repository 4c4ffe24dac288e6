//! Races AEADs at several sizes, both ways, and compares their times.

use std::time::Duration;

use crate::contender::{Contender, DIRECTIONS, Direction};
use crate::table::{print_header, print_row, size_labels, speed_label};
use crate::timing::{Buffer, race};

/// What surrounds a message.
#[derive(Clone, Copy)]
pub struct Shape {
    pub aad_bytes: usize,
    pub offset: usize,
}

pub const USUAL: Shape = Shape {
    aad_bytes: 13,
    offset: 0,
};

impl Shape {
    /// Half a page away from the message, so that the two do not compete for cache sets.
    pub fn aad(self) -> Buffer {
        Buffer::new(self.aad_bytes, 2048 + self.offset)
    }
}

pub struct Results<'a> {
    pub contenders: &'a [Contender],
    pub sizes: &'a [usize],
    /// By size, then direction, then contender.
    nanoseconds: Vec<[Vec<f64>; 2]>,
}

impl<'a> Results<'a> {
    pub fn measure(
        contenders: &'a [Contender],
        shape: Shape,
        sizes: &'a [usize],
        duration: Duration,
    ) -> Self {
        let mut aad = shape.aad();
        let aad = &*aad.bytes();
        let measure_size = |&size| {
            let mut buffer = Buffer::new(size, shape.offset);
            DIRECTIONS.map(|direction| {
                let mut jobs: Vec<_> = contenders
                    .iter()
                    .map(|contender| contender.checked_job(direction, aad, buffer.bytes()))
                    .collect();
                race(&mut jobs, buffer.bytes(), duration)
            })
        };
        let nanoseconds = sizes.iter().map(measure_size).collect();
        Self {
            contenders,
            sizes,
            nanoseconds,
        }
    }

    pub fn find(&self, name: &str, nonce_bytes: usize) -> Option<&Contender> {
        let mut contenders = self.contenders.iter();
        contenders.find(|contender| contender.is(name, nonce_bytes))
    }

    /// At each size, the least time among the contenders that `chosen` accepts.
    fn fastest(&self, direction: Direction, chosen: impl Fn(&Contender) -> bool) -> Vec<f64> {
        let least = |ways: &[Vec<f64>; 2]| {
            let entries = self.contenders.iter().zip(&ways[direction as usize]);
            let times = entries
                .filter(|(contender, _)| chosen(contender))
                .map(|(_, &time)| time);
            times.reduce(f64::min).expect("no such contender")
        };
        self.nanoseconds.iter().map(least).collect()
    }

    /// At each size, how many times as fast as `theirs` the contender `ours` is.
    pub fn lead(
        &self,
        direction: Direction,
        ours: &str,
        nonce_bytes: usize,
        theirs: &str,
    ) -> Vec<f64> {
        self.lead_over(direction, ours, nonce_bytes, |other| {
            other.is(theirs, nonce_bytes)
        })
    }

    pub fn lead_over_peers(
        &self,
        direction: Direction,
        ours: &str,
        nonce_bytes: usize,
    ) -> Vec<f64> {
        self.lead_over(direction, ours, nonce_bytes, |other| {
            other.is_peer(nonce_bytes)
        })
    }

    fn lead_over(
        &self,
        direction: Direction,
        ours: &str,
        nonce_bytes: usize,
        rivals: impl Fn(&Contender) -> bool,
    ) -> Vec<f64> {
        let ours = self.fastest(direction, |contender| contender.is(ours, nonce_bytes));
        let pairs = ours.iter().zip(self.fastest(direction, rivals));
        pairs.map(|(ours, theirs)| theirs / ours).collect()
    }

    pub fn times_of(&self, direction: Direction, contender: &Contender) -> Vec<f64> {
        self.fastest(direction, |other| std::ptr::eq(other, contender))
    }

    pub fn speed_labels(&self, direction: Direction, contender: &Contender) -> Vec<String> {
        let cells = self.sizes.iter().zip(self.times_of(direction, contender));
        cells.map(|(&size, time)| speed_label(size, time)).collect()
    }

    pub fn print_every_time(&self) {
        for direction in DIRECTIONS {
            print_header(direction.name(), size_labels(self.sizes));
            for contender in self.contenders {
                print_row(&contender.label(), self.speed_labels(direction, contender));
            }
        }
    }
}

pub fn lowest(ratios: &[f64]) -> f64 {
    ratios.iter().copied().fold(f64::INFINITY, f64::min)
}
