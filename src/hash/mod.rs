//! The BRW tree and Horner's rule, each written once over [`Lanes`](crate::field::lanes::Lanes).

mod absorb;
pub mod finish;
pub mod flat;
pub mod group;
#[cfg(any(feature = "hazmat", feature = "migrate"))]
pub mod horner;
#[cfg(any(test, feature = "hazmat"))]
pub mod padded;
pub mod powers;
pub mod shape;
pub mod stream;
mod subtree;
pub mod tree;
pub mod workspace;
