//! The engine, with the work on the nets done elsewhere.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use foldhash::HashMap;
use rayon::prelude::*;
use serde::de::DeserializeOwned;

use super::message::{Counted, Job, Request, framed};
use crate::code::{Alphabet, Code, NodeType, TypeId, Unit};
use crate::collection::Collection;
use crate::filter::{Buckets, Reduced};
use crate::growth::{PatternSink, Selection};
use crate::mine::condense::condense;
use crate::mine::engine::{Engine, Local, Pass};
use crate::mine::options::Options;
use crate::mine::results::{MineSummary, Mined, Results};
use crate::mine::standalone::Standalone;
use crate::pattern::rebuild;
use crate::support::SupportTable;
use crate::{Control, Error, Result, codec};

/// The parts of a reservoir, and the way to whoever has them answer.
pub struct Cluster {
    /// Takes a framed request, and gives a framed reply for each part, in order.
    pub runner: UnixStream,
    /// The number of parts.
    pub parts: usize,
    /// Searches that prune are run here if the filter leaves no more than this many bytes.
    pub gather_limit: u64,
}

impl Cluster {
    /// Gives what [`mine`](crate::mine::mine) gives.
    pub fn mine<'a>(&self, collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
        Ok(Mined::new(collection, self.run(Local { scope: &options.scope(collection), options, control }, true)?))
    }

    /// Gives what [`count`](crate::mine::count) gives.
    pub fn count(&self, collection: &Collection, options: &Options, control: &Control) -> Result<MineSummary> {
        Ok(self.run(Local { scope: &options.scope(collection), options, control }, false)?.summary)
    }

    fn run(&self, local: Local<'_>, keep: bool) -> Result<Results> {
        self.runner.set_read_timeout(Some(Duration::from_millis(100))).map_err(lost)?;
        let coordinator = Coordinator { cluster: self, local };
        Results::gather(local.scope.collection, local.options, keep, local.control, |results| {
            coordinator.run(local.options, results)
        })
    }
}

fn lost(source: io::Error) -> Error {
    Error::io("the cluster")(source)
}

struct Coordinator<'a> {
    cluster: &'a Cluster,
    local: Local<'a>,
}

/// What the coordinator knows of the filtered nets, which stay with the parts.
struct PartTotals {
    supports: HashMap<NodeType, u64>,
    bytes: u64,
}

impl Engine for Coordinator<'_> {
    type Filtered = PartTotals;

    fn local(&self) -> Local<'_> {
        self.local
    }

    fn filter(&self, min_support: u64, lists_nets: bool) -> Result<(Alphabet, PartTotals)> {
        let job =
            Job { fingerprint: self.local.scope.collection.fingerprint(), labels: self.local.options.labels.clone() };
        let mut buckets = Buckets::default();
        self.ask(&Request::CountTypes { job: job.clone(), min_support }, |part| {
            buckets.absorb(&part);
            Ok(())
        })?;
        let (supports, mut kept_bytes) = (SupportTable::<NodeType>::default(), 0);
        let request = Request::Reduce { job, sieve: buckets.sieve(min_support), lists_nets };
        self.ask(&request, |(types, bytes): (Vec<(NodeType, u64)>, u64)| {
            types.into_iter().for_each(|(ty, support)| supports.add_support(ty, support));
            kept_bytes += bytes;
            Ok(())
        })?;
        let supports = supports.take_frequent(min_support).into_iter().map(|(ty, support, ())| (ty, support)).collect();
        let filtered = PartTotals { supports, bytes: kept_bytes };
        Ok((Alphabet::rarest_first(filtered.supports.clone()), filtered))
    }

    fn grow(&self, filtered: PartTotals, pass: &Pass<'_>) -> Result<()> {
        let (Options { selection, top, .. }, Pass { alphabet, ranking, collector, .. }) = (self.local.options, *pass);
        // Pruning needs all embeddings of a pattern in one place.
        if (*selection != Selection::All || top.is_some()) && filtered.bytes <= self.cluster.gather_limit {
            let mut whole = Reduced::new(self.local.control);
            self.ask(&Request::Fetch, |part| whole.absorb(part))?;
            return self.local.grow(whole, pass);
        }

        let roots = (0..).map(TypeId).zip(alphabet.types()).map(|(id, ty)| {
            let mut code = Code::default();
            code.push(Unit { ty: id, joins: &[] });
            (code, filtered.supports[ty])
        });
        let mut level = list(roots.collect(), alphabet);
        while !level.is_empty() {
            let next = self.children(&level, alphabet, collector.min_support())?;
            let selected = condense(&level, &next, *selection, self.local.control)?;
            let mut selected: Vec<_> =
                level.into_iter().zip(selected).filter_map(|(one, keep)| keep.then_some(one)).collect();
            if let Some(ranking) = ranking {
                let patterns = codes(&selected);
                let positions: HashMap<_, usize> = patterns.iter().cloned().zip(0..).collect();
                self.ask(&Request::Locate { types: alphabet.types().to_vec(), patterns }, |counted: Vec<Counted>| {
                    for (code, _, nets) in counted {
                        selected[positions[&code]].nets.extend(ranking.list(&nets));
                    }
                    Ok(())
                })?;
            }
            selected.par_iter().try_for_each(|pattern| collector.accept(pattern))?;
            level = next;
        }
        Ok(())
    }
}

fn codes(patterns: &[Standalone]) -> Vec<Code> {
    patterns.iter().map(|pattern| pattern.code.clone()).collect()
}

fn list(counted: Vec<(Code, u64)>, alphabet: &Alphabet) -> Vec<Standalone> {
    let ids = alphabet.ids();
    let listed = |(code, support)| Standalone::new(&rebuild(&code, alphabet.types(), ""), &ids, support);
    counted.into_par_iter().filter_map(listed).collect()
}

impl Coordinator<'_> {
    /// The frequent patterns of the next size.
    fn children(&self, level: &[Standalone], alphabet: &Alphabet, min_support: u64) -> Result<Vec<Standalone>> {
        let supports = SupportTable::<Code>::default();
        if level[0].code.len() < self.local.options.size_limit() {
            let request = Request::CountChildren { types: alphabet.types().to_vec(), parents: codes(level) };
            self.ask(&request, |children: Vec<Counted>| {
                children.into_iter().for_each(|(code, support, _)| supports.add_support(code, support));
                Ok(())
            })?;
        }
        Ok(list(
            supports.take_frequent(min_support).into_iter().map(|(code, support, ())| (code, support)).collect(),
            alphabet,
        ))
    }

    /// One round.
    fn ask<T: DeserializeOwned>(&self, request: &Request, mut take: impl FnMut(T) -> Result<()>) -> Result<()> {
        (&self.cluster.runner).write_all(&framed(&request.encode())).map_err(lost)?;
        for _ in 0..self.cluster.parts {
            let mut length = [0; 8];
            self.receive(&mut length)?;
            let mut reply = vec![0; u64::from_le_bytes(length) as usize];
            self.receive(&mut reply)?;
            take(codec::take(&mut reply.as_slice(), "a worker's reply")?)?;
        }
        Ok(())
    }

    /// Fills `bytes`, and heeds limits and signals while it waits.
    fn receive(&self, mut bytes: &mut [u8]) -> Result<()> {
        while !bytes.is_empty() {
            self.local.control.check()?;
            match (&self.cluster.runner).read(bytes) {
                Ok(0) => return Err(lost(io::Error::other("it left before the run was over"))),
                Ok(read) => bytes = &mut bytes[read..],
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(error) => return Err(lost(error)),
            }
        }
        Ok(())
    }
}
