//! The comparison in Nath and Sarkar's paper: each hash on each back end, by number of blocks.

use std::hint::black_box;

use crate::hashes::{HASH_KEY, Hash, checked_job};
use crate::timing::{Buffer, print_header, print_row, race};

pub fn block_counts() -> Vec<usize> {
    let ranges = (1..=32)
        .chain((50..=500).step_by(50))
        .chain((1000..=5000).step_by(500));
    ranges.chain([32_768]).collect()
}

/// One hash on one back end.
struct Column {
    name: String,
    on_the_fly: Hash,
    precomputed: Hash,
    portable: fn(&[u8; 16], &[u8]) -> [u8; 16],
}

/// The columns for one prime. Each decBRWHash follows the polyHash that it is compared with.
macro_rules! columns {
    ($poly:ident, $dec_brw:ident, $brw:ident) => {{
        let mut columns = Vec::new();
        columns!(@ columns, "avx2", capped_avx2, "poly" $poly, "decBRW" $dec_brw);
        columns!(@ columns, "avx512", xchacha20decbrw1305, "poly" $poly, "decBRW" $dec_brw);
        columns!(@ columns, "maax", capped_maax, "poly" $poly, "decBRW" $dec_brw, "BRW" $brw);
        columns
    }};
    (@ $columns:ident, $backend:literal, $library:ident, $($name:literal $hash:ident),+) => {
        if $library::backend() == $backend {$(
            let prepared = $library::hazmat::PreparedKey::new(&HASH_KEY);
            $columns.push(Column {
                name: format!("{} {}", $name, $backend),
                on_the_fly: Box::new(|data| $library::hazmat::$hash::hash(black_box(&HASH_KEY), data)),
                precomputed: Box::new(move |data| $library::hazmat::$hash::hash_prepared(&prepared, data)),
                portable: capped_portable::hazmat::$hash::hash,
            });
        )+} else {
            println!("SKIPPED: the {} back end, which this CPU lacks", $backend);
        }
    };
}

pub fn report(block_counts: &[usize]) {
    print_prime(
        "1305",
        16,
        &columns!(PolyHash1305, DecBrwHash1305, BrwHash1305),
        block_counts,
    );
    print_prime(
        "1271",
        15,
        &columns!(PolyHash1271, DecBrwHash1271, BrwHash1271),
        block_counts,
    );
}

fn print_prime(prime: &str, block_bytes: usize, columns: &[Column], block_counts: &[usize]) {
    let measure = |&blocks| {
        let mut buffer = Buffer::new(blocks * block_bytes, 0);
        let mut jobs = Vec::new();
        for column in columns {
            let expected = (column.portable)(&HASH_KEY, buffer.bytes());
            for hash in [&column.on_the_fly, &column.precomputed] {
                jobs.push(checked_job(&column.name, hash, buffer.bytes(), expected));
            }
        }
        race(&mut jobs, buffer.bytes())
    };
    let times: Vec<_> = block_counts.iter().map(measure).collect();
    for (form, powers) in ["on the fly", "precomputed"].iter().enumerate() {
        let title = format!("{prime}, powers {powers}: blocks; ns, and time against poly");
        print_header(&title, columns.iter().map(|column| column.name.clone()));
        for (blocks, times) in block_counts.iter().zip(&times) {
            let cell = |(index, column): (usize, &Column)| {
                let time = times[2 * index + form];
                if column.name.starts_with("decBRW") {
                    format!(
                        "{time:.0} ({:+.0}%)",
                        100.0 * (time / times[2 * index + form - 2] - 1.0)
                    )
                } else {
                    format!("{time:.0}")
                }
            };
            print_row(&blocks.to_string(), columns.iter().enumerate().map(cell));
        }
    }
}
