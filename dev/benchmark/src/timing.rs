//! Interleaved timing.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Long enough to hide the clock; short enough that some batches run undisturbed.
const BATCH_SECONDS: f64 = 30e-6;
const FEWEST_ROUNDS: usize = 10;

/// One operation on the shared buffer.
pub type Job<'a> = Box<dyn FnMut(&mut [u8]) + 'a>;

/// Nanoseconds for one run of each job: the best of many rounds, in which the jobs take turns.
///
/// A batch runs its job an even number of times, so a cipher leaves the buffer as it found it.
pub fn race(jobs: &mut [Job<'_>], buffer: &mut [u8], duration: Duration) -> Vec<f64> {
    let mut time = |job: &mut Job<'_>, runs: u32| {
        let start = Instant::now();
        for _ in 0..runs {
            job(black_box(buffer));
        }
        start.elapsed().as_secs_f64() / f64::from(runs)
    };
    let mut best = vec![f64::INFINITY; jobs.len()];
    let mut runs = vec![2; jobs.len()];
    let start = Instant::now();
    let mut rounds = 0;
    while rounds < FEWEST_ROUNDS || start.elapsed() < duration {
        for ((job, best), runs) in jobs.iter_mut().zip(&mut best).zip(&mut runs) {
            // The first batch lets caches, predictors and the CPU's frequency settle.
            let seconds = time(job, *runs).min(time(job, *runs));
            // A coarse clock, such as ARM's, can read a short batch as taking no time at all.
            if seconds * f64::from(*runs) < BATCH_SECONDS {
                *runs *= 2;
            } else {
                *best = best.min(seconds);
            }
        }
        rounds += usize::from(best.iter().all(|best| best.is_finite()));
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
