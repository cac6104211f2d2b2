//! Work stealing: each thread goes depth first through its own tasks, and takes others' oldest.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use crossbeam::deque::{Steal, Stealer, Worker};
use crossbeam::utils::Backoff;

use crate::per_thread::lock;
use crate::{Control, Error, Result};

struct Pool<T> {
    stealers: Vec<Stealer<T>>,
    /// Threads that hold a task or may be about to. When none does, all work is done.
    busy: AtomicUsize,
    stopped: AtomicBool,
    error: OnceLock<Error>,
}

/// Runs `tasks` and all that follow from them on the current pool, until the first error.
/// Of the tasks that `work` lists, the last runs first.
pub(super) fn run<T: Send, S>(
    tasks: impl Iterator<Item = T>,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T, &mut Vec<T>) -> Result<()> + Sync,
    control: &Control,
) -> Result<()> {
    let queues: Vec<_> = (0..rayon::current_num_threads()).map(|_| Worker::new_lifo()).collect();
    tasks.zip(queues.iter().cycle()).for_each(|(task, queue)| queue.push((task, Duration::ZERO)));
    let stealers = queues.iter().map(Worker::stealer).collect();
    let pool = Pool { stealers, busy: 0.into(), stopped: false.into(), error: OnceLock::new() };
    let queues = Mutex::new(queues);
    rayon::scope(|scope| {
        for index in 0..pool.stealers.len() {
            let (pool, queues, state, work) = (&pool, &queues, &state, &work);
            scope.spawn(move |_| {
                let Some(queue) = lock(queues).pop() else { return };
                let _stop_on_panic = StopOnPanic(&pool.stopped);
                let (mut state, mut next) = (state(), Vec::new());
                pool.busy.fetch_add(1, Ordering::SeqCst);
                while !pool.stopped.load(Ordering::Relaxed)
                    && let Some((task, mut chain)) = queue.pop().or_else(|| pool.steal(index))
                {
                    if let Err(error) = control.task(&mut chain, || work(&mut state, task, &mut next)) {
                        let _ = pool.error.set(error);
                        pool.stopped.store(true, Ordering::Relaxed);
                    }
                    next.drain(..).for_each(|task| queue.push((task, chain)));
                }
            });
        }
    });
    pool.error.into_inner().map_or(Ok(()), Err)
}

impl<T> Pool<T> {
    /// Waits for a task. A thread leaves only with an empty queue, so no task is ever lost.
    fn steal(&self, thief: usize) -> Option<T> {
        self.busy.fetch_sub(1, Ordering::SeqCst);
        let backoff = Backoff::new();
        while !self.stopped.load(Ordering::Relaxed) {
            let (before, after) = self.stealers.split_at(thief);
            if let Some(victim) = after.iter().chain(before).find(|victim| !victim.is_empty()) {
                self.busy.fetch_add(1, Ordering::SeqCst);
                if let Steal::Success(task) = victim.steal() {
                    return Some(task);
                }
                self.busy.fetch_sub(1, Ordering::SeqCst);
            } else if self.busy.load(Ordering::SeqCst) == 0 {
                break;
            } else if backoff.is_completed() {
                std::thread::sleep(Duration::from_micros(50));
            } else {
                backoff.snooze();
            }
        }
        None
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
