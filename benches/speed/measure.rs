//! Times jobs against each other.

use std::time::{Duration, Instant};

const FEWEST_ROUNDS: usize = 7;
const SHORTEST_RUN: Duration = Duration::from_secs(4);

/// The typical time of each job, in seconds. A shared machine changes pace, so the jobs take turns,
/// and each is scaled from the first by the median of their ratios within a round.
pub(crate) fn typical<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    let (mut rounds, start): (Vec<[f64; N]>, Instant) = (Vec::new(), Instant::now());
    while rounds.len() < FEWEST_ROUNDS || start.elapsed() < SHORTEST_RUN {
        rounds.push(jobs.map(once));
    }
    let first = median(rounds.iter().map(|times| times[0]).collect());
    std::array::from_fn(|job| {
        first * median(rounds.iter().map(|times| times[job] / times[0]).collect())
    })
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub(crate) fn once(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}
