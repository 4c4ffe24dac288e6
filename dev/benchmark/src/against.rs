//! The working tree against an earlier commit.
//!
//! Both are built and called in the same way, as shared libraries, so that neither gains from
//! being linked into the benchmark.

use std::ops::RangeInclusive;

use crate::aead::SIZES;
use crate::contender::Algorithm::DecBrw;
use crate::contender::{DIRECTIONS, Direction, label};
use crate::rebuilt::Rebuilt;
use crate::results::{Results, USUAL, lowest};
use crate::roster::{self, HCHACHA_RING, RING};
use crate::settings::Settings;
use crate::shell::Outcome;
use crate::table::{print_header, print_row, ratio_label, size_label};

const NOW: &str = "working tree";

/// The sizes that each geometric mean covers.
fn ranges(direction: Direction) -> &'static [RangeInclusive<usize>] {
    match direction {
        Direction::Seal => &[16..=1420, 1420..=4096, 16_384..=1_048_576],
        Direction::Open => &[16..=1420, 1420..=16_384],
    }
}

/// `cap` holds both sides to that back end.
pub fn report(commit: &str, cap: Option<&str>, settings: &Settings) -> Outcome {
    let earlier = &format!("commit {commit}");
    let mut contenders = Vec::from(roster::rings());
    for (name, library) in [
        (&**earlier, Rebuilt::commit(commit, cap)?),
        (NOW, Rebuilt::working_tree(cap)?),
    ] {
        let backend = library.backend();
        if let Some(cap) = cap.filter(|&cap| cap != backend) {
            return Err(format!("{name} runs {backend} on this CPU, not {cap}").into());
        }
        println!("{name}: {backend} back end");
        contenders.extend([24, 12].map(|bytes| DecBrw.in_place(name, bytes, library.keyed(bytes))));
    }
    let sizes = settings.sizes_or(SIZES);
    let results = Results::measure(&contenders, USUAL, sizes, settings.duration);

    let rivals = [
        (&**earlier, 24),
        (earlier, 12),
        (HCHACHA_RING, 24),
        (RING, 12),
    ];
    for direction in DIRECTIONS {
        let titles = rivals.map(|(name, bytes)| format!("to {}", label(name, bytes)));
        print_header(direction.name(), titles);
        let columns = rivals.map(|(name, bytes)| results.lead(direction, NOW, bytes, name));
        print_ratios(direction, sizes, &columns);
    }
    if settings.full {
        results.print_every_time();
    }
    Ok(())
}

/// Each column has a ratio for each size.
fn print_ratios(direction: Direction, sizes: &[usize], columns: &[Vec<f64>]) {
    let print = |title: &str, figure: &dyn Fn(&[f64]) -> f64| {
        let cells = columns.iter().map(|ratios| ratio_label(figure(ratios)));
        print_row(title, cells);
    };
    for (row, &size) in sizes.iter().enumerate() {
        print(&size_label(size), &|ratios| ratios[row]);
    }
    for range in ranges(direction) {
        let rows = (0..sizes.len()).filter(|&row| range.contains(&sizes[row]));
        let measured = rows.clone().map(|row| sizes[row]);
        // `--sizes` may leave out a range, or its ends.
        let (Some(least), Some(most)) = (measured.clone().min(), measured.max()) else {
            continue;
        };
        let [least, most] = [least, most].map(size_label);
        print(&format!("geometric mean, {least} to {most}"), &|ratios| {
            let log_sum: f64 = rows.clone().map(|row| ratios[row].ln()).sum();
            (log_sum / rows.clone().count() as f64).exp()
        });
    }
    print("lowest", &lowest);
}
