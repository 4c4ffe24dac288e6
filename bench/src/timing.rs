//! Interleaved timing, and the Markdown tables that report it.

use std::hint::black_box;
use std::time::Instant;

/// Long enough to hide the clock; short enough that some batches run undisturbed.
const BATCH_SECONDS: f64 = 40e-6;
const RACE_SECONDS: f64 = 1.5;
const FEWEST_ROUNDS: usize = 10;

/// One operation on the shared buffer.
pub type Job<'a> = Box<dyn FnMut(&mut [u8]) + 'a>;

/// Nanoseconds for one run of each job: the best of many rounds, in which the jobs take turns.
///
/// A batch runs its job an even number of times, so a cipher leaves the buffer as it found it.
pub fn race(jobs: &mut [Job<'_>], buffer: &mut [u8]) -> Vec<f64> {
    let mut time = |job: &mut Job<'_>, runs: u32| {
        let start = Instant::now();
        for _ in 0..runs {
            job(black_box(buffer));
        }
        start.elapsed().as_secs_f64() / f64::from(runs)
    };
    let mut best: Vec<f64> = jobs.iter_mut().map(|job| time(job, 2)).collect();
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < FEWEST_ROUNDS || start.elapsed().as_secs_f64() < RACE_SECONDS {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let runs = 2 * (BATCH_SECONDS / best.max(1e-8) / 2.0).ceil() as u32;
            // The first batch lets caches, predictors and the CPU's frequency settle.
            *best = best.min(time(job, runs)).min(time(job, runs));
        }
        rounds += 1;
    }
    best.iter().map(|seconds| seconds * 1e9).collect()
}

/// Varied bytes that start `offset` bytes past a page boundary.
pub struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Buffer {
    pub fn new(length: usize, offset: usize) -> Self {
        let total = length + offset + 4096;
        let mut bytes: Vec<u8> = (0..total as u32)
            .map(|i| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8)
            .collect();
        let start = bytes.as_ptr().align_offset(4096) + offset;
        bytes.truncate(start + length);
        Self { bytes, start }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}

pub fn size_label(bytes: usize) -> String {
    match bytes {
        _ if bytes >= 1 << 20 && bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        _ if bytes >= 1 << 10 && bytes.is_multiple_of(1 << 10) => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} B"),
    }
}

/// Time for a short message, and throughput for a long one.
pub fn speed_label(bytes: usize, nanoseconds: f64) -> String {
    if bytes <= 4096 {
        format!("{nanoseconds:.0} ns")
    } else {
        format!("{:.2} GB/s", bytes as f64 / nanoseconds)
    }
}

pub fn print_header(title: &str, columns: impl IntoIterator<Item = String>) {
    let columns: Vec<_> = columns.into_iter().collect();
    println!(
        "\n| {title} | {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len())
    );
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!(
        "| {name} | {} |",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    );
}

/// `times[size][job]`, with a row for each job.
pub fn print_speeds(title: &str, names: &[impl AsRef<str>], sizes: &[usize], times: &[Vec<f64>]) {
    print_header(title, sizes.iter().copied().map(size_label));
    for (job, name) in names.iter().enumerate() {
        print_row(
            name.as_ref(),
            sizes
                .iter()
                .zip(times)
                .map(|(&size, times)| speed_label(size, times[job])),
        );
    }
}

/// How many times faster job `ours` is than the fastest of `theirs`, at each size.
pub fn print_ratios(name: &str, ours: usize, theirs: &[usize], times: &[Vec<f64>]) {
    let ratio = |times: &Vec<f64>| {
        let fastest = theirs
            .iter()
            .map(|&job| times[job])
            .fold(f64::INFINITY, f64::min);
        format!("{:.2}×", fastest / times[ours])
    };
    print_row(name, times.iter().map(ratio));
}
