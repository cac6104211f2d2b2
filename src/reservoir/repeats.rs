//! Notices an append that stores nets a second time.
//!
//! A stored shard that turns out damaged is left for its readers to report.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::ShardFile;
use super::digest::content_digest;
use super::shard_file::{nets_in, sample, sample_step};
use super::stored_nets::StoredNets;
use crate::input::plain_name;
use crate::input::repeats::file_name;
use crate::net::Text;
use crate::netgraph::Word;
use crate::shard::{NetHeading, Shard, with_body};
use crate::{Control, Result};

/// Keeps the memory bounded, and the names within a core's cache.
const MOST_NAMES: u64 = 1 << 14;

/// Enough to tell most from few.
const SAMPLED_NETS: u64 = 64;

/// Refusing takes more care than warning. Up to so many added nets, the count is exact.
const NETS_COUNTED: u64 = 1 << 10;

/// So many of the last stored nets are compared with that sample under any name. Loading all would slow every append.
const RECENT_NETS: u64 = 1 << 13;

/// Whether most of a sample of `added` is in `stored`, with the same names and contents.
pub(super) fn are_mostly_stored(stored: &[ShardFile], added: &[ShardFile], control: &Control) -> Result<bool> {
    let mut nets = sample(added, NETS_COUNTED, Shard::net)?;
    let sampled = nets.len();
    StoredNets::index(stored, control)?.remove_from(&mut nets, control)?;
    Ok(nets.len() * 2 < sampled)
}

/// What the headings of the stored nets say of a sample of the added ones.
pub(super) struct RepeatedNames {
    pub warning: String,
    /// Whether so many have a namesake of their size that most of the added nets may be stored.
    pub may_be_most: bool,
}

/// `None` unless one of a sample of the names in `added` is in `stored`, of which only the headings are read.
pub(super) fn of_names(stored: &[ShardFile], added: &[ShardFile], control: &Control) -> Result<Option<RepeatedNames>> {
    let step = sample_step(nets_in(added), MOST_NAMES);
    let mut are_sampled = (0..).map(|position: usize| position.is_multiple_of(step));
    let mut sample = Vec::new();
    for file in added {
        let owned = |heading: NetHeading| (Box::<[u8]>::from(plain_name(heading.name)), node_counts(&heading));
        sample.extend(file.headings(|heading| are_sampled.next()?.then(|| owned(heading)))?);
    }
    let names: HashSet<&[u8]> = sample.iter().map(|(name, _)| &**name).collect();
    let repeats = |file: &ShardFile| {
        control.check()?;
        let namesakes = file.headings(|heading| Some((*names.get(plain_name(heading.name))?, node_counts(&heading))));
        Ok(namesakes.unwrap_or_default().into_iter().collect())
    };
    let union = |mut all: HashSet<_>, more: HashSet<_>| {
        all.extend(more);
        Ok(all)
    };
    let namesakes: HashSet<_> = stored.par_iter().map(repeats).try_reduce(HashSet::default, union)?;
    let repeated: HashSet<_> = namesakes.iter().map(|&(name, _)| name).collect();
    let Some(first) = repeated.iter().min() else { return Ok(None) };
    let at_least = if step > 1 { "at least " } else { "" };
    let warning = format!(
        "{at_least}{} of the added names stood in the reservoir already, such as {:?}; \
         a net that is stored twice counts twice, which --skip-stored prevents",
        repeated.len(),
        String::from_utf8_lossy(first),
    );
    let alike = sample.iter().filter(|(name, counts)| namesakes.contains(&(&**name, *counts))).count();
    // Less than half will do, since this is only a sample.
    Ok(Some(RepeatedNames { warning, may_be_most: alike * 3 > sample.len() }))
}

fn node_counts(heading: &NetHeading) -> [u32; 2] {
    [heading.places, heading.transitions]
}

