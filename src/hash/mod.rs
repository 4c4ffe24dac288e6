//! The BRW tree and Horner's rule, each written once over [`Lanes`](crate::backend::lanes::Lanes).

pub mod finish;
pub mod group;
#[cfg(any(feature = "hazmat", feature = "migrate"))]
pub mod horner;
pub mod powers;
pub mod stream;
mod subtree;
pub mod tree;
pub mod workspace;
