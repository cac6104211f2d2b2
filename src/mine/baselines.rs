//! Gives the baselines' patterns the same options and the same output as the engine's.

use std::sync::Mutex;

use rayon::prelude::*;

use super::condense::condense;
use super::listed::Listed;
use super::results::Harvest;
use super::search::locate;
use super::sinks::Collector;
use super::top::Bar;
use super::{Options, Selection};
use crate::baseline::{self, Baseline};
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::growth::Sink;
use crate::net::Net;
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
    let (mut patterns, outcome) = loop {
        let (found, outcome) = mine_at(min_support);
        match outcome {
            Ok(()) => {}
            // Nothing can be called closed or maximal on a partial list.
            Err(Error::Limit(_)) if options.selection == Selection::All => {}
            Err(error) => return Err(error),
        }
        let mut types: Vec<_> = found.iter().flat_map(|(pattern, _)| pattern.types()).collect();
        types.par_sort_unstable();
        types.dedup();
        harvest.alphabet = Alphabet::new(types.into_iter().cloned().collect());
        let ids = harvest.alphabet.ids();
        let list =
            |(pattern, support): &(crate::pattern::Canonical, u64)| Listed::new(&pattern.to_net(), &ids, *support);
        let mut patterns: Vec<_> = found.par_iter().filter_map(list).collect();
        let mut selected = condense(&patterns, &patterns, options.selection, control)?.into_iter();
        patterns.retain(|pattern| selected.next() == Some(true) && pattern.code.len() >= options.min_size);
        if min_support == floor || outcome.is_err() || top.is_some_and(|top| patterns.len() as u64 >= top) {
            break (patterns, outcome);
        }
        min_support = (min_support - min_support.div_ceil(4)).max(floor);
    };

    let witnesses = options.occurrences && harvest.sorter.is_some();
    if witnesses {
        let nets: Vec<_> = patterns.par_iter().map(|pattern| pattern.to_net(&harvest.alphabet)).collect();
        let located;
        (harvest.alphabet, located) = locate(collection, &nets, &options.labels, true, &control.without_limits())?;
        let with_origins = |(own, located): (Listed, Option<Listed>)| Some(Listed { support: own.support, ..located? });
        patterns = patterns.into_iter().zip(located).filter_map(with_origins).collect();
    }
    let collector = Collector::new(Bar::new(floor, options.min_size, None), harvest, witnesses);
    patterns.par_iter().try_for_each(|pattern| collector.accept(pattern))?;
    harvest.summary.patterns = collector.count();
    outcome
}
