//! This crate's hashes on each back end that the CPU has, and races between hashes.

use std::hint::black_box;
use std::time::Duration;

use crate::cipher::Tag;
use crate::table::print_skipped;
use crate::timing::{Buffer, Job, race};

/// Already clamped, so that polyHash under it is Poly1305 with a zero mask.
pub const HASH_KEY: [u8; 16] = (0x0806_d540_0e52_447c_036d_5554_08be_d685_u128).to_le_bytes();

pub const DEC_BRW: &str = "DecBrwHash1305";
pub const POLY: &str = "PolyHash1305";

pub struct Hasher {
    pub name: String,
    pub block_bytes: usize,
    pub hash: Box<Hash>,
    /// What its answers are checked against.
    pub reference: fn(&[u8; 16], &[u8]) -> Tag,
}

type Hash = dyn Fn(&[u8]) -> Tag;

/// One hash of this crate on one back end.
pub struct Ours {
    pub hash: &'static str,
    pub backend: &'static str,
    pub on_the_fly: Hasher,
    pub precomputed: Hasher,
}

macro_rules! hashes_of {
    ($library:ident) => {
        hashes_of!($library:
            PolyHash1305 16, DecBrwHash1305 16, BrwHash1305 16,
            PolyHash1271 15, DecBrwHash1271 15, BrwHash1271 15
        )
    };
    ($library:ident: $($hash:ident $block_bytes:literal),+) => {
        [$({
            use $library::hazmat::{PreparedKey, $hash};
            let hash = stringify!($hash);
            let backend = $library::backend();
            let hasher = |suffix: &str, run: Box<Hash>| Hasher {
                name: format!("{}{suffix}", name(hash, backend)),
                block_bytes: $block_bytes,
                hash: run,
                reference: capped_portable::hazmat::$hash::hash,
            };
            let prepared = PreparedKey::new(&HASH_KEY);
            let precomputed = move |data: &[u8]| $hash::hash_prepared(&prepared, data);
            Ours {
                hash,
                backend,
                on_the_fly: hasher("", Box::new(|data| $hash::hash(black_box(&HASH_KEY), data))),
                precomputed: hasher(PRECOMPUTED, Box::new(precomputed)),
            }
        }),+]
    };
}

pub const PRECOMPUTED: &str = ", powers precomputed";

pub fn name(hash: &str, backend: &str) -> String {
    format!("{hash}, {backend}")
}

/// The best back end comes first.
pub fn ours() -> Vec<Ours> {
    let builds = [
        hashes_of!(xchacha20decbrw1305),
        #[cfg(target_arch = "x86_64")]
        hashes_of!(capped_avx2),
        #[cfg(target_arch = "x86_64")]
        hashes_of!(capped_maax),
        hashes_of!(capped_portable),
    ];
    let mut all: Vec<Ours> = Vec::new();
    for build in builds {
        if all.iter().all(|ours| ours.backend != build[0].backend) {
            all.extend(build);
        }
    }
    for backend in ["avx512", "avx2", "maax"] {
        if all.iter().all(|ours| ours.backend != backend) {
            let why = if cfg!(target_arch = "x86_64") {
                "not on this CPU"
            } else {
                "x86-64 only"
            };
            print_skipped(&format!("the {backend} back end"), why);
        }
    }
    all
}

pub fn backends(all: &[Ours]) -> Vec<&'static str> {
    let mut backends: Vec<_> = all.iter().map(|ours| ours.backend).collect();
    backends.dedup();
    backends
}

/// avx2 where there is one, since the paper and OpenSSL are compared on it, and else the best.
pub fn compared_backend(backends: &[&'static str]) -> &'static str {
    if backends.contains(&"avx2") {
        "avx2"
    } else {
        backends[0]
    }
}

/// Nanoseconds for each hasher, at each size.
pub struct HashTimes<'a> {
    hashers: Vec<&'a Hasher>,
    by_size: Vec<Vec<f64>>,
}

impl<'a> HashTimes<'a> {
    /// `bytes` gives the length that a size means for a hasher.
    pub fn measure(
        hashers: Vec<&'a Hasher>,
        sizes: &[usize],
        bytes: fn(&Hasher, usize) -> usize,
        duration: Duration,
    ) -> Self {
        let measure_size = |&size: &usize| {
            let longest = hashers.iter().map(|hasher| bytes(hasher, size)).max();
            let mut buffer = Buffer::new(longest.unwrap(), 0);
            let checked_job = |&hasher: &&'a Hasher| -> Job<'a> {
                let length = bytes(hasher, size);
                let data = &buffer.bytes()[..length];
                let expected = (hasher.reference)(&HASH_KEY, data);
                assert_eq!(
                    (hasher.hash)(data),
                    expected,
                    "{} on {length} bytes",
                    hasher.name
                );
                Box::new(move |data| _ = black_box((hasher.hash)(&data[..length])))
            };
            let mut jobs: Vec<_> = hashers.iter().map(checked_job).collect();
            race(&mut jobs, buffer.bytes(), duration)
        };
        let by_size = sizes.iter().map(measure_size).collect();
        Self { hashers, by_size }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.hashers.iter().map(|hasher| hasher.name.as_str())
    }

    pub fn of(&self, name: &str) -> Vec<f64> {
        let job = self
            .names()
            .position(|other| other == name)
            .expect("no such hasher");
        self.by_size.iter().map(|times| times[job]).collect()
    }

    /// At each size, the time of `name` divided by the time of `base`.
    pub fn relative(&self, name: &str, base: &str) -> Vec<f64> {
        let pairs = self.of(name).into_iter().zip(self.of(base));
        pairs.map(|(time, base)| time / base).collect()
    }
}
