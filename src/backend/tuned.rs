//! Lanes whose operations are inlined or called, as the back end chooses.

use super::Backend;
use crate::field::lanes::{Lanes, Packed, TreeLanes};
use crate::field::modulus::Residue;

#[derive(Clone, Copy)]
pub struct Tuned<B, L>(pub(super) B, pub(super) L);

impl<B: Backend, L> Tuned<B, L> {
    /// Runs an operation that a compact back end has one copy of. Its frame is a small one, which
    /// the wipe allows for.
    #[inline(always)]
    fn shared<R>(&self, operation: impl FnOnce() -> R) -> R {
        if const { B::STYLE.is_compact() } {
            self.0.call(operation)
        } else {
            self.0.call_in_debug(operation)
        }
    }
}

/// Passes each method on to the bare lanes, by way of `$via`.
macro_rules! forward {
    ($($(.$field:tt)? $via:ident: fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        #[inline(always)]
        fn $method(self, $($argument: $type),*) -> $result {
            self$(.$field)?.$via(
                #[inline(always)]
                || self.1.$method($($argument),*),
            )
        }
    )+};
}

impl<B: Backend, L: Lanes> Lanes for Tuned<B, L> {
    type Modulus = L::Modulus;
    const WIDTH: usize = L::WIDTH;
    type Element = L::Element;
    type Sum = L::Sum;

    forward! {
        shared: fn load(blocks: &[u8]) -> L::Element;
        shared: fn load_marked(blocks: &[u8]) -> L::Element;
        shared: fn convert(value: &Residue) -> Packed;
        shared: fn add(a: L::Element, b: L::Element) -> L::Element;
        shared: fn accumulate(sum: L::Sum, addend: L::Element) -> L::Sum;
        shared: fn mul_add(a: L::Element, b: L::Element, sum: L::Sum) -> L::Sum;
        shared: fn reduce(sum: L::Sum) -> L::Element;
        shared: fn start_sum(addend: L::Element) -> L::Sum;
        .0 call_in_debug: fn first(element: L::Element) -> Residue;
        .0 call_in_debug: fn save(element: L::Element) -> Packed;
        .0 call_in_debug: fn restore(saved: &Packed) -> L::Element;
        .0 call_in_debug: fn exchange(element: L::Element, bit: usize) -> L::Element;
        .0 call_in_debug: fn select(bit: usize, clear: L::Element, set: L::Element) -> L::Element;
    }

    // A compact back end does without the special forms of the product.

    #[inline(always)]
    fn square(self, a: L::Element) -> L::Element {
        if const { B::STYLE.is_compact() } {
            return self.reduce(self.mul(a, a));
        }
        self.shared(
            #[inline(always)]
            || self.1.square(a),
        )
    }

    #[inline(always)]
    fn mul(self, a: L::Element, b: L::Element) -> L::Sum {
        if const { B::STYLE.is_compact() } {
            return self.mul_add(a, b, self.start_sum(self.zero()));
        }
        self.shared(
            #[inline(always)]
            || self.1.mul(a, b),
        )
    }

    #[inline(always)]
    fn mul_add_blocks(self, a: L::Element, b: L::Element, blocks: &[u8]) -> L::Sum {
        if const { B::STYLE.is_compact() } {
            return self.mul_add(a, b, self.start_sum(self.load(blocks)));
        }
        self.shared(
            #[inline(always)]
            || self.1.mul_add_blocks(a, b, blocks),
        )
    }
}

impl<B: Backend, L: TreeLanes> TreeLanes for Tuned<B, L> {
    type Wide = Tuned<B, L::Wide>;

    #[inline(always)]
    fn wide(self, distance: usize) -> Self::Wide {
        Tuned(self.0, self.1.wide(distance))
    }

    forward! {
        .0 call_in_debug: fn siblings(
            first_rows: [&[u8]; 2],
            subtree: impl Fn(usize, <L::Wide as Lanes>::Element) -> <L::Wide as Lanes>::Sum
        ) -> (L::Element, L::Sum);
        .0 call_in_debug: fn pack(element: L::Element, slots: &mut [Packed]) -> ();
        .0 call_in_debug: fn unpack(slots: &[Packed]) -> L::Element;
    }
}
