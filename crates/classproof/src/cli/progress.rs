//! A progress bar, for runs that turn out to be long.

use std::io::{IsTerminal, stderr};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use classproof_analysis::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::ThreadPool;

const DELAY: Duration = Duration::from_millis(400);

/// Does `work` on the pool. The bar is gone before anything else is written.
pub(super) fn with_progress<T: Send>(
    pool: &ThreadPool,
    quiet: bool,
    work: impl FnOnce(&Progress<'_>) -> T + Send,
) -> T {
    let bar = DelayedBar::new(quiet);
    pool.install(|| work(&|done, total| bar.update(done, total)))
}

struct DelayedBar {
    /// When the work has started, or `None` if no bar is wanted.
    started: Option<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl DelayedBar {
    fn new(quiet: bool) -> Self {
        Self {
            started: (!quiet && stderr().is_terminal()).then(Instant::now),
            bar: OnceLock::new(),
        }
    }

    fn update(&self, done: usize, total: usize) {
        if self.started.is_some_and(|started| started.elapsed() > DELAY) {
            let new_bar = || {
                let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} classes");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(total as u64)
                    .with_style(style)
                    .with_finish(ProgressFinish::AndClear)
            };
            self.bar.get_or_init(new_bar).set_position(done as u64);
        }
    }
}
