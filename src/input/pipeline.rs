//! Parses batches in parallel and hands them on in order, with a bounded number under way.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use crossbeam::channel::{self, Receiver, Select, TryRecvError};

use super::feed::{self, Batch, Feed};
use super::piece::Event;
use super::tally::Tally;
use super::{ReadOptions, ReadReport, walk};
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
    let mut tally = Tally::new(inputs, options);
    let work = |batch: Batch| {
        let harvest = batch.parse(control);
        (harvest.events, (!harvest.nets.is_empty()).then(|| prepare(harvest.nets)))
    };
    in_order(&batches, 2 * threads + 1, control, work, |(events, prepared): (Vec<Event>, Option<Result<T>>)| {
        // A reader that was stopped reports a fault, which must not pass for a bad file.
        control.check()?;
        events.into_iter().try_for_each(|event| tally.add(event))?;
        prepared.map_or(Ok(()), |prepared| consume(prepared?))
    })?;
    tally.finish()
}

/// The thread is not joined: it may be waiting for a pipe when the run ends, and stops at its next batch.
fn start_feed(inputs: &[PathBuf], threads: usize, control: &Control) -> Result<Receiver<Batch>> {
    let found = walk::list(inputs, control)?;
    let bytes = feed::sources(&found).try_fold(0u64, |sum, source| sum.checked_add(source.size?));
    control.begin(Phase::Reading, bytes);
    let (sender, receiver) = channel::bounded(1);
    let control = control.clone();
    std::thread::Builder::new()
        .name("pspan-input".into())
        .spawn(move || Feed::new(sender, threads).run(found, &control))
        .map_err(Error::io(inputs.first().cloned().unwrap_or_default()))?;
    Ok(receiver)
}

/// Only the calling thread ever waits, and it works off the pool's queue first. So no task can
/// block the one that it waits for, even on a pool of one thread.
fn in_order<T: Send>(
    batches: &Receiver<Batch>,
    window: usize,
    control: &Control,
    work: impl Fn(Batch) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let work = &work;
    rayon::in_place_scope_fifo(|scope| {
        let mut under_way: VecDeque<Receiver<T>> = VecDeque::new();
        let mut more = true;
        while more || !under_way.is_empty() {
            control.check()?;
            if more && under_way.len() < window {
                match batches.try_recv() {
                    Ok(batch) => {
                        let (sender, receiver) = channel::bounded(1);
                        under_way.push_back(receiver);
                        scope.spawn_fifo(move |_| drop(sender.send(work(batch))));
                        continue;
                    }
                    Err(TryRecvError::Disconnected) => {
                        more = false;
                        continue;
                    }
                    Err(TryRecvError::Empty) => {}
                }
            }
            match under_way.front().map(Receiver::try_recv) {
                Some(Ok(result)) => {
                    under_way.pop_front();
                    consume(result)?;
                }
                // The task panicked, and the scope passes that on.
                Some(Err(TryRecvError::Disconnected)) => break,
                _ if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
                _ => wait(under_way.front(), (more && under_way.len() < window).then_some(batches)),
            }
        }
        Ok(())
    })
}

fn wait<T>(result: Option<&Receiver<T>>, batches: Option<&Receiver<Batch>>) {
    let mut select = Select::new();
    if let Some(result) = result {
        select.recv(result);
    }
    if let Some(batches) = batches {
        select.recv(batches);
    }
    // The caller looks at both again, whether one became ready or not.
    let _ = select.ready_timeout(PATIENCE);
}
