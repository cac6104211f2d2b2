//! One part's answer to one request.

use std::path::Path;

use super::message::{Job, Request, framed};
use crate::code::{Alphabet, Code};
use crate::collection::Collection;
use crate::filter::{self, Database, Reduced};
use crate::growth::{Found, Guide, Sink};
use crate::input::ReadOptions;
use crate::mine::search::{count, follow};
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
    let database = |mut kept: &[u8], types| {
        let reduced: Reduced = codec::take(&mut kept, "the filtered part")?;
        // An edge that is rare in this part may be frequent in the whole.
        Database::new(reduced, &Alphabet::new(types), 1, control)
    };

    let (mut reply, mut kept) = (Vec::new(), Vec::new());
    match Request::decode(&mut input)? {
        Request::CountTypes { job, min_support } => {
            let whole = open(&job)?;
            let buckets =
                filter::count_types(&whole.part(index, parts), &job.labels, whole.len(), min_support, control)?;
            codec::append(&buckets, &mut reply);
        }
        Request::Reduce { job, sieve, origins } => {
            let whole = open(&job)?;
            let mut reduced = filter::reduce(&whole.part(index, parts), &job.labels, &sieve, origins, control)?;
            reduced.shift_shards((0..index).map(|before| whole.part(before, parts).shard_count()).sum());
            codec::append(&reduced, &mut kept);
            codec::append(&(&reduced.types, kept.len()), &mut reply);
        }
        Request::Fetch => reply = input.to_vec(),
        Request::CountChildren { types, parents } => {
            let mut guide = Guide::default();
            parents.iter().for_each(|parent| guide.open(parent));
            let children = Children { size: guide.depth(), found: PerThread::new() };
            follow(&database(input, types)?, &guide, false, &children, control)?;
            codec::append(&children.found.into_values().concat(), &mut reply);
        }
        Request::Locate { types, patterns } => {
            let mut guide = Guide::default();
            let ends: Vec<_> = patterns.iter().map(|pattern| guide.insert(pattern)).collect();
            codec::append(&count(&database(input, types)?, &guide, &ends, true, control)?, &mut reply);
        }
    }
    Ok([framed(&reply), kept].concat())
}

struct Children {
    size: usize,
    found: PerThread<Vec<(Code, u64)>>,
}

impl Sink for Children {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        if found.code().len() == self.size {
            self.found.with(|children| children.push((found.code().clone(), found.support())));
        }
        Ok(())
    }
}
