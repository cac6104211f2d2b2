//! One part's answer to one request.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::message::{self, Count, CountReply, Request, framed};
use crate::collection::Collection;
use crate::counting::{Chunk, Counter, Goal, Tree};
use crate::filter::{self, Scope};
use crate::input::ReadOptions;
use crate::shard::Excerpt;
use crate::util::codec;
use crate::util::per_thread::lock;
use crate::{Control, Error, Result};

/// The framed reply of part `index` of `parts`.
pub fn serve(reservoir: &Path, index: usize, parts: usize, request: &[u8], control: &Control) -> Result<Vec<u8>> {
    let (job, request) = message::decode(request)?;
    let mut collection = Collection::open(&[reservoir.to_owned()], &ReadOptions::default(), control)?;
    // A reservoir that is too short for the choice fails the check below.
    if let Some(chosen) = job.chosen.filter(|chosen| chosen.last().is_none_or(|&last| last < collection.len())) {
        collection = collection.only(&chosen);
    }
    if collection.fingerprint() != job.fingerprint {
        let cause = "this is not the reservoir that the run began with; it has changed, or this worker sees another";
        return Err(Error::Invalid { file: reservoir.display().to_string(), line: None, cause: cause.into() });
    }
    let whole = Scope::whole(&collection, &job.labels);
    let mut reply = Vec::new();
    let own = whole.with_slices(whole.slices[own_share(&whole.slices, |slice| slice.len(), index, parts)].into());
    match request {
        Request::Count(request) => {
            let stored = collection.unabridged();
            let counted = count(&request, &Scope::whole(&stored, &job.labels), index, parts, control)?;
            codec::append(&counted, &mut reply);
        }
        Request::CountTypes { buckets } => {
            let counted = filter::count_types_in(&own, buckets, control)?;
            codec::append(&(own.cover(), counted), &mut reply);
        }
        Request::Reduce { sieve, lists_nets, most_bytes } => {
            let reduced = filter::reduce(&own, &sieve, lists_nets, control)?;
            let fits = reduced.bytes() <= most_bytes / parts as u64;
            let part = fits.then(|| reduced.into_part()).transpose()?;
            codec::append(&part.map(|part| (own.cover(), part)), &mut reply);
        }
    }
    Ok(framed(&reply))
}

/// A run of `items` with an even share of the nets. It is the same each time, so that its shards stay in the cache.
fn own_share<T>(items: &[T], nets: impl Fn(&T) -> usize, index: usize, parts: usize) -> std::ops::Range<usize> {
    let middles: Vec<_> =
        items.iter().scan(0, |end, item| Some(2 * std::mem::replace(end, *end + nets(item)) + nets(item))).collect();
    let all = 2 * items.iter().map(nets).sum::<usize>();
    let border = |index: usize| middles.partition_point(|&middle| middle * parts < all * index);
    border(index)..border(index + 1)
}

fn count(
    request: &Count<Tree>,
    stored: &Scope<'_>,
    index: usize,
    parts: usize,
    control: &Control,
) -> Result<Option<CountReply>> {
    let wanted: Vec<Arc<[bool]>> = request.wanted.iter().map(|wanted| wanted.as_slice().into()).collect();
    let chunk = |(shards, which): &(Vec<(usize, Excerpt)>, usize)| Chunk {
        slices: shards.iter().filter_map(|(shard, nets)| stored.slice(*shard, nets)).collect(),
        wanted: wanted[*which].clone(),
    };
    let chunks: Vec<_> = request.chunks.iter().map(chunk).collect();
    let own = own_share(&chunks, Chunk::len, index, parts);
    let counted = Mutex::new(CountReply::new());
    let started = Instant::now();
    let goal = Goal::Frequent { share: request.share, most_hard_nets: request.most_hard_nets };
    let is_needed = |branch| Chunk::any_wants(&chunks[own.clone()], branch);
    let counter = Counter::new(&request.tree, goal, is_needed, request.tuning, control)?;
    let goes_on = || started.elapsed() < request.time || lock(&counted).is_empty();
    counter.count(stored, &chunks[own.clone()], goes_on, |position, counts| {
        let mut counted = lock(&counted);
        match counted.last_mut().filter(|_| !request.keeps_apart) {
            Some((positions, sum)) => {
                positions.push(own.start + position);
                sum.add(counts);
            }
            None => counted.push((vec![own.start + position], counts)),
        }
    })?;
    Ok((!counter.has_given_up()).then(|| std::mem::take(&mut *lock(&counted))))
}
