//! The comparison in Nath and Sarkar's paper: decBRWHash against polyHash, by number of blocks.

use crate::hashers::{self, DEC_BRW, HashTimes, Ours, POLY, PRECOMPUTED, name};
use crate::settings::Settings;
use crate::table::{pick, print_header, print_row};

const BLOCK_COUNTS: &[usize] = &[16, 32, 50, 150, 500, 1000, 5000, 32_768];

fn papers_block_counts() -> Vec<usize> {
    let ranges = (1..=32)
        .chain((50..=500).step_by(50))
        .chain((1000..=5000).step_by(500));
    ranges.chain([32_768]).collect()
}

pub fn report(settings: &Settings) {
    let ours = hashers::ours();
    let measured = if settings.full {
        &papers_block_counts()
    } else {
        BLOCK_COUNTS
    };
    let measured = settings.sizes_or(measured);
    let entrants = ours
        .iter()
        .flat_map(|ours| [&ours.on_the_fly, &ours.precomputed])
        .collect();
    let times = HashTimes::measure(
        entrants,
        measured,
        |hasher, blocks| blocks * hasher.block_bytes,
        settings.duration,
    );
    print_summary(
        &hashers::backends(&ours),
        &times,
        measured,
        settings.sizes_or(BLOCK_COUNTS),
    );
    if settings.full {
        for prime in ["1305", "1271"] {
            for powers in ["", PRECOMPUTED] {
                print_in_full(&ours, prime, powers, &times, measured);
            }
        }
    }
}

fn percentages(ratios: Vec<f64>) -> Vec<String> {
    ratios
        .iter()
        .map(|ratio| format!("{:+}%", (100.0 * (ratio - 1.0)).round() as i64))
        .collect()
}

fn print_summary(
    backends: &[&'static str],
    times: &HashTimes<'_>,
    measured: &[usize],
    columns: &[usize],
) {
    let print =
        |title: &str, by_size: Vec<String>| print_row(title, pick(by_size, measured, columns));
    let print_against = |ours: &str, base: &str, title: &str| {
        print(
            &format!("{ours}, to {title}"),
            percentages(times.relative(ours, base)),
        );
    };
    let compared = hashers::compared_backend(backends);
    let poly = name(POLY, compared);
    let dec_brw = name(DEC_BRW, compared);
    print_header("time, by blocks", columns.iter().map(usize::to_string));
    print(
        &poly,
        times
            .of(&poly)
            .iter()
            .map(|time| format!("{time:.0} ns"))
            .collect(),
    );
    for backend in backends {
        print_against(&name(DEC_BRW, backend), &name(POLY, backend), POLY);
    }
    print_against(
        &format!("{dec_brw}{PRECOMPUTED}"),
        &format!("{poly}{PRECOMPUTED}"),
        POLY,
    );
    print_against(&name("DecBrwHash1271", compared), &dec_brw, DEC_BRW);
}

fn print_in_full(
    all: &[Ours],
    prime: &str,
    powers: &str,
    times: &HashTimes<'_>,
    measured: &[usize],
) {
    let shown: Vec<_> = all
        .iter()
        .filter(|ours| ours.hash.ends_with(prime))
        .collect();
    let mut titles = Vec::new();
    let mut columns: Vec<Vec<String>> = Vec::new();
    for ours in shown {
        let own = name(ours.hash, ours.backend) + powers;
        let poly = name(&format!("PolyHash{prime}"), ours.backend) + powers;
        titles.push(format!("{}, ns", name(ours.hash, ours.backend)));
        columns.push(
            times
                .of(&own)
                .iter()
                .map(|time| format!("{time:.0}"))
                .collect(),
        );
        if own != poly {
            titles.push("its time to PolyHash".into());
            columns.push(percentages(times.relative(&own, &poly)));
        }
    }
    print_header(&format!("blocks{powers}"), titles);
    for (row, blocks) in measured.iter().enumerate() {
        print_row(
            &blocks.to_string(),
            columns.iter().map(|column| column[row].clone()),
        );
    }
}
