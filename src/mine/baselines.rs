//! Gives the baselines' patterns the same options and the same output as the engine's.

use std::sync::Mutex;

use rayon::prelude::*;

use super::engine::condense::condense;
use super::engine::standalone::Standalone;
use super::options::Options;
use super::results::cutoff::Cutoff;
use super::results::listing::Ranking;
use super::results::{Collector, Passes};
use super::search::holders::Sought;
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::growth::{PatternSink, Selection};
use crate::net::Net;
use crate::paper::baseline::{self, Baseline};
use crate::pattern::Canonical;
use crate::util::per_thread::lock;
use crate::{Control, Error, Result};

pub(super) fn run(
    which: Baseline,
    collection: &Collection,
    options: &Options,
    passes: &Passes,
    control: &Control,
) -> Result<()> {
    passes.note_counted(collection.len());
    let mut nets = Vec::new();
    let relabel = |_, mut batch: Vec<Net>| {
        batch.iter_mut().for_each(|net| options.labels.apply(net));
        Ok(batch)
    };
    collection.stream(control, relabel, |batch| {
        nets.extend(batch);
        Ok(())
    })?;
    let mine_at = |min_support| {
        let found = Mutex::new(Vec::new());
        let outcome = baseline::mine(which, &nets, min_support, options.size_limit(), control, &|pattern, support| {
            lock(&found).push((pattern, support));
            Ok(())
        });
        (std::mem::take(&mut *lock(&found)), outcome)
    };

    let floor = passes.min_support;
    let top = options.top.filter(|_| options.selection != Selection::Maximal);
    // A baseline cannot raise its threshold, so for the top patterns it lowers it until there are enough.
    let mut min_support = top.map_or(floor, |_| collection.len().max(floor));
    let (mut alphabet, mut patterns) = (Alphabet::default(), Vec::new());
    let outcome = loop {
        let (found, outcome) = mine_at(min_support);
        match outcome {
            Ok(()) => {}
            Err(Error::Limit(_)) if options.selection == Selection::All => {}
            // Nothing can be called closed or maximal on a partial list.
            Err(_) => break outcome,
        }
        match select(&found, options, control) {
            Ok(selected) if outcome.is_ok() || selected.1.len() > patterns.len() => (alphabet, patterns) = selected,
            Ok(_) => {}
            Err(error) => break Err(error),
        }
        if outcome.is_err() || min_support == floor || top.is_some_and(|top| patterns.len() as u64 >= top) {
            break outcome;
        }
        min_support = (min_support - min_support.div_ceil(4)).max(floor);
    };
    if !matches!(outcome, Ok(()) | Err(Error::Limit(_))) {
        return outcome;
    }

    // The supports stay the baseline's own.
    if let Some(listing) = passes.listing() {
        let (scope, control) = (options.scope(collection), control.without_limits());
        let sought = Sought::new(&scope, &alphabet, patterns.iter().map(|one| one.code.clone()).collect(), &control);
        let supports: Vec<_> = patterns.iter().map(|one| one.support).collect();
        patterns.iter_mut().zip(sought.first_holders(&supports, listing)?).for_each(|(one, nets)| one.nets = nets);
    }
    let cutoff = Cutoff::new(floor, options.min_size, None);
    let collector = Collector::new(&cutoff, &alphabet, passes.storage.as_ref(), Ranking::default());
    let accepted = patterns.par_iter().try_for_each(|pattern| collector.accept(pattern));
    passes.add(collector.finish(outcome.is_ok()));
    accepted.and(outcome)
}

/// The patterns that `options` asks for, over an alphabet of their own.
fn select(found: &[(Canonical, u64)], options: &Options, control: &Control) -> Result<(Alphabet, Vec<Standalone>)> {
    let mut types: Vec<_> = found.iter().flat_map(|(pattern, _)| pattern.types()).collect();
    types.par_sort_unstable();
    types.dedup();
    let alphabet = Alphabet::new(types.into_iter().cloned().collect());
    let ids = alphabet.ids();
    let list = |(pattern, support): &(Canonical, u64)| Standalone::new(&pattern.to_net(), &ids, *support);
    let mut patterns: Vec<_> = found.par_iter().filter_map(list).collect();
    drop(ids);
    condense(&mut patterns, options.selection, control)?;
    patterns.retain(|pattern| pattern.code.len() >= options.min_size);
    Ok((alphabet, patterns))
}
