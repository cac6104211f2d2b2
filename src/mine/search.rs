//! The support of given patterns: growth that follows their codes and nothing else.

use std::sync::OnceLock;

use foldhash::HashSet;
use rayon::prelude::*;

use super::Selection;
use super::listed::Listed;
use super::names::Directory;
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::filter::{self, Database, Sieve};
use crate::growth::{Found, Growth, Guide, GuideId, Sink};
use crate::net::{Labels, Net};
use crate::pattern::{Canonical, Pattern, typed_graph};
use crate::{Control, Error, Result};

/// The settings of a search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The labels that must agree. They act on the patterns and on the collection.
    pub labels: Labels,
    /// Whether to give one occurrence in each net that contains a pattern.
    pub occurrences: bool,
}

/// Gives each of `patterns` with its support in `collection`, 0 included, in the order given.
///
/// Patterns keep their names and node ids. One that is not connected is an error.
pub fn search(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
) -> Result<Vec<Pattern>> {
    let prepare = |net: &Net| {
        control.check()?;
        let mut net = net.clone();
        options.labels.apply(&mut net);
        let cause = match net.transitions.len() {
            0 => "a pattern needs a transition, and this one has none",
            _ => "a pattern must be connected, and this one is not",
        };
        let invalid = || Error::Invalid { file: net.name.to_string(), line: None, cause: cause.into() };
        let id = Canonical::of(&net).ok_or_else(invalid)?.id();
        Ok((net, id))
    };
    let prepared: Vec<Result<_>> = patterns.par_iter().map(prepare).collect();
    let (nets, ids): (Vec<_>, Vec<_>) = prepared.into_iter().collect::<Result<_>>()?;
    let (_, located) = locate(collection, &nets, &options.labels, options.occurrences, control)?;
    let directory = options.occurrences.then(|| Directory::new(collection, control)).transpose()?;

    let patterns = nets.into_par_iter().zip(ids).zip(located).map(|((net, id), located)| {
        let mut origins = Vec::new();
        if let Some(located) = &located {
            let mut order: Vec<_> = (0..located.nodes.len()).collect();
            order.sort_unstable_by_key(|&position| located.nodes[position]);
            located.origins(&order, &mut origins);
        }
        let occurrences = directory.as_ref().map(|names| names.occurrences(&origins, net.transitions.len()));
        Pattern { id, support: located.map_or(0, |located| located.support), net, occurrences }
    });
    Ok(patterns.collect())
}

/// Counts connected nets, whose labels are already rewritten. None stands for one with a type that no net has.
pub(super) fn locate(
    collection: &Collection,
    patterns: &[Net],
    labels: &Labels,
    witnesses: bool,
    control: &Control,
) -> Result<(Alphabet, Vec<Option<Listed>>)> {
    let wanted: HashSet<_> = patterns.par_iter().flat_map_iter(|net| typed_graph(net).0).collect();
    let sieve = Sieve::of(wanted.iter().map(filter::type_hash));
    let reduced = filter::reduce(collection, labels, &sieve, witnesses, control)?;
    let alphabet = Alphabet::rarest_first(reduced.types.iter().filter(|(ty, _)| wanted.contains(ty)).cloned());
    let database = Database::new(reduced, &alphabet, 1, control)?;

    let ids = alphabet.ids();
    let mut listed: Vec<_> = patterns.par_iter().map(|net| Listed::new(net, &ids, 0)).collect();
    let mut guide = Guide::default();
    let ends: Vec<_> = listed.iter().flatten().map(|pattern| guide.insert(&pattern.code)).collect();
    let counts = count(&database, &guide, &ends, witnesses, control)?;
    for (pattern, count) in listed.iter_mut().flatten().zip(counts) {
        (pattern.support, pattern.origins) = count;
    }
    drop(ids);
    Ok((alphabet, listed))
}

/// A support, and the origins of the occurrences if they were asked for.
pub(super) type Count = (u64, Vec<u32>);

/// Counts the codes that end at `ends`.
pub(super) fn count(
    database: &Database,
    guide: &Guide,
    ends: &[GuideId],
    witnesses: bool,
    control: &Control,
) -> Result<Vec<Count>> {
    let mut sink = Counts { slots: (0..guide.len()).map(|_| None).collect(), witnesses };
    ends.iter().for_each(|end| sink.slots[end.index()] = Some(OnceLock::new()));
    follow(database, guide, witnesses, &sink, control)?;
    Ok(ends
        .iter()
        .map(|end| sink.slots[end.index()].as_ref().and_then(OnceLock::get).cloned().unwrap_or_default())
        .collect())
}

/// Grows what `guide` allows.
pub(super) fn follow(
    database: &Database,
    guide: &Guide,
    witnesses: bool,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    Growth {
        database,
        max_size: guide.depth(),
        selection: Selection::All,
        witnesses,
        guide: Some(guide),
        sink,
        control,
    }
    .run()
}

struct Counts {
    slots: Vec<Option<OnceLock<Count>>>,
    witnesses: bool,
}

impl Sink for Counts {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        if let Some(slot) = found.guide().and_then(|at| self.slots[at.index()].as_ref()) {
            let mut origins = Vec::new();
            if self.witnesses {
                found.origins(&(0..found.code().len()).collect::<Vec<_>>(), &mut origins);
            }
            let _ = slot.set((found.support(), origins));
        }
        Ok(())
    }
}
