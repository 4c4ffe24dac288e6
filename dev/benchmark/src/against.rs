//! The working tree against an earlier commit.
//!
//! Both are built and called in the same way, as shared libraries, so that neither gains from
//! being linked into the benchmark.

use crate::aead::SIZES;
use crate::contender::Algorithm::DecBrw;
use crate::contender::label;
use crate::rebuilt::Rebuilt;
use crate::results::{BothWays, Results, USUAL, lowest};
use crate::roster::{self, HCHACHA_RING, RING};
use crate::settings::Settings;
use crate::shell::Outcome;
use crate::table::{print_header, print_row, ratio_label, size_label};

const NOW: &str = "working tree";
const SHORT_MESSAGES: std::ops::RangeInclusive<usize> = 16..=1420;

pub fn report(commit: &str, settings: &Settings) -> Outcome {
    let earlier = &format!("commit {commit}");
    let mut contenders = Vec::from(roster::rings());
    for (name, library) in [
        (&**earlier, Rebuilt::commit(commit)?),
        (NOW, Rebuilt::working_tree()?),
    ] {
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
    let columns = rivals.map(|(name, nonce_bytes)| results.lead(NOW, nonce_bytes, name));
    let print = |title: &str, figure: &dyn Fn(&[BothWays]) -> BothWays| {
        print_row(
            title,
            columns.iter().map(|ratios| ratio_label(figure(ratios))),
        );
    };
    print_header(
        "sealing / opening",
        rivals.map(|(name, nonce_bytes)| format!("to {}", label(name, nonce_bytes))),
    );
    for (row, &size) in sizes.iter().enumerate() {
        print(&size_label(size), &|ratios| ratios[row]);
    }
    let short: Vec<_> = (0..sizes.len())
        .filter(|&row| SHORT_MESSAGES.contains(&sizes[row]))
        .collect();
    if !short.is_empty() {
        let title = format!(
            "geometric mean, {} B to {} B",
            SHORT_MESSAGES.start(),
            SHORT_MESSAGES.end()
        );
        print(&title, &|ratios| {
            let log_sum = |way: usize| short.iter().map(|&row| ratios[row][way].ln()).sum::<f64>();
            [0, 1].map(|way| (log_sum(way) / short.len() as f64).exp())
        });
    }
    print("lowest", &lowest);
    if settings.full {
        results.print_every_time();
    }
    Ok(())
}
