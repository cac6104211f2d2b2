//! The support of given patterns.

use std::time::Instant;

use rayon::prelude::*;

use super::holders::find_holders;
use super::locator::{Located, Locator};
use super::results::listing::{first_ranks, listed_nets, occurrence_bytes};
use crate::code::{Alphabet, Code};
use crate::collection::{Collection, Directory};
use crate::net::{Labels, Net, TransitionId};
use crate::pattern::{Canoniser, Pattern, PatternId, has_stray_place, typed_graph};
use crate::stop::{grace, limit_of};
use crate::{Control, Error, Limit, Result};

/// The settings of a search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The labels that must agree. They act on the patterns and on the collection.
    pub labels: Labels,
    /// Whether to give one occurrence in each net that contains a pattern.
    pub occurrences: bool,
    /// Gives an occurrence in just the first so many nets by name. It implies `occurrences`.
    pub examples: Option<usize>,
    /// Whether to fill in [`Occurrence::count`](crate::pattern::Occurrence::count). It implies `occurrences`.
    pub count_occurrences: bool,
}

/// What a search has found within its limits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Searched {
    /// The patterns whose figures are final, in the order given.
    pub patterns: Vec<Pattern>,
    /// The number of those that are left out.
    pub unfinished: u64,
    /// The limit that stopped the search, if any is left out.
    pub stopped_at: Option<Limit>,
}

/// Gives each of `patterns` with its support in `collection`, 0 included, in the order given.
///
/// Patterns keep their names and node ids. One that is not connected is an error, and so is reaching a limit.
pub fn search(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
) -> Result<Vec<Pattern>> {
    let searched = search_within_limits(collection, patterns, options, control)?;
    searched.stopped_at.map_or(Ok(searched.patterns), |limit| Err(Error::Limit(limit)))
}

/// Searches like [`search`], but at one of `control`'s limits returns the patterns that are finished.
pub fn search_within_limits(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
) -> Result<Searched> {
    let mut finished = Vec::new();
    let limit = limit_of(find(collection, patterns, options, control, &mut finished))?;
    let unfinished = (patterns.len() - finished.len()) as u64;
    Ok(Searched { patterns: finished, unfinished, stopped_at: limit.filter(|_| unfinished > 0) })
}

/// A given pattern, as it is compared.
struct Wanted {
    net: Net,
    code: Code,
    /// The net's transitions in the order of the code.
    nodes: Vec<TransitionId>,
}

fn find(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
    finished: &mut Vec<Pattern>,
) -> Result<()> {
    let started = Instant::now();
    let most = listed_nets(options.occurrences || options.count_occurrences, options.examples)?;
    let (alphabet, wanted) = prepare(patterns, &options.labels, control)?;
    let directory = (most > 0).then(|| Directory::new(collection, control)).transpose()?;
    let locator = Locator::new(collection, &options.labels, &alphabet, control);
    let (holders, mut limit) =
        find_holders(&locator, &wanted.iter().map(|one| &one.code).collect::<Vec<_>>(), most > 0)?;

    // All occurrences are returned at once, and so must fit together.
    let (mut room, mut located, mut known) =
        (control.memory_limit().map_or(u64::MAX, |limit| limit / 2), Vec::new(), Vec::new());
    for (Wanted { net, code, nodes }, holders) in
        wanted.into_iter().zip(holders).filter_map(|(one, holders)| Some((one, holders?)))
    {
        let nets = directory.as_ref().map_or(Vec::new(), |directory| first_ranks(holders.nets, most, directory));
        let Some(left) = room.checked_sub(occurrence_bytes(nets.len(), code.len())) else {
            limit = limit.or(Some(Limit::Memory));
            continue;
        };
        room = left;
        known.push((
            Pattern { id: PatternId::of(&code, &alphabet), support: holders.support, net, occurrences: None },
            nodes,
        ));
        located.push(Located::new(code, nets));
    }
    let Some(directory) = &directory else {
        finished.extend(known.into_iter().map(|(pattern, _)| pattern));
        return limit.map_or(Ok(()), |limit| Err(Error::Limit(limit)));
    };

    // Where a pattern is known to occur, it is found again as quickly, and so a limit need not stop that.
    let after_limit = if options.count_occurrences {
        limit.map(|_| grace(control, started.elapsed()))
    } else {
        Some(control.without_limits())
    };
    let locator = Locator::new(collection, &options.labels, &alphabet, after_limit.as_ref().unwrap_or(control));
    let limit = limit.or(limit_of(locator.locate(&mut located, directory, options.count_occurrences))?);
    let patterns = known.into_par_iter().zip(located).filter(|(_, located)| located.is_finished);
    finished.par_extend(patterns.map(|((pattern, nodes), located)| {
        let mut occurrences = located.occurrences(directory);
        for occurrence in &mut occurrences {
            let in_code_order = occurrence.transitions.clone();
            nodes.iter().zip(in_code_order).for_each(|(node, id)| occurrence.transitions[node.index()] = id);
        }
        Pattern { occurrences: Some(occurrences), ..pattern }
    }));
    limit.map_or(Ok(()), |limit| Err(Error::Limit(limit)))
}

/// Rewrites the labels of the patterns, and finds their canonical codes over one alphabet.
fn prepare(patterns: &[Net], labels: &Labels, control: &Control) -> Result<(Alphabet, Vec<Wanted>)> {
    patterns.iter().try_for_each(Net::validate)?;
    let relabel = |net: &Net| {
        let mut net = net.clone();
        labels.apply(&mut net);
        (typed_graph(&net), net)
    };
    let typed: Vec<_> = patterns.par_iter().map(relabel).collect();
    let types: foldhash::HashSet<_> = typed.iter().flat_map(|((types, _), _)| types).collect();
    let alphabet = Alphabet::new(types.into_iter().cloned().collect());
    let ids = alphabet.ids();
    let canonised = typed.into_par_iter().map_init(Canoniser::default, |canoniser, ((types, mut graph), net)| {
        control.check()?;
        graph.map_types(|ty| ids[&types[ty.index()]]);
        let (mut nodes, mut code) = (graph.nodes().collect::<Vec<_>>(), Code::default());
        let cause = if nodes.is_empty() {
            "a pattern needs a transition, and this one has none"
        } else if has_stray_place(&net) || !canoniser.canonise(&alphabet, &graph, &mut nodes, &mut code) {
            "a pattern must be connected, and this one is not"
        } else {
            return Ok(Wanted { net, code, nodes });
        };
        Err(Error::Invalid { file: net.name.to_string(), line: None, cause: cause.into() })
    });
    // The first faulty pattern is the one that is named.
    let wanted = canonised.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    drop(ids);
    Ok((alphabet, wanted))
}
