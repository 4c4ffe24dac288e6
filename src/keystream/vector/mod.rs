//! ChaCha in vector registers: the passes, and the two keystreams that choose among them.

#[cfg(feature = "batch")]
pub mod assorted;
pub mod columns;
pub mod cursor;
pub mod one_pass;
pub mod rows;
pub mod schedule;
pub mod split_rotate;
