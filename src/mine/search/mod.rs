//! The support of given patterns.

mod found;
pub(super) mod holders;
pub(super) mod located;
pub(super) mod locator;
pub(super) mod namer;
mod rows;

pub use found::SearchResults;
pub use rows::{Row, search_rows};

use std::time::Instant;

use rayon::prelude::*;

use super::results::listing::{Listing, listed_nets, occurrence_bytes};
use crate::code::{Alphabet, Code, Decoder, Traversal};
use crate::collection::Collection;
use crate::filter::sample_nets;
use crate::filter::{self, Scope};
use crate::net::{Labels, Net, TransitionId};
use crate::pattern::{Canoniser, Pattern, PatternId, has_stray_place, typed_graph};
use crate::run::shares::Share;
use crate::run::stop::{grace, limit_of};
use crate::{Control, Error, Limit, Result};
use holders::Sought;
use located::Located;
use locator::Locator;

/// The nets that tell which of the patterns' types are rare.
const SAMPLED_NETS: u64 = 1 << 10;
/// The fewest buckets that their types are counted in.
const SAMPLED_BUCKETS: usize = 1 << 15;

/// The settings of a search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The labels that must agree. They act on the collection and on the patterns, but no rule or map acts
    /// again on a pattern that has [`Net::label_options`].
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
    search_for_writing(collection, patterns, options, control).map(SearchResults::into_named)
}

/// Searches like [`search_within_limits`], but names no occurrence until [`Writer::found`](crate::output::Writer::found)
/// writes it.
pub fn search_for_writing(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
) -> Result<SearchResults> {
    let mut found = SearchResults::default();
    let limit = limit_of(find(collection, patterns, options, control, &mut found))?;
    found.unfinished = (patterns.len() - found.patterns.len()) as u64;
    found.stopped_at = limit.filter(|_| found.unfinished > 0);
    Ok(found)
}

/// A given pattern, as it is compared.
struct Wanted {
    net: Net,
    /// Its canonical code, and the net's transitions in that order.
    code: Code,
    nodes: Vec<TransitionId>,
}

fn find(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
    found: &mut SearchResults,
) -> Result<()> {
    let started = Instant::now();
    let scope = &Scope::whole(collection, &options.labels);
    let most = listed_nets(options.occurrences || options.count_occurrences, options.examples)?;
    let (alphabet, wanted) = prepare(patterns, scope, control)?;
    let codes = minimal_codes(&wanted, control)?;
    let (supports, mut limit) = Sought::new(scope, &alphabet, codes.clone(), control).supports()?;

    // All occurrences are returned at once, and so must fit together.
    let mut room = control.memory_share(Share::SoughtPatterns);
    let mut known = Vec::new();
    let mut sought = Vec::new();
    for ((Wanted { net, code, nodes }, minimal), support) in wanted.into_iter().zip(codes).zip(supports) {
        let Some(support) = support else { continue };
        let Some(left) = room.checked_sub(occurrence_bytes(most.min(support as usize), code.len())) else {
            limit = limit.or(Some(Limit::Memory));
            continue;
        };
        room = left;
        known.push((Pattern { id: PatternId::of(&code, &alphabet), support, net, occurrences: None }, nodes, code));
        sought.push(minimal);
    }
    let Some(listing) = Listing::new(collection, most).filter(|_| !known.is_empty()) else {
        found.patterns.extend(known.into_iter().map(|(pattern, ..)| pattern));
        return limit.map_or(Ok(()), |limit| Err(Error::Limit(limit)));
    };
    // What has been decided once is decided as quickly again, and so a limit need not stop that.
    let unlimited = &control.without_limits();
    let supports: Vec<_> = known.iter().map(|(pattern, ..)| pattern.support).collect();
    let holders = Sought::new(scope, &alphabet, sought, unlimited).first_holders(&supports, &listing)?;
    holders.iter().for_each(|nets| listing.note(nets));
    let directory = listing.into_directory(collection, unlimited)?;
    let locate =
        |((.., code), nets): (&mut (_, _, Code), _)| Located::new(std::mem::take(code), nets, most, &directory);
    let mut located: Vec<_> = known.iter_mut().zip(holders).map(locate).collect();

    let after_limit = if options.count_occurrences {
        limit.map(|_| grace(control, started.elapsed()))
    } else {
        Some(control.without_limits())
    };
    let locator = Locator::new(collection, &options.labels, &alphabet, after_limit.as_ref().unwrap_or(control));
    let limit = limit.or(limit_of(locator.locate(&mut located, &directory, options.count_occurrences))?);
    let finished = known.into_par_iter().zip(located).filter(|(_, located)| located.is_finished);
    let (patterns, located) =
        finished.map(|((pattern, nodes, _), located)| (pattern, located.in_order_of(&nodes))).unzip();
    found.patterns = patterns;
    found.located = Some((located, directory));
    limit.map_or(Ok(()), |limit| Err(Error::Limit(limit)))
}

/// Rewrites the labels of the patterns, and finds their canonical codes over one alphabet.
fn prepare(patterns: &[Net], scope: &Scope<'_>, control: &Control) -> Result<(Alphabet, Vec<Wanted>)> {
    patterns.iter().try_for_each(Net::validate)?;
    let relabel = |net: &Net| {
        let mut net = net.clone();
        scope.labels.apply_to_pattern(&mut net);
        (typed_graph(&net), net)
    };
    let typed: Vec<_> = patterns.par_iter().map(relabel).collect();
    let types: foldhash::HashSet<_> = typed.iter().flat_map(|((types, _), _)| types).collect();
    let sample = sample_nets(scope, SAMPLED_NETS);
    let buckets = (4 * types.len()).max(SAMPLED_BUCKETS).next_power_of_two();
    let buckets = filter::count_types_in(&sample, buckets, control)?;
    let alphabet = Alphabet::rarest_first(types.into_iter().map(|ty| (ty.clone(), buckets.bound(ty))));
    let ids = alphabet.ids();
    let canonised = typed.into_par_iter().map_init(Canoniser::default, |canoniser, ((types, mut graph), net)| {
        control.check()?;
        graph.map_types(|ty| ids[&types[ty.index()]]);
        let mut nodes: Vec<_> = graph.nodes().collect();
        let mut code = Code::default();
        let cause = if nodes.is_empty() {
            "a pattern needs a transition, and this one has none"
        } else if has_stray_place(&net) || !canoniser.canonise(&alphabet, &graph, &mut nodes, &mut code, control)? {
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

/// In the order of the alphabet, so that each begins with its rarest transition.
fn minimal_codes(wanted: &[Wanted], control: &Control) -> Result<Vec<Code>> {
    let minimal = |(decoder, traversal, nodes): &mut (Decoder, Traversal, Vec<_>), one: &Wanted| {
        let mut code = Code::default();
        traversal.minimise(decoder.embedding(&one.code, nodes), nodes, |ty| ty, &mut code, control)?;
        Ok(code)
    };
    wanted.par_iter().map_init(Default::default, minimal).collect()
}
