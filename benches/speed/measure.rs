//! Times jobs against each other.

use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 7;
const MIN_DURATION: Duration = Duration::from_secs(4);

/// The typical time of each job, in seconds. The speed of a shared machine varies, so the jobs take
/// turns. The first job's time is its median, and each other's is that multiplied by the median of
/// its ratio to the first within a round.
pub(crate) fn typical_times<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    let (mut rounds, start): (Vec<[f64; N]>, Instant) = (Vec::new(), Instant::now());
    while rounds.len() < MIN_ROUNDS || start.elapsed() < MIN_DURATION {
        rounds.push(jobs.map(time_once));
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

pub(crate) fn time_once(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}
