//! Looks for lengths that take more time than a longer message does.

use std::time::Duration;

use crate::contender::{Contender, DIRECTIONS, Direction};
use crate::results::USUAL;
use crate::roster;
use crate::settings::Settings;
use crate::table::{print_header, print_row, ratio_label};
use crate::timing::{Buffer, Job, race};

const LONGEST: usize = 4096;
/// Both sides of a ChaCha block's end, both sides of a hashed row's end, and one more.
const REMAINDERS: [usize; 6] = [63, 0, 1, 32, 33, 16];
/// The sweep has hundreds of jobs, so it runs for as long as this many races.
const RACES_IN_A_SWEEP: u32 = 8;
/// How many of the sweep's worst steps are raced again.
const SUSPECTS: usize = 12;

/// A length, and the quickest of those above it.
struct Step {
    length: usize,
    longer: usize,
    nanoseconds: f64,
    ratio: f64,
}

pub fn report(settings: &Settings) {
    let every: Vec<_> = (1..=LONGEST)
        .filter(|length| REMAINDERS.contains(&(length % 64)))
        .collect();
    let lengths = ascending(settings.sizes_or(&every).to_vec());
    let mut sweeps = Vec::new();
    print_header(
        "a length's time to a longer one's, at worst",
        ["ratio", "length", "longer length"].map(String::from),
    );
    for contender in &roster::ours() {
        for direction in DIRECTIONS {
            let sweep = steps(
                contender,
                direction,
                &lengths,
                settings.duration * RACES_IN_A_SWEEP,
            );
            // The worst of hundreds of ratios is partly luck, which a second race does not repeat.
            let suspects = worst_first(&sweep).into_iter().take(SUSPECTS);
            let suspects = ascending(
                suspects
                    .flat_map(|step| [step.length, step.longer])
                    .collect(),
            );
            let again = steps(contender, direction, &suspects, settings.duration);
            let title = format!("{}, {}", contender.label(), direction.name());
            if let Some(step) = worst_first(&again).first() {
                let [length, longer] = [step.length, step.longer].map(|bytes| format!("{bytes} B"));
                print_row(&title, [ratio_label(step.ratio), length, longer]);
            }
            sweeps.push((title, sweep));
        }
    }
    if settings.full {
        print_sweeps(&sweeps);
    }
}

fn print_sweeps(sweeps: &[(String, Vec<Step>)]) {
    let titles = sweeps
        .iter()
        .flat_map(|(title, _)| [format!("{title}, ns"), "to the quickest longer one".into()]);
    print_header("length", titles);
    for (row, step) in sweeps[0].1.iter().enumerate() {
        let steps = sweeps.iter().map(|(_, sweep)| &sweep[row]);
        let cells =
            steps.flat_map(|step| [format!("{:.0}", step.nanoseconds), ratio_label(step.ratio)]);
        print_row(&format!("{} B", step.length), cells);
    }
}

/// All lengths take turns in one race, so that a drifting clock cannot look like a step.
fn steps(
    contender: &Contender,
    direction: Direction,
    lengths: &[usize],
    duration: Duration,
) -> Vec<Step> {
    let Some(&longest) = lengths.last() else {
        return Vec::new();
    };
    let mut aad = USUAL.aad();
    let aad = &*aad.bytes();
    let mut buffer = Buffer::new(longest, USUAL.offset);
    let job_for = |&length: &usize| -> Job<'_> {
        let mut job = contender.checked_job(direction, aad, &mut buffer.bytes()[..length]);
        Box::new(move |data| job(&mut data[..length]))
    };
    let mut jobs: Vec<_> = lengths.iter().map(job_for).collect();
    let times = race(&mut jobs, buffer.bytes(), duration);
    let step_from = |index: usize| {
        let longer = (index + 1..times.len()).min_by(|&a, &b| times[a].total_cmp(&times[b]))?;
        Some(Step {
            length: lengths[index],
            longer: lengths[longer],
            nanoseconds: times[index],
            ratio: times[index] / times[longer],
        })
    };
    (0..times.len()).filter_map(step_from).collect()
}

fn worst_first(steps: &[Step]) -> Vec<&Step> {
    let mut sorted: Vec<_> = steps.iter().collect();
    sorted.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    sorted
}

fn ascending(mut lengths: Vec<usize>) -> Vec<usize> {
    lengths.sort_unstable();
    lengths.dedup();
    lengths
}
