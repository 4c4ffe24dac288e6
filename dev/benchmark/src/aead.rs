//! The AEADs against each other, in one table.

use crate::chart;
use crate::contender::label;
use crate::results::{BothWays, Results, USUAL, lowest};
use crate::roster::{
    self, AES, HCHACHA_RING, OURS, OURS_ALLOCATING, OURS_AVX2, RING, SIMD, UPSTREAM,
    UPSTREAM_ALLOCATING,
};
use crate::settings::Settings;
use crate::shell::Outcome;
use crate::table::{pick, print_header, print_row, ratio_label, size_labels};

pub const SIZES: &[usize] = &[
    16,
    64,
    100,
    256,
    512,
    700,
    1024,
    1420,
    3000,
    4096,
    16 << 10,
    50_001,
    64 << 10,
    1 << 20,
];

/// The sizes that get a column. The rest count towards the lowest ratio, and the chart.
const COLUMNS: &[usize] = &[16, 64, 256, 1024, 1420, 4096, 16 << 10, 1 << 20];

pub fn report(settings: &Settings) -> Outcome {
    let contenders = roster::everyone()?;
    let results = Results::measure(
        &contenders,
        USUAL,
        settings.sizes_or(SIZES),
        settings.duration,
    );
    print_summary(&results, settings.sizes_or(COLUMNS));
    if settings.full {
        results.print_every_time();
    }
    if settings.sizes.is_empty() {
        chart::draw(&results)?;
    }
    Ok(())
}

fn print_summary(results: &Results<'_>, columns: &[usize]) {
    let print = |title: &str, by_size: Vec<String>, last: String| {
        print_row(title, pick(by_size, results.sizes, columns).chain([last]));
    };
    let last = format!("lowest of {} sizes", results.sizes.len());
    print_header("sealing / opening", size_labels(columns).chain([last]));
    for ours in results
        .contenders
        .iter()
        .filter(|contender| contender.name == OURS)
    {
        print(&ours.label(), results.speed_labels(ours), String::new());
    }
    for (title, ratios) in leads(results) {
        let cells = ratios.iter().copied().map(ratio_label).collect();
        print(&title, cells, ratio_label(lowest(&ratios)));
    }
}

fn leads(results: &Results<'_>) -> Vec<(String, Vec<BothWays>)> {
    let to = |theirs, nonce_bytes| {
        let title = format!("to {}", label(theirs, nonce_bytes));
        (title, results.lead(OURS, nonce_bytes, theirs))
    };
    let to_peers = |nonce_bytes| {
        let title = label("to the fastest peer", nonce_bytes);
        (title, results.lead_over_peers(OURS, nonce_bytes))
    };
    let mut rows = vec![
        to(UPSTREAM, 24),
        to(SIMD, 24),
        to(HCHACHA_RING, 24),
        to_peers(24),
        to(RING, 12),
        to_peers(12),
    ];
    if results
        .contenders
        .iter()
        .any(|contender| contender.is(OURS_AVX2, 12))
    {
        rows.extend(
            [(HCHACHA_RING, 24), (RING, 12)].map(|(theirs, nonce_bytes)| {
                let title = format!("held to avx2, to {}", label(theirs, nonce_bytes));
                (title, results.lead(OURS_AVX2, nonce_bytes, theirs))
            }),
        );
    }
    rows.push((
        format!("`encrypt` / `decrypt`, to {UPSTREAM}'s (X)"),
        results.lead(OURS_ALLOCATING, 24, UPSTREAM_ALLOCATING),
    ));
    rows.push(to(AES, 12));
    rows
}
