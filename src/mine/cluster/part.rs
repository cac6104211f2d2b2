//! One part's answer to one request.

use std::path::Path;

use super::message::{Counted, Job, Request, framed};
use crate::code::{Alphabet, NodeType};
use crate::collection::Collection;
use crate::filter::{self, Reduced, Scope};
use crate::growth::{self, Found, Growth, Guide, PatternSink, Selection};
use crate::input::ReadOptions;
use crate::per_thread::PerThread;
use crate::{Control, Error, Result, codec};

/// Answers for part `index` of `parts`. `input` is a request, and after it what the part has kept.
/// The result is the framed reply, and after it what the part is to keep.
pub fn serve(reservoir: &Path, index: usize, parts: usize, mut input: &[u8], control: &Control) -> Result<Vec<u8>> {
    let open = |job: &Job| {
        let collection = Collection::open(&[reservoir.to_owned()], &ReadOptions::default(), control)?;
        if collection.fingerprint() == job.fingerprint {
            return Ok(collection);
        }
        let cause = "this is not the reservoir that the run began with; it has changed, or this worker sees another";
        Err(Error::Invalid { file: reservoir.display().to_string(), line: None, cause: cause.into() })
    };
    let (mut reply, mut kept) = (Vec::new(), Vec::new());
    match Request::decode(&mut input)? {
        Request::CountTypes { job, min_support } => {
            let whole = open(&job)?;
            let buckets =
                filter::count_types(&share(&whole, &job.labels, index, parts), whole.len(), min_support, control)?;
            codec::append(&buckets, &mut reply);
        }
        Request::Reduce { job, sieve, lists_nets } => {
            let whole = open(&job)?;
            let reduced =
                filter::reduce(&share(&whole, &job.labels, index, parts), &sieve, lists_nets, control)?.into_part()?;
            codec::append(&reduced, &mut kept);
            codec::append(&(&reduced.types, kept.len()), &mut reply);
        }
        Request::Fetch => reply = input.to_vec(),
        Request::CountChildren { types, parents } => {
            let mut guide = Guide::default();
            parents.iter().for_each(|parent| guide.open(parent));
            codec::append(&follow(input, types, &guide, 0, control)?, &mut reply);
        }
        Request::Locate { types, patterns } => {
            let mut guide = Guide::default();
            patterns.iter().for_each(|pattern| guide.insert(pattern));
            codec::append(&follow(input, types, &guide, usize::MAX, control)?, &mut reply);
        }
    }
    Ok([framed(&reply), kept].concat())
}

fn share<'a>(whole: &'a Collection, labels: &'a crate::net::Labels, index: usize, parts: usize) -> Scope<'a> {
    let whole = Scope::whole(whole, labels);
    whole.with_slices(
        whole.slices[whole.slices.len() * index / parts..whole.slices.len() * (index + 1) / parts].to_vec(),
    )
}

/// Grows what `guide` allows in the nets that were `kept`, and returns the patterns of the greatest size.
fn follow(
    mut kept: &[u8],
    types: Vec<NodeType>,
    guide: &Guide,
    listed_nets: usize,
    control: &Control,
) -> Result<Vec<Counted>> {
    let (alphabet, mut reduced) = (Alphabet::new(types), Reduced::new(control));
    reduced.absorb(codec::take(&mut kept, "the filtered part")?)?;
    let filtered = reduced.into_graphs(&alphabet, (listed_nets > 0).then_some(&|nets| nets.into()), None, control)?;
    let sink = Largest { size: guide.depth(), lists_nets: listed_nets > 0, found: PerThread::new() };
    let (max_size, selection, guide) = (guide.depth(), Selection::All, Some(guide));
    growth::grow(
        &Growth { alphabet: &alphabet, max_size, selection, listed_nets, guide, sink: &sink, control },
        filtered,
    )?;
    Ok(sink.found.into_values().concat())
}

struct Largest {
    size: usize,
    lists_nets: bool,
    found: PerThread<Vec<Counted>>,
}

impl PatternSink for Largest {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        if found.code().len() == self.size {
            let mut nets = Vec::new();
            if self.lists_nets {
                found.nets(&mut nets);
            }
            self.found.with(|largest| largest.push((found.code().clone(), found.support(), nets)));
        }
        Ok(())
    }
}
