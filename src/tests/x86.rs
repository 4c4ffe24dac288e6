//! The vector back ends where whole messages cannot reach: the end of the block counter, the
//! largest limbs, and detection.

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher, StreamCipherSeek};

use super::aead::seed;
use super::backends;
use super::limbs::{fullest_sum, integer};
use crate::backend::field::{P1305, Prime};
use crate::backend::lanes::TreeLanes;
use crate::backend::x86::quads::{Quads256, Quads512};
use crate::backend::x86::selected::allowed;
use crate::backend::x86::vector::Quads;
use crate::backend::x86::words::{Words, Words256, Words512, within};
use crate::backend::x86::{Avx2, Avx512, Maax, radix26, radix44};
use crate::backend::{Backend, Selected};
use crate::keystream::vector::cursor::Cursor;
use crate::keystream::{Keystream, Rounds};

/// Ends at each of the last blocks in use, from each distance, so that they pass through every
/// lane of every form while the spare lanes wrap.
fn last_blocks<V: Quads>(cpu: V::Cpu) {
    let (key, nonce) = ([3; 32], [0xff; 12]);
    for end in [1 << 31, u32::MAX] {
        for length in (0..=70).map(|back| 64 * (end as usize - 1 - back) - back % 2) {
            for batches in 0..4 {
                let position = (length / (16 * V::BYTES) - batches) * 16 * V::BYTES;
                let (mut block_0, mut expected) = ([0; 64], std::vec![0; length - position]);
                let mut oracle = ChaCha20::new(&key.into(), &nonce.into());
                oracle.apply_keystream(&mut block_0);
                oracle.seek(64 + position);
                oracle.apply_keystream(&mut expected);

                let mut output = std::vec![0; expected.len()];
                cpu.enter(
                    #[inline(always)]
                    || {
                        let seed = seed(Rounds::Twenty, &key, &nonce).unwrap();
                        let buffer = &mut [0; 1024];
                        let mut cursor = Cursor::<V, false>::new(cpu, &seed, buffer);
                        assert_eq!(*cursor.start(length), block_0);
                        cursor.seek(position);
                        // An odd count starts with a slice that displaces the tail.
                        let (head, rest) = output.split_at_mut(batches % 2);
                        cursor.apply(head.into());
                        cursor.apply(rest.into());
                    },
                );
                assert!(
                    output == expected,
                    "{} quads, {position} of {length}",
                    V::QUADS
                );
            }
        }
    }
}

#[test]
fn counters_near_the_top() {
    for &backend in backends() {
        match backend {
            Selected::Avx2(cpu) => last_blocks::<Quads256<_>>(cpu),
            Selected::Avx512(cpu) => last_blocks::<Quads512>(cpu),
            // The others use the oracle itself, which must hand out the last block in use.
            Selected::Portable | Selected::Maax(_) => {
                let mut oracle = ChaCha20::new(&[3; 32].into(), &[0; 12].into());
                oracle.seek(64 + ((1u64 << 38) - 128) - 64);
                assert!(oracle.try_apply_keystream(&mut [0; 64]).is_ok());
            }
        }
    }
}

fn largest_vector_limbs<P: Prime>(selected: Selected) {
    if let Selected::Avx2(cpu) = selected {
        let limbs = [radix26::REDUCED; 5];
        let element = radix26::Element(limbs.map(|limb| Words256::splat(cpu, limb)));
        fullest_sum::<_, P>(cpu.streams::<P>(), element, &integer(&limbs, 26));
    } else if let Selected::Avx512(cpu) = selected {
        let (limbs, lanes) = (radix44::REDUCED, cpu.streams::<P>());
        let narrow = radix44::Element(limbs.map(|limb| Words256::splat(cpu.avx2(), limb)));
        fullest_sum::<_, P>(lanes, narrow, &integer(&limbs, 44));
        let wide = radix44::Element(limbs.map(|limb| Words512::splat(cpu, limb)));
        fullest_sum::<_, P>(lanes.wide(0), wide, &integer(&limbs, 44));
    }
}

#[test]
fn limbs_at_their_bounds() {
    for &selected in backends() {
        largest_vector_limbs::<P1305>(selected);
        #[cfg(feature = "hazmat")]
        largest_vector_limbs::<crate::backend::field::P1271>(selected);
    }
}

/// The guards that nothing else trips: a limb over its bound, and a load from too few bytes.
#[test]
fn vector_guards_can_fail() {
    fn guards<W: Words>(cpu: W::Cpu) {
        let mut blocks = [0; 128];
        let half = 8 * W::LANES;
        for lane in 0..W::LANES {
            blocks.fill(0);
            blocks[16 * lane] = 9;
            let [limb, _] = W::load_blocks::<P1305>(cpu, &blocks[..half], &blocks[half..]);
            assert!(within([limb], [9]) && !within([limb], [8]));
        }
        let short = || _ = W::load_blocks::<P1305>(cpu, &blocks[..half - 1], &blocks);
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(short)).is_err());
    }

    for &selected in backends() {
        match selected {
            Selected::Avx2(cpu) => guards::<Words256>(cpu),
            Selected::Avx512(cpu) => guards::<Words512>(cpu),
            Selected::Portable | Selected::Maax(_) => (),
        }
    }
}

#[test]
fn detection_agrees_with_the_standard_library() {
    use std::is_x86_feature_detected as has;

    // The standard library denies ADX without XSAVE, which those instructions do not need.
    if has!("xsave") {
        assert_eq!(Maax::detect().is_some(), has!("adx") && has!("bmi2"));
    }
    assert_eq!(Avx2::detect().is_some(), has!("avx2") && has!("bmi2"));
    assert_eq!(
        Avx512::detect().is_some(),
        has!("avx512ifma") && has!("avx512vbmi2")
    );
}

#[test]
fn only_a_cap_rules_a_back_end_out() {
    let caps = [
        cfg!(decbrw_backend = "portable"),
        cfg!(decbrw_backend = "maax"),
        cfg!(decbrw_backend = "avx2"),
    ];
    let cap = caps.iter().position(|&set| set).unwrap_or(3);
    assert_eq!(
        [allowed::MAAX, allowed::AVX2, allowed::AVX512],
        [cap > 0, cap > 1, cap > 2]
    );
}
