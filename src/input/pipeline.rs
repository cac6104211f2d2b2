//! Parses batches in parallel and hands them on in order, with a bounded number under way.

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crossbeam::channel::{self, Receiver};

use super::Nets;
use super::feed::{self, Feed, InputBatch};
use super::options::ReadOptions;
use super::piece::Event;
use super::report::{Inventory, ReadReport};
use super::reporter::Reporter;
use super::walk::Listing;
use crate::run::limits::no_thread;
use crate::util::in_order::in_order_of_arrival;
use crate::{Control, Phase, Result};

/// Reads the files in the `listing` of the inputs, in bounded memory.
///
/// `prepare` runs in parallel on batches of consecutive nets, none of them empty. `consume` gets
/// its results in input order. Where the batches are cut depends on the number of threads.
pub(crate) fn stream<T: Send>(
    inputs: &[PathBuf],
    listing: Listing,
    options: &ReadOptions,
    control: &Control,
    prepare: impl Fn(Nets<'_>) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<(ReadReport, Inventory)> {
    let threads = rayon::current_num_threads();
    let batches = start_feed(listing, options, threads, control)?;
    let mut reporter = Reporter::new(inputs, options);
    let work = |batch: InputBatch| control.task(&mut Duration::default(), || batch.parse(options, control, &prepare));
    in_order_of_arrival(&batches, control, work, |(events, prepared): (Vec<Event>, Option<Result<T>>)| {
        // A reader that was stopped reports a fault, which must not pass for a bad file.
        control.check()?;
        events.into_iter().try_for_each(|event| reporter.add(event))?;
        prepared.map_or(Ok(()), |prepared| consume(prepared?))
    })?;
    reporter.finish()
}

/// The thread is not joined: it may be waiting for a pipe when the run ends, and stops at its next batch.
fn start_feed(
    Listing(found): Listing,
    options: &ReadOptions,
    threads: usize,
    control: &Control,
) -> Result<Receiver<InputBatch>> {
    let bytes = feed::sources(&found).try_fold(0u64, |sum, source| sum.checked_add(source.size?));
    control.begin(Phase::Reading, bytes);
    let (sender, receiver) = channel::bounded(1);
    let options = options.clone();
    let control = control.clone();
    thread::Builder::new()
        .name("pspan-input".into())
        .spawn(move || Feed::new(sender, threads).run(found, &options, &control))
        .map_err(no_thread)?;
    Ok(receiver)
}
