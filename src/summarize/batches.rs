//! Orders a collection and cuts it into batches that fit in memory, in a way that its content alone decides.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::shape::mix;
use crate::collection::Collection;
use crate::net::Labels;
use crate::netgraph::{NetGraph, Word};
use crate::shard::{Shard, with_body};
use crate::{Control, Error, Limit, Result};

/// The words of records in a batch: about a million transitions of process models.
pub(super) const FULL_WORDS: u64 = 8 << 20;
/// The heap to allow for each word of a batch, with room for the result.
const BYTES_PER_WORD: u64 = 80;
/// Batches that are cut to fit get more, as the result does not shrink with them.
const BYTES_PER_WORD_WHEN_CUT: u64 = 160;
/// A batch is made of so many runs of similar nets, from all over the collection.
const RUNS_PER_BATCH: u64 = 128;
/// However large they are, so many similar nets stay in one run.
const NETS_KEPT_TOGETHER: usize = 256;

/// Each batch stands for the whole collection, and yet copies and near copies of a net mostly lie in the same.
pub(super) struct Batches {
    /// The numbers of all nets, batch after batch.
    pub order: Vec<u32>,
    /// The size of each net's record, by its number.
    sizes: Vec<u32>,
    pub transitions: u64,
    /// The size of all records, and of those in one batch.
    pub words: u64,
    pub batch_words: u64,
    /// Whether the memory limit made the batches smaller, and so the summary.
    pub are_cut_to_fit: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    /// Equal for copies of a net, and likely to start alike for near copies.
    likeness: u64,
    /// A hash of all that is stored of it. Nets that agree in this can stand in for each other.
    identity: u64,
    number: u32,
    words: u32,
}

impl Batches {
    /// A batch has at most `full_words`, and one net more.
    pub fn of(collection: &Collection, labels: &Labels, full_words: u64, control: &Control) -> Result<Self> {
        let (mut keys, transitions) = sort_keys(collection, labels, control)?;
        let sizes: Vec<_> = keys.iter().map(|key| key.words).collect();
        let words: u64 = sizes.iter().map(|&words| u64::from(words)).sum();
        let count = |most: u64| words.div_ceil(most.max(1)).max(1);
        let tight_limit = control.memory_limit().filter(|limit| count(limit / BYTES_PER_WORD) > count(full_words));
        let count = count(tight_limit.map_or(full_words, |limit| limit / BYTES_PER_WORD_WHEN_CUT));
        let batch_words = words.div_ceil(count);

        keys.par_sort_unstable();
        let runs: Vec<_> = runs(&keys, batch_words / RUNS_PER_BATCH).collect();
        let dealt = (0..count as usize).flat_map(|batch| runs.iter().skip(batch).step_by(count as usize));
        let mut order = Vec::with_capacity(keys.len());
        order.extend(dealt.copied().flatten().map(|key| key.number));
        let are_cut_to_fit = tight_limit.is_some() && collection.len() > 1;
        Ok(Self { order, sizes, transitions, words, batch_words, are_cut_to_fit })
    }

    /// Cuts `nets` wherever their words reach `words`.
    pub fn cut<'a>(&self, nets: &'a [u32], words: u64) -> impl Iterator<Item = &'a [u32]> {
        let mut filled = 0;
        let mut rest = nets;
        std::iter::from_fn(move || {
            let last = rest.iter().position(|&net| {
                filled += u64::from(self.sizes[net as usize]);
                filled >= words.max(1)
            });
            filled = 0;
            rest.split_off(..last.map_or(rest.len(), |last| last + 1)).filter(|nets| !nets.is_empty())
        })
    }
}

/// Cuts sorted keys after so many `words`, but not among a few nets that may be near copies.
fn runs(keys: &[SortKey], words: u64) -> impl Iterator<Item = &[SortKey]> {
    let mut filled = 0;
    let mut nets = 0;
    keys.chunk_by(move |last, next| {
        filled += u64::from(last.words);
        nets += 1;
        let goes_on = filled < words || nets < NETS_KEPT_TOGETHER && last.likeness >> 32 == next.likeness >> 32;
        if !goes_on {
            filled = 0;
            nets = 0;
        }
        goes_on
    })
}

