//! Races AEADs at several sizes, both ways, and compares their times.

use std::time::Duration;

use crate::contender::{Contender, DIRECTIONS};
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

/// A figure for sealing, and one for opening.
pub type BothWays = [f64; 2];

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

    /// At each size, the least time among the contenders that `chosen` accepts.
    fn fastest(&self, chosen: impl Fn(&Contender) -> bool) -> Vec<BothWays> {
        let least = |times: &Vec<f64>| {
            let entries = self.contenders.iter().zip(times);
            let times = entries
                .filter(|(contender, _)| chosen(contender))
                .map(|(_, &time)| time);
            times.reduce(f64::min).expect("no such contender")
        };
        self.nanoseconds
            .iter()
            .map(|ways| ways.each_ref().map(least))
            .collect()
    }

    /// At each size, how many times as fast as `theirs` the contender `ours` is.
    pub fn lead(&self, ours: &str, nonce_bytes: usize, theirs: &str) -> Vec<BothWays> {
        self.lead_over(ours, nonce_bytes, |other| other.is(theirs, nonce_bytes))
    }

    pub fn lead_over_peers(&self, ours: &str, nonce_bytes: usize) -> Vec<BothWays> {
        self.lead_over(ours, nonce_bytes, |other| other.is_peer(nonce_bytes))
    }

    fn lead_over(
        &self,
        ours: &str,
        nonce_bytes: usize,
        rivals: impl Fn(&Contender) -> bool,
    ) -> Vec<BothWays> {
        let ours = self.fastest(|contender| contender.is(ours, nonce_bytes));
        let pairs = ours.iter().zip(self.fastest(rivals));
        pairs
            .map(|(ours, theirs)| [0, 1].map(|way| theirs[way] / ours[way]))
            .collect()
    }

    pub fn times_of(&self, contender: &Contender) -> Vec<BothWays> {
        self.fastest(|other| std::ptr::eq(other, contender))
    }

    pub fn speed_labels(&self, contender: &Contender) -> Vec<String> {
        let cells = self.sizes.iter().zip(self.times_of(contender));
        cells
            .map(|(&size, times)| speed_label(size, &times))
            .collect()
    }

    pub fn print_every_time(&self) {
        print_header("sealing / opening", size_labels(self.sizes));
        for contender in self.contenders {
            print_row(&contender.label(), self.speed_labels(contender));
        }
    }
}

pub fn lowest(ratios: &[BothWays]) -> BothWays {
    [0, 1].map(|way| {
        ratios
            .iter()
            .map(|ratio| ratio[way])
            .fold(f64::INFINITY, f64::min)
    })
}
