//! What the coordinator asks of the parts.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::counting::{Counts, Tree};
use crate::filter::Sieve;
use crate::net::Labels;
use crate::run::tuning::CountingTuning;
use crate::shard::Excerpt;
use crate::util::codec;
use crate::{Error, Result};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Which nets are meant, and how they are compared.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub fingerprint: u64,
    /// The positions of the nets in the reservoir, unless all are meant.
    pub chosen: Option<Vec<u64>>,
    pub labels: Labels,
}

/// The coordinator lends its tree, and a part gets one of its own.
#[derive(Serialize, Deserialize)]
pub(super) enum Request<T> {
    /// Replies with [`CountReply`], or with None if too many nets are hard.
    Count(Box<Count<T>>),
    /// Replies with the `Cover` of its nets, and their `Buckets`.
    CountTypes { buckets: usize },
    /// Replies with that `Cover` and its `ReducedPart`, or with None if that is more than its share of `most_bytes`.
    Reduce { sieve: Sieve, lists_nets: bool, most_bytes: u64 },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Count<T> {
    pub tree: T,
    pub share: f64,
    pub most_hard_nets: u64,
    pub tuning: CountingTuning,
    /// The shards of each chunk with their nets, which may be dead, and which of `wanted` says what to count in it.
    pub chunks: Vec<(Vec<(usize, Excerpt)>, usize)>,
    pub wanted: Vec<Vec<bool>>,
    /// Whether each chunk's counts are wanted, and not only their sum.
    pub keeps_apart: bool,
    /// No chunk is begun after this long. The rest is asked for again.
    pub time: Duration,
}

/// The positions of some chunks in the request, and the sum of their counts.
pub(super) type CountReply = Vec<(Vec<usize>, Counts)>;

pub(super) fn encode(job: &Job, request: &Request<&Tree>) -> Vec<u8> {
    // Every release finds the version behind one byte.
    let mut bytes = vec![b'-'];
    codec::append(&(VERSION, job, request), &mut bytes);
    bytes
}

pub(super) fn decode(mut bytes: &[u8]) -> Result<(Job, Request<Tree>)> {
    let (_, version): (u8, String) = codec::take(&mut bytes, "the request")?;
    if version != VERSION {
        let cause = format!("it comes from pspan {version}, and this is {VERSION}; install one version everywhere");
        return Err(Error::Invalid { file: "the request".into(), line: None, cause });
    }
    codec::take(&mut bytes, "the request")
}

/// Messages travel with their length in front.
pub(super) fn framed(message: &[u8]) -> Vec<u8> {
    [&(message.len() as u64).to_le_bytes(), message].concat()
}
