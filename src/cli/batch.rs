//! Runs a job for each file, in parallel, and reports on them in order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::report::{FileReport, Reporter};

/// Buffers reports that finish early, so that they are printed in the order of the jobs.
struct Queue<'a> {
    reporter: &'a mut Reporter,
    next: usize,
    waiting: BTreeMap<usize, Option<FileReport>>,
}

impl Queue<'_> {
    fn add(&mut self, index: usize, report: Option<FileReport>) {
        self.waiting.insert(index, report);
        while let Some(report) = self.waiting.remove(&self.next) {
            report.into_iter().for_each(|report| self.reporter.add(&report));
            self.next += 1;
        }
    }
}

/// `work` returns `None` for a file that is to be skipped, such as XML that is not a score.
pub(super) fn run<J: Sync>(
    jobs: &[J],
    reporter: &mut Reporter,
    work: impl Fn(&J) -> Option<FileReport> + Sync,
) {
    if let [only] = jobs {
        return work(only).into_iter().for_each(|report| reporter.add(&report));
    }
    let progress = if reporter.is_quiet() {
        ProgressBar::hidden()
    } else {
        ProgressBar::new(jobs.len() as u64)
    };
    if let Ok(style) = ProgressStyle::with_template("{wide_bar} {pos}/{len} scores, {eta} left") {
        progress.set_style(style);
    }
    let queue = Mutex::new(Queue { reporter, next: 0, waiting: BTreeMap::new() });
    // `par_bridge` starts the jobs in order, so only a few reports are buffered at any time.
    jobs.iter().enumerate().par_bridge().for_each(|(index, job)| {
        let report = work(job);
        progress
            .suspend(|| queue.lock().unwrap_or_else(PoisonError::into_inner).add(index, report));
        progress.inc(1);
    });
    progress.finish_and_clear();
}