/// Warns if most of a sample of `added` is in `stored`: of late under any name, or anywhere under another path to its file.
pub(super) fn of_contents(stored: &[ShardFile], added: &[ShardFile], control: &Control) -> Result<Option<String>> {
    let sample = sample(added, SAMPLED_NETS, SampledNet::of)?;
    let mut by_outline = HashMap::<_, Vec<_>>::default();
    sample.iter().for_each(|net| by_outline.entry(net.outline).or_default().push(net));
    let sizes: HashSet<_> = sample.iter().map(|net| net.size).collect();
    let paths = sample.iter().filter(|net| net.name.contains('/') || net.name.contains('.'));
    let file_names: HashSet<_> = paths.map(|net| file_name(net.name.as_bytes())).collect();
    let has_namesake = |file: &ShardFile| {
        let is_namesake = |heading: NetHeading<'_>| file_names.contains(file_name(heading.name)).then_some(());
        !file_names.is_empty() && file.headings(is_namesake).is_ok_and(|namesakes| !namesakes.is_empty())
    };
    let later_nets =
        stored.iter().rev().scan(0, |nets, file| Some(std::mem::replace(nets, *nets + file.nets().len() as u64)));
    let first_recent = stored.len() - later_nets.take_while(|&nets| nets < RECENT_NETS).count();
    stored.par_iter().enumerate().try_for_each(|(at, file)| -> Result<()> {
        control.check()?;
        if at < first_recent && !has_namesake(file) {
            return Ok(());
        }
        let Ok(shard) = file.load() else { return Ok(()) };
        let labels = label_hashes(&shard);
        for position in (0..shard.len()).filter(|&position| sizes.contains(&size(&shard, position))) {
            let Some(alike) = by_outline.get(&outline(&shard, position, |label| labels[label])) else { continue };
            if alike.iter().any(|net| net.twin.get().is_none()) {
                let mut twin = shard.net(position);
                let content = content_digest(&mut twin);
                alike.iter().filter(|net| net.content == content).for_each(|net| _ = net.twin.set(twin.name.clone()));
            }
        }
        Ok(())
    })?;
    let twins: Vec<_> = sample.iter().filter_map(|net| Some((&net.name, net.twin.get()?))).collect();
    Ok(twins.first().filter(|_| twins.len() * 2 > sample.len()).map(|(name, twin)| {
        format!(
            "most of the added nets were stored already under other names, such as {name:?} as {twin:?}; \
             they now count twice, so spell each INPUT alike every time"
        )
    }))
}

struct SampledNet {
    name: Text,
    size: (usize, usize),
    outline: u64,
    content: u128,
    /// The name of a stored net with the same content.
    twin: OnceLock<Text>,
}

impl SampledNet {
    fn of(shard: &Shard, position: usize) -> Self {
        let mut net = shard.net(position);
        let content = content_digest(&mut net);
        let outline = outline(shard, position, |label| xxh3_64(shard.transition_labels()[label].as_bytes()));
        Self { name: net.name, size: size(shard, position), outline, content, twin: OnceLock::new() }
    }
}

/// The transitions of a net, and the words of its record.
fn size(shard: &Shard, position: usize) -> (usize, usize) {
    (with_body!(shard.graphs(), body => body.get(position).labels.len()), shard.record_len(position))
}

fn label_hashes(shard: &Shard) -> Vec<u64> {
    shard.transition_labels().iter().map(|label| xxh3_64(label.as_bytes())).collect()
}

/// A hash of each transition's label and number of places, which spares decoding most nets.
fn outline(shard: &Shard, position: usize, hash_of_label: impl Fn(usize) -> u64) -> u64 {
    with_body!(shard.graphs(), body => {
        let graph = body.get(position);
        let transitions = graph.labels.iter().zip(graph.taggings());
        transitions.map(|(label, (places, _))| hash_of_label(label.index()).rotate_left(places.len() as u32)).fold(0, u64::wrapping_add)
    })
}
