//! Structured input for the fuzz targets, and a way to run each on every back end.

#[path = "../../src/tests/reference.rs"]
pub mod reference;

use arbitrary::Arbitrary;

/// Runs `$body` with `$library` naming each build of the library. On a CPU that lacks a back end,
/// that build runs the next one down.
#[macro_export]
macro_rules! each_backend {
    ($library:ident => $body:block) => {
        $crate::each_backend!($library => $body: capped_portable, capped_maax, capped_avx2, xchacha20decbrw1305)
    };
    ($library:ident => $body:block: $($build:ident),+) => {{
        $({
            use $build as $library;
            $body
        })+
    }};
}

pub fn report_backends() {
    each_backend!(library => { eprintln!("back end: {}", library::backend()) });
}

#[derive(Arbitrary, Debug)]
enum Length {
    Short(u8),
    Any(u16),
    /// Beside a multiple of a power of two, where the tree and the batches change shape.
    Boundary {
        log: u8,
        multiple: u8,
        offset: i8,
    },
}

#[derive(Arbitrary, Debug)]
enum Filling {
    Ones,
    Zeros,
    Random(u32),
    Repeated([u8; 16]),
}

/// A long string from a short description, with a few bytes set exactly.
#[derive(Arbitrary, Debug)]
pub struct Bytes {
    length: Length,
    filling: Filling,
    patches: Vec<(u16, u8)>,
}

impl Bytes {
    pub fn expand(&self) -> Vec<u8> {
        let length = match self.length {
            Length::Short(length) => length.into(),
            Length::Any(length) => usize::from(length) % 5000,
            Length::Boundary {
                log,
                multiple,
                offset,
            } => (usize::from(1 + multiple % 3) << (6 + log % 9))
                .saturating_add_signed(offset.into()),
        };
        let mut bytes = vec![0; length];
        match self.filling {
            Filling::Ones => bytes.fill(0xff),
            Filling::Zeros => (),
            Filling::Random(seed) => fastrand::Rng::with_seed(seed.into()).fill(&mut bytes),
            Filling::Repeated(block) => bytes
                .iter_mut()
                .zip(block.iter().cycle())
                .for_each(|(to, from)| *to = *from),
        }
        for &(position, byte) in self.patches.iter().filter(|_| length > 0) {
            bytes[usize::from(position) % length] = byte;
        }
        bytes
    }
}

/// Where to cut a string. Parts may be empty.
#[derive(Arbitrary, Debug)]
pub struct Cuts(Vec<u16>);

impl Cuts {
    pub fn apply<'a>(&self, mut bytes: &'a mut [u8]) -> Vec<&'a mut [u8]> {
        let mut parts = Vec::new();
        for &size in self.0.iter().take(12) {
            let part;
            (part, bytes) = bytes.split_at_mut(usize::from(size) % (bytes.len() + 1));
            parts.push(part);
        }
        parts.push(bytes);
        parts
    }
}
