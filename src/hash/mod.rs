//! decBRWHash and polyHash, each written once over [`Lanes`](crate::field::lanes::Lanes).
//!
//! # The polynomial
//!
//! Poly1305 multiplies once for every block. BRW (Bernstein, Rabin, Winograd) multiplies once for
//! every two, by putting message blocks in both factors. With the key τ, modulo the prime:
//!
//! ```text
//! BRW()        = 0
//! BRW(a)       = a
//! BRW(a, b)    = aτ + b
//! BRW(a, b, c) = (τ + a)(τ² + b) + c
//! BRW(m1 … mn) = BRW(m1 … mk−1) · (τ^k + mk) + BRW(mk+1 … mn)    k: the largest power of 2 ≤ n
//! ```
//!
//! The recurrence is a tree. For eight blocks:
//!
//! ```text
//!                                      ×
//!                          ┌───────────┴───────────┐
//!                          +                    τ⁸ + m8
//!              ┌───────────┴───────────┐
//!              ×            (τ + m5)(τ² + m6) + m7
//!        ┌─────┴───────────┐
//! (τ + m1)(τ² + m2) + m3   τ⁴ + m4
//! └───────── group 1 ────────────┘ └──────── group 2 ────────┘
//! ```
//!
//! decBRWHash deals the blocks out to four *streams*, like cards, and runs one such tree for each,
//! so that they fill four lanes. With Q0 … Q3 their values, L the length in bits, and γ = τ^d for the
//! least power of two d above the number of rows, the digest is the low 128 bits of
//!
//! ```text
//! τ²(Q0 γ³ + Q1 γ² + Q2 γ + Q3) + τL
//! ```
//!
//! With c streams it is c-decBRWHash, and `const C` in the code. Only `hazmat` has other than four.
//!
//! | word | means |
//! |---|---|
//! | block | 16 bytes, as an integer (a block of keystream has 64) |
//! | row | one block of each stream: 64 bytes, and one load |
//! | group | 4 rows: a product of three, and the row that *raises* it |
//! | raise | to multiply a complete subtree by its τ^k + mk |
//! | level | where a raised subtree waits to be added to a larger one; level i is for 2^i groups |
//! | octet | 8 rows, as drawn above: what [`octets`] hashes beside one pass of the keystream |
//! | span | 32 rows, which some back ends take as straight-line code |
//! | power i | τ^(2^i) |
//!
//! # Going from left to right
//!
//! The levels are the digits of a binary counter of groups. A new group takes in the levels that
//! adding 1 clears, is raised, and waits at the level that it sets. Above, group 1 waits at level 0;
//! group 2 takes it in, and waits at level 1. At the end, BRW is the sum of the occupied levels and
//! of the up to three rows that are left. [`shape`] names each of these steps.
//!
//! | to hash | start at |
//! |---|---|
//! | any bytes, in any pieces | [`hasher`], which feeds [`tree`] through `absorb` |
//! | a few KiB that are all at hand | [`flat`] |
//! | at most one group | [`group`] |
//! | several short strings, each with its own key | `abreast` |
//!
//! They all end in [`finish`]. The first two can lend their tree to [`octets`] for a while.
//!
//! # Rules
//!
//! 1. Keep the contract of [`Lanes`](crate::field::lanes::Lanes): at most 4 products and 64 addends
//!    in a sum, and reduce a sum before it becomes a factor.
//! 2. Branch and index on lengths alone.

#[cfg(feature = "batch")]
pub mod abreast;
mod absorb;
pub mod finish;
pub mod flat;
pub mod group;
pub mod hasher;
#[cfg(any(feature = "hazmat", feature = "migrate"))]
pub mod horner;
pub mod octets;
#[cfg(any(test, feature = "hazmat"))]
pub mod padded;
pub mod powers;
#[cfg(test)]
mod proof;
pub mod shape;
mod subtree;
pub mod tree;
pub mod workspace;
