//! Parallel work whose results are used in order, with a bounded number under way.

use std::thread;
use std::time::Duration;

use crossbeam::channel::{self, Receiver, RecvTimeoutError, select};

use crate::run::limits::no_thread;
use crate::{Control, Result};

/// Jobs under way or waiting to be consumed, for each thread.
const JOBS_PER_THREAD: usize = 2;

/// How long to wait before looking at the cancel flag, or for other work.
const PATIENCE: Duration = Duration::from_millis(50);

/// Runs `work` on the pool and passes the results to `consume` in the order of `jobs`, up to the first error.
///
/// `work` and `consume` may use the pool themselves, whatever its size.
pub(crate) fn in_order<J: Send, T: Send>(
    mut jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    dispatch(|_| jobs.next(), work, |result| consume(result?))
}

/// As [`in_order`], for jobs that may be long in coming. An error, a limit or a cancel does not wait for the next.
pub(crate) fn in_order_of_arrival<J: Send, T: Send>(
    jobs: &Receiver<J>,
    control: &Control,
    work: impl Fn(J) -> T + Sync,
    consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let next = |ended: &Receiver<()>| loop {
        select! {
            recv(jobs) -> job => return job.ok(),
            recv(ended) -> _ => return None,
            default(PATIENCE) => control.check().ok()?,
        }
    };
    dispatch(next, work, consume).and_then(|()| control.check())
}

/// Makes each batch while the one before is consumed, up to the first error.
///
/// It suits batches that are made in parallel themselves, and may be large: only two exist at a time, where
/// [`in_order`] holds some for each thread.
pub(crate) fn one_ahead<T: Send>(
    mut batches: impl Iterator<Item = Result<T>> + Send,
    control: &Control,
    mut consume: impl FnMut(&T) -> Result<()> + Send,
) -> Result<()> {
    let mut ready = batches.next().transpose()?;
    while let Some(batch) = ready {
        control.check()?;
        let consume = &mut consume;
        let (consumed, next) = rayon::join(move || consume(&batch), || batches.next().transpose());
        ready = consumed.and(next)?;
    }
    Ok(())
}

/// Of the pool's threads only the calling one ever waits, and it works off the pool's queue first. So no
/// task can block the one that it waits for, even on a pool of one thread. That keeps it too busy to start
/// jobs as they come, which a thread outside the pool does.
///
/// `next` gets a channel that closes when no more jobs are wanted.
fn dispatch<J: Send, T: Send>(
    mut next: impl FnMut(&Receiver<()>) -> Option<J> + Send,
    work: impl Fn(J) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let work = &work;
    rayon::in_place_scope_fifo(|pool| {
        thread::scope(|threads| {
            let (started, under_way) = channel::bounded(JOBS_PER_THREAD * rayon::current_num_threads());
            let (_until_return, ended) = channel::bounded::<()>(0);
            let start_jobs = move || {
                while let Some(job) = next(&ended) {
                    let (sender, result) = channel::bounded(1);
                    pool.spawn_fifo(move |_| drop(sender.send(work(job))));
                    if started.send(result).is_err() {
                        break;
                    }
                }
            };
            let dispatcher = thread::Builder::new().name("pspan-dispatch".into()).stack_size(256 << 10);
            dispatcher.spawn_scoped(threads, start_jobs).map_err(no_thread)?;
            // A result is missing only if its task panicked, and the scope passes that on.
            while let Some(result) = help_until(&under_way).as_ref().and_then(help_until) {
                consume(result)?;
            }
            Ok(())
        })
    })
}

/// Runs the pool's tasks until there is a message. None if there will be no more.
fn help_until<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        if receiver.is_empty() && rayon::yield_now() == Some(rayon::Yield::Executed) {
            continue;
        }
        match receiver.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return received.ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Instant;

    use rayon::prelude::*;

    use super::*;
    use crate::Error;

    fn pool(threads: usize) -> rayon::ThreadPool {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
    }

    #[test]
    fn results_keep_their_order_up_to_the_first_error_though_the_work_uses_the_pool() {
        for threads in [1, 4] {
            let work = |job: u64| if job < 200 { Ok((0..=job).into_par_iter().max()) } else { Err(Error::Cancelled) };
            let mut results = Vec::new();
            let keep = |result| {
                results.extend(result);
                Ok(())
            };
            assert!(matches!(pool(threads).install(|| in_order(0.., work, keep)), Err(Error::Cancelled)));
            assert_eq!(results, (0..200).collect::<Vec<u64>>());
        }
    }

    #[test]
    fn jobs_that_trickle_in_reach_every_thread() {
        const THREADS: usize = 4;
        let (sender, jobs) = channel::bounded(1);
        thread::spawn(move || {
            for _ in 0..3 * THREADS {
                sender.send(()).unwrap();
                thread::sleep(Duration::from_millis(2));
            }
        });
        // Each job holds its thread until all but one of them are at work, or until that is past hope.
        let (begun, deadline) = (AtomicUsize::new(0), Instant::now() + Duration::from_secs(30));
        let work = |()| {
            begun.fetch_add(1, Ordering::SeqCst);
            while begun.load(Ordering::SeqCst) < THREADS - 1 && Instant::now() < deadline {
                thread::sleep(Duration::from_millis(1));
            }
            begun.load(Ordering::SeqCst) >= THREADS - 1
        };
        let mut had_company = Vec::new();
        let keep = |met| {
            had_company.push(met);
            Ok(())
        };
        pool(THREADS).install(|| in_order_of_arrival(&jobs, &Control::default(), work, keep)).unwrap();
        assert_eq!(had_company, [true; 3 * THREADS]);
    }
}
