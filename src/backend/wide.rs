//! 128-bit sums and products that compile without branches.
//!
//! On CPUs with no carry flag, such as RISC-V, LLVM finds the carry out of a value of two or more
//! registers by comparing and branching. So no carry is ever asked for here: each addition is
//! done in a type with room for it, of at most two registers.

const NARROW_CPU: bool = usize::BITS < 64;

/// The sum modulo 2^128.
#[inline(always)]
pub fn sum<const N: usize>(terms: [u128; N]) -> u128 {
    if NARROW_CPU {
        narrow_sum(terms)
    } else {
        let mut total = 0u128;
        for term in terms {
            total = total.wrapping_add(term);
        }
        total
    }
}

#[inline(always)]
pub fn product(a: u64, b: u64) -> u128 {
    if NARROW_CPU {
        narrow_product(a, b)
    } else {
        u128::from(a) * u128::from(b)
    }
}

#[inline]
pub fn narrow_sum<const N: usize>(terms: [u128; N]) -> u128 {
    let (mut total, mut column) = (0u128, 0u64);
    for shift in [0, 32, 64, 96] {
        column >>= 32;
        for term in terms {
            column += u64::from((term >> shift) as u32);
        }
        total |= u128::from(column as u32) << shift;
    }
    total
}

#[inline]
pub fn narrow_product(a: u64, b: u64) -> u128 {
    let halves = |word: u64| (u64::from(word as u32), word >> 32);
    let ((a_low, a_high), (b_low, b_high)) = (halves(a), halves(b));
    narrow_sum([
        join(a_low * b_low, a_high * b_high),
        u128::from(a_low * b_high) << 32,
        u128::from(a_high * b_low) << 32,
    ])
}

#[inline(always)]
pub fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

/// The sum of two numbers of three limbs, whose top limbs are small.
#[inline(always)]
pub fn add_limbs(a: [u64; 3], b: [u64; 3]) -> [u64; 3] {
    let low = sum([a[0].into(), b[0].into()]);
    let middle = sum([a[1].into(), b[1].into(), low >> 64]);
    [
        low as u64,
        middle as u64,
        a[2] + b[2] + (middle >> 64) as u64,
    ]
}
