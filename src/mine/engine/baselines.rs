//! A pass by one of the paper's baselines, with the same options and the same output as the engine's own.

use std::sync::Mutex;

use rayon::prelude::*;

use super::standalone::Standalone;
use super::{Engine, Top};
use crate::code::Alphabet;
use crate::growth::{PatternSink, Selection};
use crate::mine::results::cutoff::Cutoff;
use crate::net::Net;
use crate::paper::baseline::{self, Baseline};
use crate::pattern::Canonical;
use crate::util::per_thread::lock;
use crate::{Control, Error, Result};

impl Engine<'_> {
    /// The supports stay the baseline's own.
    pub(super) fn run_baseline(&self, which: Baseline, cutoff: &Cutoff) -> Result<Top> {
        let Self { scope, options, passes, control, .. } = *self;
        passes.note_counted(scope.len());
        let mut nets = Vec::new();
        let relabel = |_, mut batch: Vec<Net>| {
            batch.iter_mut().for_each(|net| options.labels.apply(net));
            Ok(batch)
        };
        scope.collection.stream(control, relabel, |batch| {
            nets.extend(batch);
            Ok(())
        })?;
        let found = Mutex::new(Vec::new());
        let keep = |pattern, support| {
            lock(&found).push((pattern, support));
            Ok(())
        };
        let outcome = baseline::mine(which, &nets, cutoff.min_support(), options.size_limit(), control, &keep);
        // Nothing can be called closed or maximal on a partial list.
        let is_partial = matches!(outcome, Err(Error::Limit(_))) && options.selection == Selection::All;
        if !is_partial && let Err(error) = outcome {
            return Err(error);
        }
        let (alphabet, patterns) = spell(&lock(&found), &control.in_overtime())?;
        let top = self.pick(patterns, !is_partial, &alphabet, cutoff)?;
        outcome.map(|()| top)
    }
}

/// The patterns over an alphabet of their own.
fn spell(found: &[(Canonical, u64)], control: &Control) -> Result<(Alphabet, Vec<Standalone>)> {
    let mut types: Vec<_> = found.iter().flat_map(|(pattern, _)| pattern.types()).collect();
    types.par_sort_unstable();
    types.dedup();
    let alphabet = Alphabet::new(types.into_iter().cloned().collect());
    let ids = alphabet.ids();
    let standalone =
        |(pattern, support): &(Canonical, u64)| Standalone::new(&pattern.to_net(), &ids, *support, control);
    let patterns = found.par_iter().map(standalone).collect::<Result<_>>()?;
    drop(ids);
    Ok((alphabet, patterns))
}
