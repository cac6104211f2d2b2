//! The engine's way to the workers.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use foldhash::HashMap;
use serde::de::DeserializeOwned;

use super::message::{self, Count, CountReply, Job, Request, framed};
use crate::collection::Collection;
use crate::counting::{Chunk, Counts, Tree};
use crate::filter::{Buckets, Cover, Reduced, ReducedPart, Scope, Sieve};
use crate::mine::options::Options;
use crate::mine::results::{MineSummary, Mined};
use crate::util::codec;
use crate::{Control, Error, Result};

/// Workers report after this long at the latest, so that progress shows and counts are kept.
const LONGEST_ROUND: Duration = Duration::from_secs(30);
/// Before a time limit, this is left for their replies to arrive.
const TIME_TO_REPLY: Duration = Duration::from_millis(400);

/// The way to whoever has the parts of a reservoir answer.
pub struct Cluster {
    /// Takes a framed request. Gives for each part the number of parts left and a framed reply, or 0 and an error.
    pub runner: UnixStream,
    /// Where patterns must be grown here, the workers hand over the filtered nets if they take no more bytes.
    pub gather_limit: u64,
}

impl Cluster {
    /// Gives what [`mine`](crate::mine::mine) gives.
    pub fn mine<'a>(&self, collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
        Ok(Mined::new(collection, crate::mine::run(collection, options, true, Some(self), control)?))
    }

    /// Gives what [`count`](crate::mine::count) gives.
    pub fn count(&self, collection: &Collection, options: &Options, control: &Control) -> Result<MineSummary> {
        Ok(crate::mine::run(collection, options, false, Some(self), control)?.summary)
    }
}

fn lost(source: io::Error) -> Error {
    Error::io("the cluster")(source)
}

/// A cluster at work on one run.
pub(in crate::mine) struct Workers<'a> {
    cluster: &'a Cluster,
    job: Job,
    nets: u64,
    cover: Cover,
    control: &'a Control,
}

impl<'a> Workers<'a> {
    pub fn new(cluster: &'a Cluster, scope: &Scope<'_>, control: &'a Control) -> Result<Self> {
        cluster.runner.set_read_timeout(Some(Duration::from_millis(20))).map_err(lost)?;
        cluster.runner.set_write_timeout(Some(Duration::from_millis(20))).map_err(lost)?;
        let chosen = scope.collection.chosen().map(<[u64]>::to_vec);
        let job = Job { fingerprint: scope.collection.fingerprint(), chosen, labels: scope.labels.clone() };
        Ok(Self { cluster, job, nets: scope.len(), cover: scope.cover(), control })
    }

    /// Passes `take` the positions of some chunks and the sum of their counts, or with `keeps_apart` each by itself.
    /// Returns false if too many nets are hard.
    pub fn count(
        &self,
        tree: &Tree,
        (scope, chunks): (&Scope<'_>, &[Chunk]),
        share: f64,
        most_hard_nets: u64,
        keeps_apart: bool,
        take: impl Fn(&[usize], Counts),
    ) -> Result<bool> {
        let mut is_done = vec![false; chunks.len()];
        let mut has_given_up = false;
        while is_done.contains(&false) && !has_given_up {
            let left: Vec<_> = (0..chunks.len()).filter(|&position| !is_done[position]).collect();
            let mut wanted = Vec::new();
            let mut known = HashMap::default();
            let listed = left.iter().map(|&position| {
                let Chunk { slices, wanted: own } = &chunks[position];
                let which = *known.entry(own).or_insert_with(|| {
                    wanted.push(own.to_vec());
                    wanted.len() - 1
                });
                (slices.iter().map(|slice| (slice.shard, scope.excerpt(slice))).collect(), which)
            });
            let time_left = self.control.time_left().filter(|_| keeps_apart);
            let time = time_left.map_or(LONGEST_ROUND, |left| left.saturating_sub(TIME_TO_REPLY).min(LONGEST_ROUND));
            let tuning = self.control.tuning().counting;
            let request =
                Count { tree, share, most_hard_nets, tuning, chunks: listed.collect(), wanted, keeps_apart, time };
            self.ask(&Request::Count(request.into()), |counted: Option<CountReply>| {
                has_given_up |= counted.is_none();
                for (positions, counts) in counted.into_iter().flatten() {
                    let positions: Vec<_> = positions.into_iter().map(|at| left[at]).collect();
                    positions.iter().for_each(|&position| is_done[position] = true);
                    self.control.advance(positions.iter().map(|&position| chunks[position].len() as u64).sum());
                    take(&positions, counts);
                }
                Ok(())
            })?;
        }
        Ok(!has_given_up)
    }

    pub fn count_types(&self, min_support: u64) -> Result<Buckets> {
        let mut buckets = Buckets::default();
        let mut cover = Cover::default();
        let request = Request::CountTypes { buckets: Buckets::needed(self.nets, min_support, self.control) };
        self.ask(&request, |(covered, part)| {
            cover += covered;
            buckets.absorb(&part);
            Ok(())
        })?;
        cover.confirm(self.cover, "the workers' count of types")?;
        Ok(buckets)
    }

    /// None if it is too much to gather.
    pub fn reduce(&self, sieve: &Sieve, lists_nets: bool) -> Result<Option<Reduced>> {
        let mut whole = Some(Reduced::new(self.control));
        let mut cover = Cover::default();
        let request = Request::Reduce { sieve: sieve.clone(), lists_nets, most_bytes: self.cluster.gather_limit };
        self.ask(&request, |reply: Option<(Cover, ReducedPart)>| {
            match (&mut whole, reply) {
                (Some(whole), Some((covered, part))) => {
                    cover += covered;
                    whole.absorb(part)?;
                }
                _ => whole = None,
            }
            Ok(())
        })?;
        if whole.is_some() {
            cover.confirm(self.cover, "the workers' filter")?;
        }
        Ok(whole)
    }

    /// One round.
    fn ask<T: DeserializeOwned>(&self, request: &Request<&Tree>, mut take: impl FnMut(T) -> Result<()>) -> Result<()> {
        let request = framed(&message::encode(&self.job, request));
        self.transfer(request.len(), |done| (&self.cluster.runner).write(&request[done..]))?;
        // Each reply has the number of those that are left in front, so that a failure can take the place of any.
        loop {
            let left = self.receive_number()?;
            let message = self.receive()?;
            if left == 0 {
                return Err(lost(io::Error::other(String::from_utf8_lossy(&message))));
            }
            take(codec::take(&mut message.as_slice(), "a worker's reply")?)?;
            if left == 1 {
                return Ok(());
            }
        }
    }

    fn receive_number(&self) -> Result<u64> {
        let mut bytes = [0; 8];
        self.transfer(bytes.len(), |done| (&self.cluster.runner).read(&mut bytes[done..]))?;
        Ok(u64::from_le_bytes(bytes))
    }

    fn receive(&self) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.receive_number()? as usize];
        self.transfer(bytes.len(), |done| (&self.cluster.runner).read(&mut bytes[done..]))?;
        Ok(bytes)
    }

    /// Calls `step` until so many bytes have gone or come, and heeds limits and signals while it waits.
    fn transfer(&self, length: usize, mut step: impl FnMut(usize) -> io::Result<usize>) -> Result<()> {
        let mut done = 0;
        while done < length {
            self.control.check()?;
            match step(done) {
                Ok(0) => return Err(lost(io::Error::other("it left before the run was over"))),
                Ok(more) => done += more,
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(error) => return Err(lost(error)),
            }
        }
        Ok(())
    }
}