/// In order of number, with the transitions of all nets.
fn sort_keys(collection: &Collection, labels: &Labels, control: &Control) -> Result<(Vec<SortKey>, u64)> {
    if collection.len() >= u32::MAX.into() {
        return Err(Error::Limit(Limit::Memory));
    }
    control.check_room(collection.len() * (size_of::<SortKey>() + 2 * size_of::<u32>()) as u64)?;
    let mut keys = vec![SortKey::default(); collection.len() as usize];
    let mut rest = keys.as_mut_slice();
    let own = |index| rest.split_off_mut(..collection.shard_len(index)).expect("the shards hold the collection");
    let of_shards: Vec<_> = (0..collection.shard_count()).map(own).collect();
    let fill = |(index, (keys, first)): (usize, (&mut [SortKey], u64))| {
        control.check()?;
        let shard = collection.shard(index)?;
        let hashes = Hashes::of(&shard, labels);
        let names = shard.names();
        let mut transitions = 0;
        with_body!(shard.graphs(), body => for (net, key) in keys.iter_mut().enumerate() {
            let graph = body.get(net);
            let ids = names.transitions(net, graph.labels.len()).chain(names.places(net, graph.colours.len()));
            *key = SortKey {
                likeness: hashes.likeness(graph),
                identity: ids.chain([names.net(net)]).map(hash).fold(hashes.record(graph), mix),
                number: first as u32 + net as u32,
                words: shard.record_len(net) as u32,
            };
            transitions += graph.labels.len() as u64;
        });
        Ok(transitions)
    };
    let transitions =
        of_shards.into_par_iter().zip(collection.first_nets()).enumerate().map(fill).sum::<Result<_>>()?;
    Ok((keys, transitions))
}

fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

/// Of the entries of a shard's tables.
struct Hashes {
    /// Of the labels as they are compared, unless they are empty then.
    compared: Vec<Option<u64>>,
    labels: Vec<u64>,
    colours: Vec<u64>,
    roles: Vec<u64>,
}

impl Hashes {
    fn of(shard: &Shard, labels: &Labels) -> Self {
        let compared = shard.transition_labels().iter().map(|label| labels.of_transition(label));
        Self {
            compared: compared.map(|label| (!label.is_empty()).then(|| hash(&label))).collect(),
            labels: shard.transition_labels().iter().map(|label| hash(label)).collect(),
            colours: shard.colours().iter().map(|(label, capacity)| mix(hash(label), capacity.unwrap_or(0))).collect(),
            roles: shard.roles().iter().map(|role| role.0.into_iter().fold(0, mix)).collect(),
        }
    }

    /// The least hash of a label, and then a hash of all labels with their degrees.
    fn likeness<W: Word>(&self, graph: NetGraph<'_, W>) -> u64 {
        let mut least = u64::MAX;
        let mut all = 0u64;
        for (label, degree) in graph.labels.iter().zip(graph.degrees) {
            let hash = self.compared[label.index()];
            least = least.min(hash.unwrap_or(u64::MAX));
            all = all.wrapping_add(mix(hash.unwrap_or(0), degree.index() as u64));
        }
        least >> 32 << 32 | all >> 32
    }

    fn record<W: Word>(&self, graph: NetGraph<'_, W>) -> u64 {
        let places = graph.colours.iter().map(|colour| self.colours[colour.index()]);
        let transitions = graph.labels.iter().zip(graph.degrees);
        let transitions = transitions.map(|(label, degree)| self.labels[label.index()] ^ degree.index() as u64);
        let arcs =
            graph.places.iter().zip(graph.roles).map(|(place, role)| self.roles[role.index()] ^ place.index() as u64);
        places.chain(transitions).chain(arcs).zip(0..).fold(0, |sum: u64, (hash, at)| sum.wrapping_add(mix(hash, at)))
    }
}
