//! Which AEADs take part, on this machine and in this build.

use chacha20poly1305::{ChaCha20Poly1305, XChaCha20Poly1305};
use chacha20poly1305_simd::aead_compat::{AeadChaCha20Poly1305, AeadXChaCha20Poly1305};
use xchacha20decbrw1305::{ChaCha20DecBrw1305, XChaCha20DecBrw1305};

use crate::cipher::keyed;
use crate::contender::Algorithm::{AesGcm, DecBrw, Poly1305};
use crate::contender::{Contender, Keystream};
use crate::machine;
use crate::peers::{
    self,
    ring::{HChaChaThenRing, Ring},
};
use crate::rebuilt::Rebuilt;
use crate::shell::Outcome;
use crate::table::print_skipped;

pub const OURS: &str = "this crate";
pub const OURS_AVX2: &str = "this crate, avx2";
pub const OURS_ALLOCATING: &str = "this crate, allocating";
pub const KEYSTREAM: &str = "its bare keystream";
pub const KEYSTREAM_AVX2: &str = "its bare keystream, avx2";
pub const UPSTREAM: &str = "chacha20poly1305";
pub const UPSTREAM_ALLOCATING: &str = "chacha20poly1305, allocating";
pub const UPSTREAM_NATIVE: &str = "chacha20poly1305, native";
pub const SIMD: &str = "chacha20poly1305-simd";
pub const RSCRYPTO: &str = "rscrypto";
pub const RING: &str = "ring";
pub const HCHACHA_RING: &str = "HChaCha then ring";
pub const AES: &str = "ring's AES-256-GCM";

/// This crate as a user gets it.
pub fn ours() -> [Contender; 2] {
    [
        DecBrw.in_place(OURS, 24, keyed::<XChaCha20DecBrw1305>()),
        DecBrw.in_place(OURS, 12, keyed::<ChaCha20DecBrw1305>()),
    ]
}

pub fn rings() -> [Contender; 2] {
    [
        Poly1305.in_place(HCHACHA_RING, 24, HChaChaThenRing),
        Poly1305.in_place(RING, 12, Ring::chacha()),
    ]
}

pub fn everyone() -> Outcome<Vec<Contender>> {
    let mut all = Vec::from(ours());
    all.extend(held_to_avx2());
    all.extend(keystreams());
    let portable = keyed::<capped_portable::XChaCha20DecBrw1305>();
    all.extend([
        DecBrw.in_place("this crate, portable", 24, portable),
        DecBrw.allocating(OURS_ALLOCATING, 24, keyed::<XChaCha20DecBrw1305>()),
        Poly1305.allocating(UPSTREAM_ALLOCATING, 24, keyed::<XChaCha20Poly1305>()),
        Poly1305.in_place(UPSTREAM, 24, keyed::<XChaCha20Poly1305>()),
        Poly1305.in_place(UPSTREAM, 12, keyed::<ChaCha20Poly1305>()),
    ]);
    if machine::is_cross_built() {
        print_skipped(UPSTREAM_NATIVE, "a cross compiler cannot see this CPU");
    } else {
        let native = Rebuilt::native()?;
        all.extend(
            [24, 12].map(|bytes| Poly1305.in_place(UPSTREAM_NATIVE, bytes, native.keyed(bytes))),
        );
    }
    all.extend([
        Poly1305.in_place(SIMD, 24, keyed::<AeadXChaCha20Poly1305>()),
        Poly1305.in_place(SIMD, 12, keyed::<AeadChaCha20Poly1305>()),
        Poly1305.in_place("dryoc", 24, peers::dryoc::Dryoc24),
        Poly1305.in_place("dryoc", 12, peers::dryoc::Dryoc12),
        Poly1305.in_place(RSCRYPTO, 24, peers::rscrypto::xchacha()),
        Poly1305.in_place(RSCRYPTO, 12, peers::rscrypto::chacha()),
    ]);
    all.extend(rings());
    all.extend(optional_peers());
    all.push(AesGcm.in_place(AES, 12, Ring::aes_gcm()));
    Ok(all)
}

/// Where the CPU selects avx2, the uncapped crate already is that back end.
#[cfg(target_arch = "x86_64")]
fn held_to_avx2() -> Vec<Contender> {
    if xchacha20decbrw1305::backend() != "avx512" {
        return Vec::new();
    }
    vec![
        DecBrw.in_place(OURS_AVX2, 24, keyed::<capped_avx2::XChaCha20DecBrw1305>()),
        DecBrw.in_place(OURS_AVX2, 12, keyed::<capped_avx2::ChaCha20DecBrw1305>()),
    ]
}

#[cfg(not(target_arch = "x86_64"))]
fn held_to_avx2() -> Vec<Contender> {
    print_skipped(OURS_AVX2, "x86-64 only");
    Vec::new()
}

/// This crate's ChaCha20 with no hash: the limit of the AEAD on the same back end.
fn keystreams() -> Vec<Contender> {
    if !cfg!(feature = "keystream") {
        print_skipped("the bare keystream", "its feature is off");
    }
    let built: &[(&str, Keystream)] = &[
        #[cfg(feature = "keystream")]
        (KEYSTREAM, uncapped::keystream_only),
        #[cfg(all(feature = "keystream", target_arch = "x86_64"))]
        (KEYSTREAM_AVX2, capped_avx2::keystream_only),
    ];
    let has_avx512 = xchacha20decbrw1305::backend() == "avx512";
    let distinct = built
        .iter()
        .filter(|(name, _)| *name == KEYSTREAM || has_avx512);
    distinct
        .map(|&(name, apply)| Contender::keystream(name, apply))
        .collect()
}

fn optional_peers() -> Vec<Contender> {
    for (name, built) in [
        ("libsodium", cfg!(feature = "libsodium")),
        ("aws-lc-rs", cfg!(feature = "aws-lc")),
        ("OpenSSL", cfg!(feature = "openssl")),
    ] {
        if !built {
            print_skipped(name, "its feature is off");
        }
    }
    if !cfg!(target_arch = "x86_64") {
        print_skipped("Intel IPsec-MB", "x86-64 only");
    } else if !cfg!(ipsec_mb) {
        print_skipped("Intel IPsec-MB", "it is not installed");
    }
    vec![
        #[cfg(feature = "libsodium")]
        Poly1305.in_place("libsodium", 24, peers::libsodium::Sodium::new(24)),
        #[cfg(feature = "libsodium")]
        Poly1305.in_place("libsodium", 12, peers::libsodium::Sodium::new(12)),
        #[cfg(feature = "aws-lc")]
        Poly1305.in_place("aws-lc-rs", 12, peers::ring::AwsLc::chacha()),
        #[cfg(feature = "openssl")]
        Poly1305.in_place("OpenSSL", 12, peers::openssl::OpenSsl::new()),
        #[cfg(ipsec_mb)]
        Poly1305.in_place("IPsec-MB", 12, peers::ipsec_mb::IpsecMb::new()),
    ]
}
