//! A progress bar, for runs that turn out to be long.

use std::io::{IsTerminal, stderr};
use std::sync::LazyLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use classproof_analysis::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::ThreadPool;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// The delay counts from the first phase of a command, so that short phases cannot add up in silence.
static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Does `work` on the pool. The bar is gone before anything else is written.
pub(super) fn with_progress<T: Send>(
    pool: &ThreadPool,
    quiet: bool,
    work: impl FnOnce(&Progress<'_>) -> T + Send,
) -> T {
    let (counts, delay) = (Tally::default(), DELAY.saturating_sub(STARTED.elapsed()));
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        if !quiet && stderr().is_terminal() {
            let counts = &counts;
            // Without a thread for it, there is no bar.
            let _drawing =
                std::thread::Builder::new().spawn_scoped(scope, move || counts.draw(delay, &ended));
        }
        pool.install(|| work(&|done, total| counts.set(done, total)))
    })
}

#[derive(Default)]
struct Tally {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Tally {
    fn set(&self, done: usize, total: usize) {
        self.done.store(done, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// The spinner keeps turning in the phases that count no classes.
    fn draw(&self, delay: Duration, ended: &Receiver<()>) {
        let goes_on = |time: Duration| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if !goes_on(delay) {
            return;
        }
        let bar = ProgressBar::new_spinner();
        loop {
            let [done, total] = [&self.done, &self.total].map(|it| it.load(Relaxed) as u64);
            let template = match total {
                0 => "{spinner} reading the jars",
                _ => "{spinner} {wide_bar} {pos}/{len} classes",
            };
            bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style()));
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
            if !goes_on(TICK) {
                return bar.finish_and_clear();
            }
        }
    }
}
