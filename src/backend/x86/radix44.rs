//! Four or eight lanes of 44-, 44- and 42-bit limbs, for IFMA's 52 × 52-bit multiplier.
//!
//! | value | bound |
//! |---|---|
//! | reduced | each limb ≤ 5 · 2^42; the top one ≤ 5 · 2^40 |
//! | factor | twice that; times `4 * WRAP` it still fits the multiplier's 52 bits |
//! | sum, low halves | 4 products of 3 terms below 2^52, and 64 addends: below 2^56 |
//! | sum, high halves | 4 products of 3 terms below 2^44: below 2^48 |

use core::marker::PhantomData;

use super::Avx512;
use super::words::{Words, Words256, Words512, splat_words, within};
use crate::backend::Backend;
use crate::backend::field::{Prime, Residue};
use crate::backend::lanes::{Lanes, MAX_ADDENDS, MAX_PRODUCTS, Packed, TreeLanes};

const LIMB: u64 = (1 << 44) - 1;
const TOP_LIMB: u64 = (1 << 42) - 1;
pub const REDUCED: [u64; 3] = [5 << 42, 5 << 42, 5 << 40];
const FACTOR: [u64; 3] = [2 * REDUCED[0], 2 * REDUCED[1], 2 * REDUCED[2]];
const LOW: u64 = MAX_PRODUCTS * (3 << 52) + MAX_ADDENDS * REDUCED[0];
const HIGH: u64 = MAX_PRODUCTS * (3 << 44);
/// What `reduce` leaves: a limb, and a carry from a word below 2^62.
const CARRIED: [u64; 3] = [LIMB + (1 << 23), LIMB + (1 << 18), TOP_LIMB + (1 << 18)];
const _: () = {
    assert!(32 * FACTOR[1] < 1 << 52);
    assert!((32 * FACTOR[1] as u128 * FACTOR[0] as u128) >> 52 < 1 << 44);
    assert!(LOW + (HIGH << 13) < 1 << 62);
};

#[derive(Clone, Copy)]
pub struct Element<W>(pub [W; 3]);

/// `low[i]` has the weight of limb i, and `high[i]` 2^52 times that.
#[derive(Clone, Copy)]
pub struct Sum<W> {
    low: [W; 3],
    high: [W; 3],
}

#[derive(Clone, Copy)]
pub struct Radix44<W, P> {
    cpu: Avx512,
    /// Bytes from the blocks of the first half of the lanes to those of the second.
    distance: usize,
    shape: PhantomData<(W, P)>,
}

impl<W: Words, P: Prime> Radix44<W, P> {
    #[inline(always)]
    pub fn new(cpu: Avx512, distance: usize) -> Self {
        Self {
            cpu,
            distance,
            shape: PhantomData,
        }
    }

    #[inline(always)]
    fn constant(self, word: u64) -> W {
        W::splat(W::narrow(self.cpu), word)
    }

    #[inline(always)]
    fn load_halves(self, first: &[u8], second: &[u8]) -> Element<W> {
        self.cpu.debug_frame(
            #[inline(always)]
            || {
                let [low, high] = W::load_blocks::<P>(W::narrow(self.cpu), first, second);
                split([low, high, self.constant(0)])
            },
        )
    }

    /// Three limbs up is 2^132, which wraps to 4 · WRAP.
    #[inline(always)]
    fn wrap(self, limb: W) -> W {
        self.constant(0)
            .add_product_low(self.cpu, limb, self.constant(4 * P::WRAP))
    }

    #[inline(always)]
    fn add_product(self, sum: &mut Sum<W>, limb: usize, a: W, b: W) {
        sum.low[limb] = sum.low[limb].add_product_low(self.cpu, a, b);
        sum.high[limb] = sum.high[limb].add_product_high(self.cpu, a, b);
    }
}

#[inline(always)]
fn split<W: Words>([low, high, top]: [W; 3]) -> Element<W> {
    Element([
        low & LIMB,
        (low >> 44 | high << 20) & LIMB,
        high >> 24 | top << 40,
    ])
}

#[inline(always)]
fn add_limbs<W: Words>(a: [W; 3], b: [W; 3]) -> [W; 3] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

impl<W: Words, P: Prime> Lanes for Radix44<W, P> {
    const WIDTH: usize = W::LANES;
    type Element = Element<W>;
    type Sum = Sum<W>;

    #[inline(always)]
    fn load(self, blocks: &[u8]) -> Element<W> {
        self.load_halves(blocks, &blocks[self.distance..])
    }

    #[cfg(any(feature = "hazmat", feature = "migrate"))]
    #[inline(always)]
    fn load_marked(self, blocks: &[u8]) -> Element<W> {
        let Element([low, middle, top]) = self.load(blocks);
        Element([low, middle, top | self.splat(&P::MARKER).0[2]])
    }

    #[inline(always)]
    fn splat(self, value: &Residue) -> Element<W> {
        split(splat_words(W::narrow(self.cpu), value))
    }

    #[inline(always)]
    fn first(self, element: Element<W>) -> Residue {
        debug_assert!(within(element.0, CARRIED));
        // Limbs can exceed their width, so they are added into place: OR would lose the carry.
        let [at_0, at_44, at_88] = self.save(element);
        let low = u128::from(at_0) + (u128::from(at_44) << 44);
        let high = (low >> 64) + (u128::from(at_88) << 24);
        [low as u64, high as u64, (high >> 64) as u64]
    }

