//! Times jobs against each other.

use std::time::{Duration, Instant};

const FEWEST_ROUNDS: usize = 7;
const SHORTEST_RUN: Duration = Duration::from_secs(2);

/// The best time of each job, in seconds. They take turns, so that all see the same machine.
pub(crate) fn fastest<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    let (mut best, start) = ([f64::INFINITY; N], Instant::now());
    let mut rounds = 0;
    while rounds < FEWEST_ROUNDS || start.elapsed() < SHORTEST_RUN {
        for (job, best) in jobs.iter().zip(&mut best) {
            *best = best.min(once(job));
        }
        rounds += 1;
    }
    best
}

pub(crate) fn once(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}
