//! One run of a claim: what is done to it, and the flaws that it finds.

use core::cell::RefCell;
use core::panic::Location;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;

use fastrand::Rng;

use super::polynomial::Range;
use super::symbol::{self, Symbol};

/// Something that some input may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    /// A sum or a product does not fit its word, or a shift is as long as the word.
    Overflow,
    /// An operand is wider than its instruction takes.
    Operand,
    /// A value is wider than the place that it moves to.
    LostBits,
    /// The two sides of `|` share a bit.
    Overlap,
    /// A word is above its stated bound.
    Bound,
    /// A result is not congruent to what it should be.
    Value,
}

/// A way to break one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OrForAdd,
    /// A right shift, a carry or the high half of a product gives zero.
    DroppedCarry,
    /// A mask keeps one more bit.
    WideLimb,
}

/// Each kind of flaw, with the line on which it was first found.
pub type Flaws = BTreeMap<Flaw, String>;

#[derive(Default)]
struct Run {
    /// A fault, and how many of the instructions that it could break come before the one it does.
    fault: Option<(Fault, usize)>,
    /// If present, each input is one random number, and the run is an ordinary test.
    samples: Option<Rng>,
    flaws: Flaws,
    /// How many instructions the fault could have broken.
    sites: usize,
    line: Option<&'static Location<'static>>,
    /// The symbols that have left their registers, by the plain numbers that stand for them.
    tickets: BTreeMap<u64, Symbol>,
}

std::thread_local!(static RUN: RefCell<Run> = RefCell::default());

pub struct Claim {
    pub name: String,
    check: Box<dyn Fn()>,
}

impl Claim {
    pub fn new(name: impl Into<String>, check: impl Fn() + 'static) -> Self {
        Self {
            name: name.into(),
            check: Box::new(check),
        }
    }

    pub fn flaws(&self) -> Flaws {
        self.run(None, None).flaws
    }

    /// The number of instructions that `fault` can break.
    pub fn sites(&self, fault: Fault) -> usize {
        self.run(Some((fault, 0)), None).sites
    }

    /// With a seed, the run is on plain numbers.
    pub fn flaws_with(&self, fault: Fault, site: usize, seed: Option<u64>) -> Flaws {
        self.run(Some((fault, site)), seed).flaws
    }

    fn run(&self, fault: Option<(Fault, usize)>, seed: Option<u64>) -> Run {
        symbol::forget_all();
        RUN.set(Run {
            fault,
            samples: seed.map(Rng::with_seed),
            ..Run::default()
        });
        (self.check)();
        RUN.take()
    }
}

pub fn prove(claims: Vec<Claim>) {
    for claim in claims {
        let flaws = claim.flaws();
        assert!(flaws.is_empty(), "{}: {flaws:?}", claim.name);
    }
}

/// Blames the caller's line for the flaws that follow.
#[track_caller]
pub fn locate() {
    let line = Location::caller();
    RUN.with_borrow_mut(|run| run.line = Some(line));
}

pub fn report(flaw: Flaw) {
    RUN.with_borrow_mut(|run| {
        let line = run.line.map(Location::to_string).unwrap_or_default();
        run.flaws.entry(flaw).or_insert(line);
    });
}

pub fn require(holds: bool, flaw: Flaw) {
    if !holds {
        report(flaw);
    }
}

/// Whether the present instruction is the one to break in this way.
pub fn strikes(fault: Fault) -> bool {
    RUN.with_borrow_mut(|run| match run.fault {
        Some((planted, site)) if planted == fault => {
            run.sites += 1;
            run.sites == site + 1
        }
        _ => false,
    })
}

/// Mostly the top of the range, where the carries are.
pub fn sample(range: &Range) -> Option<u128> {
    RUN.with_borrow_mut(|run| {
        let rng = run.samples.as_mut()?;
        let random = rng.u128(range.clone());
        Some(if rng.u8(..3) > 0 {
            *range.end()
        } else {
            random
        })
    })
}

/// A random number that stands for `symbol` in code that only moves it.
///
/// It is as wide as the symbol can be, so a move that is too narrow spoils it.
pub fn ticket(symbol: Symbol) -> u64 {
    let top = 1 << symbol.max().max(1 << 16).ilog2();
    let ticket = top | Rng::with_seed(symbol.0.into()).u64(..top);
    let earlier = RUN.with_borrow_mut(|run| run.tickets.insert(ticket, symbol));
    assert!(earlier.is_none_or(|earlier| earlier == symbol));
    ticket
}

/// Any number but a ticket stands for itself.
pub fn redeem(number: u64) -> Symbol {
    let symbol = RUN.with_borrow(|run| run.tickets.get(&number).copied());
    symbol.unwrap_or_else(|| Symbol::constant(number.into()))
}
