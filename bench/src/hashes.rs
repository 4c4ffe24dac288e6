//! The hashes alone, against other libraries' Poly1305. Key powers are inside the timing.

use std::hint::black_box;

use dryoc::classic::crypto_onetimeauth::crypto_onetimeauth;

use crate::ciphers::Tag;
use crate::foreign::openssl_poly1305;
use crate::rebuilt::Rebuilt;
use crate::timing::{Buffer, Job, print_header, print_ratios, print_speeds, race, size_label};

pub const SIZES: &[usize] = &[64, 256, 1024, 4096, 64 << 10, 1 << 20];

/// Already clamped, so that polyHash under it is Poly1305 with a zero mask.
pub const HASH_KEY: [u8; 16] = (0x0806_d540_0e52_447c_036d_5554_08be_d685_u128).to_le_bytes();

pub type Hash = Box<dyn Fn(&[u8]) -> Tag>;

/// Checks that `hash` gives `expected`, and returns its job.
pub fn checked_job<'a>(name: &str, hash: &'a Hash, data: &[u8], expected: Tag) -> Job<'a> {
    assert_eq!(hash(data), expected, "{name} on {} bytes", data.len());
    Box::new(|data| _ = black_box(hash(data)))
}

fn contenders() -> Vec<(String, Hash)> {
    let mut all: Vec<(String, Hash)> = Vec::new();
    macro_rules! ours {
        ($($backend:literal => $library:ident),+) => {$(
            if $library::backend() == $backend {
                use $library::hazmat::{DecBrwHash1305, PolyHash1305};
                all.push((format!("decBRW, {}", $backend), Box::new(|data| DecBrwHash1305::hash(black_box(&HASH_KEY), data))));
                all.push((format!("polyHash, {}", $backend), Box::new(|data| PolyHash1305::hash(black_box(&HASH_KEY), data))));
            } else {
                println!("SKIPPED: the {} back end, which this CPU lacks", $backend);
            }
        )+};
    }
    ours!("avx512" => xchacha20decbrw1305, "avx2" => capped_avx2, "maax" => capped_maax, "portable" => capped_portable);

    let mut key = [0; 32];
    key[..16].copy_from_slice(&HASH_KEY);
    let (openssl, soft) = (openssl_poly1305(), Rebuilt::soft().poly1305);
    let dryoc = move |data: &[u8]| {
        let mut tag = Tag::default();
        crypto_onetimeauth(&mut tag, data, &key);
        tag
    };
    all.push(("dryoc".into(), Box::new(dryoc)));
    all.push((
        "OpenSSL, AVX2".into(),
        Box::new(move |data| openssl(&key, data)),
    ));
    all.push((
        "poly1305, soft".into(),
        Box::new(move |data| soft(&key, data)),
    ));
    all
}

pub fn report(sizes: &[usize]) {
    let contenders = contenders();
    let measure = |&size| {
        let mut buffer = Buffer::new(size, 0);
        let data = &*buffer.bytes();
        let brw = capped_portable::hazmat::DecBrwHash1305::hash(&HASH_KEY, data);
        let poly = contenders.last().unwrap().1(data);
        let mut jobs: Vec<_> = contenders
            .iter()
            .map(|(name, hash)| {
                checked_job(
                    name,
                    hash,
                    data,
                    if name.starts_with("decBRW") {
                        brw
                    } else {
                        poly
                    },
                )
            })
            .collect();
        race(&mut jobs, buffer.bytes())
    };
    let times: Vec<_> = sizes.iter().map(measure).collect();
    let names: Vec<_> = contenders.iter().map(|(name, _)| name.as_str()).collect();
    print_speeds("hash", &names, sizes, &times);

    print_header("hash, ratio", sizes.iter().copied().map(size_label));
    for pair in [
        ["decBRW, avx512", "dryoc"],
        ["decBRW, avx2", "OpenSSL, AVX2"],
        ["polyHash, avx2", "OpenSSL, AVX2"],
        ["decBRW, maax", "decBRW, portable"],
        ["decBRW, portable", "poly1305, soft"],
    ] {
        if let [Some(ours), Some(theirs)] =
            pair.map(|name| names.iter().position(|&other| other == name))
        {
            print_ratios(&pair.join(" to "), ours, &[theirs], &times);
        }
    }
}
