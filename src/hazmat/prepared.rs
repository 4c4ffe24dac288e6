//! A key with its powers computed once.

use core::fmt;
use core::marker::PhantomData;

use zeroize::{Zeroize, ZeroizeOnDrop};

use super::brw::POWERS;
use crate::backend::Backend;
use crate::backend::field::{Prime, Residue};
use crate::backend::portable::Portable;
use crate::hash::horner;
use crate::hash::powers::{key_element, square_along};

/// A key with every power that any message needs, for hashing many messages over the prime `P`.
///
/// Each digest still needs a mask of its own, and a key should serve only one of the hashes.
#[derive(Clone)]
pub struct PreparedKey<P: Prime> {
    pub(super) squares: [Residue; POWERS],
    pub(super) horner: horner::Key,
    prime: PhantomData<P>,
}

impl<P: Prime> PreparedKey<P> {
    /// Computes the powers: about 70 field multiplications.
    #[must_use]
    pub fn new(key: &[u8; 16]) -> Self {
        Portable.enter(|| {
            let mut squares = [key_element::<P>(key); POWERS];
            square_along::<_, P>(Portable, &mut squares);
            let mut horner = horner::Key::new::<P>(key);
            horner.prepare_every_width::<_, P>(Portable);
            Self {
                squares,
                horner,
                prime: PhantomData,
            }
        })
    }
}

impl<P: Prime> Drop for PreparedKey<P> {
    fn drop(&mut self) {
        self.squares.zeroize();
        self.horner.zeroize();
    }
}

impl<P: Prime> ZeroizeOnDrop for PreparedKey<P> {}

impl<P: Prime> fmt::Debug for PreparedKey<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("PreparedKey")
            .finish_non_exhaustive()
    }
}
