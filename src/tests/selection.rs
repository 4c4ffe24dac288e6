//! Detection, and the caps that `--cfg decbrw_backend` sets.

use std::vec::Vec;

use crate::backend::Selected;

/// What the build and the CPU call for, found without the library's help.
fn expected() -> &'static str {
    if cfg!(any(miri, decbrw_backend = "portable")) {
        return "portable";
    }
    #[cfg(target_arch = "x86_64")]
    {
        use std::is_x86_feature_detected as has;
        let avx2 = !cfg!(decbrw_backend = "maax") && has!("avx2") && has!("bmi2");
        if avx2 && !cfg!(decbrw_backend = "avx2") && has!("avx512ifma") && has!("avx512vbmi2") {
            return "avx512";
        } else if avx2 {
            return "avx2";
        } else if has!("adx") && has!("bmi2") {
            return "maax";
        }
    }
    if cfg!(all(target_arch = "aarch64", target_endian = "little")) {
        "neon"
    } else if cfg!(target_feature = "simd128") {
        "simd128"
    } else {
        "portable"
    }
}

#[test]
fn the_best_back_end_is_chosen() {
    // An emulated CPU says here what it must get: the standard library denies ADX without XSAVE,
    // which those instructions do not need.
    let stated = std::env::var("EXPECTED_BACKEND");
    assert_eq!(crate::backend(), stated.as_deref().unwrap_or(expected()));

    let running: Vec<_> = Selected::candidates()
        .into_iter()
        .filter_map(|(name, selected)| Some((name, selected?.name())))
        .collect();
    assert_eq!(running[0].0, crate::backend());
    assert!(running.iter().all(|(listed, run)| listed == run));
}
