//! Work stealing: each thread goes depth first through its own tasks, and takes others' oldest.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use crossbeam::deque::{Injector, Stealer, Worker};
use crossbeam::utils::Backoff;

use crate::per_thread::lock;
use crate::{Control, Error, Result};

/// The tasks that follow from one task. In both lists, the last runs first.
pub(super) struct Next<T> {
    pub own: Vec<T>,
    /// Parts of one heavy job. Idle threads join in on these before they begin anything else,
    /// so that few heavy jobs hold memory at a time, however many threads there are.
    pub shared: Vec<T>,
}

/// A task, and the time of those that led to it.
type Job<T> = (T, Duration);

struct Pool<T> {
    shared: Mutex<Vec<Job<T>>>,
    stealers: Vec<Stealer<Job<T>>>,
    first: Injector<Job<T>>,
    /// Threads that hold a task or may be about to. When none does, all work is done.
    busy: AtomicUsize,
    stopped: AtomicBool,
    error: OnceLock<Error>,
}

/// Runs `tasks` and all that follow from them on the current pool, until the first error.
pub(super) fn run<T: Send, S>(
    tasks: impl Iterator<Item = T>,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T, &mut Next<T>) -> Result<()> + Sync,
    control: &Control,
) -> Result<()> {
    let queues: Vec<_> = (0..rayon::current_num_threads()).map(|_| Worker::new_lifo()).collect();
    let pool = Pool {
        shared: Mutex::default(),
        stealers: queues.iter().map(Worker::stealer).collect(),
        first: Injector::new(),
        busy: 0.into(),
        stopped: false.into(),
        error: OnceLock::new(),
    };
    tasks.for_each(|task| pool.first.push((task, Duration::ZERO)));
    rayon::scope(|scope| {
        for (index, queue) in queues.into_iter().enumerate() {
            let (pool, state, work) = (&pool, &state, &work);
            scope.spawn(move |_| {
                let _stop_on_panic = StopOnPanic(&pool.stopped);
                let (mut state, mut next) = (state(), Next { own: Vec::new(), shared: Vec::new() });
                pool.busy.fetch_add(1, Ordering::SeqCst);
                while !pool.stopped.load(Ordering::Relaxed)
                    && let Some((task, mut chain)) = queue.pop().or_else(|| pool.wait_for_task(index))
                {
                    if let Err(error) = control.task(&mut chain, || work(&mut state, task, &mut next)) {
                        let _ = pool.error.set(error);
                        pool.stopped.store(true, Ordering::Relaxed);
                    }
                    next.own.drain(..).for_each(|task| queue.push((task, chain)));
                    if !next.shared.is_empty() {
                        lock(&pool.shared).extend(next.shared.drain(..).map(|task| (task, chain)));
                    }
                }
            });
        }
    });
    pool.error.into_inner().map_or(Ok(()), Err)
}

impl<T> Pool<T> {
    fn take(&self, thief: usize) -> Option<Job<T>> {
        let (before, after) = self.stealers.split_at(thief);
        let shared = lock(&self.shared).pop();
        shared
            .or_else(|| after.iter().chain(before).find_map(|victim| victim.steal().success()))
            .or_else(|| self.first.steal().success())
    }

    fn has_tasks(&self) -> bool {
        !(self.first.is_empty() && self.stealers.iter().all(Stealer::is_empty) && lock(&self.shared).is_empty())
    }

    /// Whoever queues a task looks for one afterwards, so none is ever left behind.
    fn wait_for_task(&self, thief: usize) -> Option<Job<T>> {
        let backoff = Backoff::new();
        loop {
            if let Some(job) = self.take(thief) {
                return Some(job);
            }
            self.busy.fetch_sub(1, Ordering::SeqCst);
            while !self.has_tasks() {
                if self.stopped.load(Ordering::Relaxed) || self.busy.load(Ordering::SeqCst) == 0 {
                    return None;
                } else if backoff.is_completed() {
                    std::thread::sleep(Duration::from_micros(50));
                } else {
                    backoff.snooze();
                }
            }
            self.busy.fetch_add(1, Ordering::SeqCst);
        }
    }
}

/// Keeps the other threads from waiting for one that has died.
struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Ordering::Relaxed);
        }
    }
}
