//! Parses batches in parallel and hands them on in order, with a bounded number under way.

use std::path::PathBuf;
use std::time::Duration;
use std::{io, thread};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, select};

use super::feed::{self, Feed, InputBatch};
use super::piece::Event;
use super::report::{ReadOptions, ReadReport};
use super::reporter::Reporter;
use super::walk;
use crate::net::Net;
use crate::{Control, Error, Phase, Result};

/// How long to wait for input before looking at the cancel flag again.
const PATIENCE: Duration = Duration::from_millis(50);

/// Reads the inputs in bounded memory.
///
/// `prepare` runs in parallel on batches of consecutive nets, none of them empty. `consume` gets
/// its results in input order. Where the batches are cut depends on the number of threads.
pub(crate) fn stream<T: Send>(
    inputs: &[PathBuf],
    options: &ReadOptions,
    control: &Control,
    prepare: impl Fn(Vec<Net>) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<ReadReport> {
    let threads = rayon::current_num_threads();
    let batches = start_feed(inputs, threads, control)?;
    let mut reporter = Reporter::new(inputs, options);
    let work = |batch: InputBatch| {
        control.task(&mut Duration::default(), || {
            let parsed = batch.parse(control);
            (parsed.events, (!parsed.nets.is_empty()).then(|| prepare(parsed.nets)))
        })
    };
    in_order(&batches, 2 * threads, control, work, |(events, prepared): (Vec<Event>, Option<Result<T>>)| {
        // A reader that was stopped reports a fault, which must not pass for a bad file.
        control.check()?;
        events.into_iter().try_for_each(|event| reporter.add(event))?;
        prepared.map_or(Ok(()), |prepared| consume(prepared?))
    })?;
    reporter.finish()
}

/// The thread is not joined: it may be waiting for a pipe when the run ends, and stops at its next batch.
fn start_feed(inputs: &[PathBuf], threads: usize, control: &Control) -> Result<Receiver<InputBatch>> {
    let found = walk::list(inputs, control)?;
    let bytes = feed::sources(&found).try_fold(0u64, |sum, source| sum.checked_add(source.size?));
    control.begin(Phase::Reading, bytes);
    let (sender, receiver) = channel::bounded(1);
    let control = control.clone();
    thread::Builder::new()
        .name("pspan-input".into())
        .spawn(move || Feed::new(sender, threads).run(found, &control))
        .map_err(no_thread)?;
    Ok(receiver)
}

/// Of the pool's threads only the calling one ever waits, and it works off the pool's queue first. So no
/// task can block the one that it waits for, even on a pool of one thread. That keeps it too busy to start
/// batches as they come, which a thread outside the pool does.
fn in_order<T: Send>(
    batches: &Receiver<InputBatch>,
    window: usize,
    control: &Control,
    work: impl Fn(InputBatch) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let work = &work;
    rayon::in_place_scope_fifo(|pool| {
        thread::scope(|threads| {
            let (started, under_way) = channel::bounded(window);
            let (_until_return, returned) = channel::bounded::<()>(0);
            let dispatch = move || {
                while let Some(batch) = select! { recv(batches) -> batch => batch.ok(), recv(returned) -> _ => None } {
                    let (sender, result) = channel::bounded(1);
                    pool.spawn_fifo(move |_| drop(sender.send(work(batch))));
                    if started.send(result).is_err() {
                        break;
                    }
                }
            };
            thread::Builder::new().name("pspan-dispatch".into()).spawn_scoped(threads, dispatch).map_err(no_thread)?;
            // A result is missing only if its task panicked, and the scope passes that on.
            while let Some(result) = help_until(&under_way, control)?
                && let Some(result) = help_until(&result, control)?
            {
                consume(result)?;
            }
            Ok(())
        })
    })
}

/// Runs the pool's tasks until there is a message. None if there will be no more.
fn help_until<T>(receiver: &Receiver<T>, control: &Control) -> Result<Option<T>> {
    loop {
        control.check()?;
        if receiver.is_empty() && rayon::yield_now() == Some(rayon::Yield::Executed) {
            continue;
        }
        match receiver.recv_timeout(PATIENCE) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

fn no_thread(cause: io::Error) -> Error {
    Error::io("a thread for reading")(cause)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Instant;

    use super::*;

    #[test]
    fn batches_that_trickle_in_reach_every_thread() {
        const THREADS: usize = 4;
        let (sender, batches) = channel::bounded(1);
        thread::spawn(move || {
            for _ in 0..3 * THREADS {
                sender.send(InputBatch::default()).unwrap();
                thread::sleep(Duration::from_millis(2));
            }
        });
        // Each batch holds its thread until all but one of them are at work, or until that is past hope.
        let (begun, deadline) = (AtomicUsize::new(0), Instant::now() + Duration::from_secs(30));
        let work = |_| {
            begun.fetch_add(1, Ordering::SeqCst);
            while begun.load(Ordering::SeqCst) < THREADS - 1 && Instant::now() < deadline {
                thread::sleep(Duration::from_millis(1));
            }
            begun.load(Ordering::SeqCst) >= THREADS - 1
        };
        let mut had_company = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build().unwrap();
        let keep = |met| {
            had_company.push(met);
            Ok(())
        };
        pool.install(|| in_order(&batches, 2 * THREADS, &Control::default(), work, keep)).unwrap();
        assert_eq!(had_company, [true; 3 * THREADS]);
    }
}