    #[inline(always)]
    fn save(self, Element([a, b, c]): Element<W>) -> Packed {
        [a.first(), b.first(), c.first()]
    }

    #[inline(always)]
    fn restore(self, saved: &Packed) -> Element<W> {
        Element(splat_words(W::narrow(self.cpu), saved))
    }

    #[inline(always)]
    fn exchange(self, Element([a, b, c]): Element<W>, bit: usize) -> Element<W> {
        Element([a.exchange(bit), b.exchange(bit), c.exchange(bit)])
    }

    #[inline(always)]
    fn select(
        self,
        bit: usize,
        Element([a, b, c]): Element<W>,
        Element(set): Element<W>,
    ) -> Element<W> {
        Element([
            a.select(bit, set[0]),
            b.select(bit, set[1]),
            c.select(bit, set[2]),
        ])
    }

    #[inline(always)]
    fn add(self, Element(a): Element<W>, Element(b): Element<W>) -> Element<W> {
        debug_assert!(within(a, REDUCED) && within(b, REDUCED));
        Element(add_limbs(a, b))
    }

    #[inline(always)]
    fn start_sum(self, Element(addend): Element<W>) -> Sum<W> {
        debug_assert!(within(addend, REDUCED));
        Sum {
            low: addend,
            high: [self.constant(0); 3],
        }
    }

    #[inline(always)]
    fn accumulate(self, sum: Sum<W>, Element(addend): Element<W>) -> Sum<W> {
        debug_assert!(within(addend, REDUCED));
        Sum {
            low: add_limbs(sum.low, addend),
            high: sum.high,
        }
    }

    #[inline(always)]
    fn mul_add(self, Element(a): Element<W>, Element(b): Element<W>, mut sum: Sum<W>) -> Sum<W> {
        self.cpu.debug_frame(
            #[inline(always)]
            || {
                debug_assert!(within(a, FACTOR) && within(b, FACTOR));
                let b = [self.wrap(b[1]), self.wrap(b[2]), b[0], b[1], b[2]];
                for i in 0..3 {
                    for k in 0..3 {
                        self.add_product(&mut sum, k, a[i], b[2 + k - i]);
                    }
                }
                debug_assert!(within(sum.low, [LOW; 3]) && within(sum.high, [HIGH; 3]));
                sum
            },
        )
    }

    #[inline(always)]
    fn reduce(self, Sum { low, high }: Sum<W>) -> Element<W> {
        self.cpu.debug_frame(
            #[inline(always)]
            || {
                debug_assert!(within(low, [LOW; 3]) && within(high, [HIGH; 3]));
                // A high half lies 8 bits above the next limb; the last one, at 2^140, wraps.
                let wrapped = if P::WRAP == 5 {
                    (high[2] << 10) + (high[2] << 12).opaque()
                } else {
                    high[2] << 13
                };
                let words = add_limbs(low, [wrapped, high[0] << 8, high[1] << 8]);
                // All three carries move at once: the slack in `REDUCED` absorbs them.
                let limbs = [
                    (words[0] & LIMB).add_product_low(
                        self.cpu,
                        words[2] >> 42,
                        self.constant(P::WRAP),
                    ),
                    (words[1] & LIMB) + (words[0] >> 44),
                    (words[2] & TOP_LIMB) + (words[1] >> 44),
                ];
                debug_assert!(within(limbs, CARRIED));
                Element(limbs)
            },
        )
    }

    #[inline(always)]
    fn square(self, Element(a): Element<W>) -> Element<W> {
        debug_assert!(within(a, REDUCED));
        let (mut sum, twice_low, wrapped_top) = (
            self.start_sum(self.splat(&[0; 3])),
            a[0] + a[0],
            self.wrap(a[2]),
        );
        self.add_product(&mut sum, 0, a[0], a[0]);
        self.add_product(&mut sum, 1, twice_low, a[1]);
        self.add_product(&mut sum, 2, a[1], a[1]);
        self.add_product(&mut sum, 0, a[1] + a[1], wrapped_top);
        self.add_product(&mut sum, 1, a[2], wrapped_top);
        self.add_product(&mut sum, 2, twice_low, a[2]);
        self.reduce(sum)
    }
}

impl<P: Prime> TreeLanes for Radix44<Words256, P> {
    type Wide = Radix44<Words512, P>;

    #[inline(always)]
    fn wide(self, distance: usize) -> Self::Wide {
        Radix44::new(self.cpu, distance)
    }

    #[inline(always)]
    fn siblings(
        self,
        [left, right]: [&[u8]; 2],
        subtree: impl Fn(usize, Element<Words512>) -> Sum<Words512>,
    ) -> (Self::Element, Self::Sum) {
        let wide = self.wide(0);
        let Element([a, b, c]) = wide.reduce(subtree(0, wide.load_halves(left, right)));
        let (a, b, c) = (a.halves(), b.halves(), c.halves());
        (
            Element([a.0, b.0, c.0]),
            self.start_sum(Element([a.1, b.1, c.1])),
        )
    }

    #[inline(always)]
    fn pack(self, Element(limbs): Self::Element, slots: &mut [Packed]) {
        Words256::pack(limbs, slots);
    }

    #[inline(always)]
    fn unpack(self, slots: &[Packed]) -> Self::Element {
        Element(Words256::unpack(self.cpu.avx2(), slots))
    }
}
