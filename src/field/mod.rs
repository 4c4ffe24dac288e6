//! Arithmetic modulo the two primes, in safe code that names no CPU.

// Each CPU uses some of the radices.
#![allow(dead_code)]

pub mod lanes;
pub mod modulus;
#[cfg(test)]
mod proof;
pub mod radix26;
pub mod radix44;
pub mod radix64;
pub mod scalar;
