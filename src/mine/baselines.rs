//! Gives the baselines' patterns the same options and the same output as the engine's.

use std::sync::Mutex;

use rayon::prelude::*;

use super::collector::Collector;
use super::condense::condense;
use super::listed::Listed;
use super::results::Harvest;
use super::search::locate;
use super::top::Bar;
use super::{Options, Selection};
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::growth::Sink;
use crate::net::Net;
use crate::paper::baseline::{self, Baseline};
use crate::pattern::Canonical;
use crate::per_thread::lock;
use crate::{Control, Error, Result};

pub(super) fn run(
    which: Baseline,
    collection: &Collection,
    options: &Options,
    harvest: &mut Harvest,
    control: &Control,
) -> Result<()> {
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

    let floor = harvest.summary.min_support;
    let top = options.top.filter(|_| options.selection != Selection::Maximal);
    // A baseline cannot raise its threshold, so for the top patterns it lowers it until there are enough.
    let mut min_support = top.map_or(floor, |_| harvest.summary.nets.max(floor));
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

    if harvest.needs_witnesses() && !patterns.is_empty() {
        (alphabet, patterns) = with_origins(&alphabet, patterns, collection, options, &control.without_limits())?;
    }
    let bar = Bar::new(floor, options.min_size, None);
    let collector = Collector::new(&bar, &alphabet, harvest);
    patterns.par_iter().try_for_each(|pattern| collector.accept(pattern))?;
    let crop = collector.finish();
    harvest.take(crop, alphabet, outcome.is_ok());
    outcome
}

/// The patterns that `options` asks for, over an alphabet of their own.
fn select(found: &[(Canonical, u64)], options: &Options, control: &Control) -> Result<(Alphabet, Vec<Listed>)> {
    let mut types: Vec<_> = found.iter().flat_map(|(pattern, _)| pattern.types()).collect();
    types.par_sort_unstable();
    types.dedup();
    let alphabet = Alphabet::new(types.into_iter().cloned().collect());
    let ids = alphabet.ids();
    let list = |(pattern, support): &(Canonical, u64)| Listed::new(&pattern.to_net(), &ids, *support);
    let mut patterns: Vec<_> = found.par_iter().filter_map(list).collect();
    drop(ids);
    let mut selected = condense(&patterns, &patterns, options.selection, control)?.into_iter();
    patterns.retain(|pattern| selected.next() == Some(true) && pattern.code.len() >= options.min_size);
    Ok((alphabet, patterns))
}

/// The engine finds the occurrences, so that they are the same. The supports stay the baseline's own.
fn with_origins(
    alphabet: &Alphabet,
    patterns: Vec<Listed>,
    collection: &Collection,
    options: &Options,
    control: &Control,
) -> Result<(Alphabet, Vec<Listed>)> {
    let nets: Vec<_> = patterns.par_iter().map(|pattern| pattern.to_net(alphabet)).collect();
    let (alphabet, located) = locate(collection, &nets, &options.labels, true, control)?;
    let merge = |(own, located): (Listed, Option<Listed>)| Some(Listed { support: own.support, ..located? });
    Ok((alphabet, patterns.into_iter().zip(located).filter_map(merge).collect()))
}
