//! Predicting the tree of frequent patterns, by growing it in a sample at a threshold a little lower.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use super::counts::Misses;
use super::tree::Tree;
use crate::code::{Alphabet, Code, TypeId};
use crate::filter::{self, Sampler, Scope};
use crate::growth::{self, Found, Growth, PatternSink, Selection};
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Fallback, Limit, Result};

/// A known branch is revised if it lacks a pattern that falls short by no more standard deviations.
const LIKELY_DEVIATIONS: f64 = 1.0;

/// How far a prediction may go before it is given up.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub patterns: usize,
    /// The embeddings that growing them would extend, for each net.
    pub work_a_net: f64,
    /// The share of a sample that must stay distinct after the filter. Growth takes equal nets as one.
    pub least_lone_share: f64,
}

/// What comes of a sample.
pub(crate) enum Prediction {
    Tree(Tree),
    /// The known tree needs no change.
    Same,
    /// There are too many patterns to count.
    Vast,
    /// Growth would be quicker.
    Needless,
}

/// Predicts for one threshold, from a larger sample each time.
pub(crate) struct Predictor<'a> {
    pub scope: &'a Scope<'a>,
    pub min_support: u64,
    /// The tree is to reach down to this share of it.
    pub margin: f64,
    pub max_size: usize,
    pub allowance: Allowance,
    /// If given, the tree has only the types that lie in this share of the first sample, and lacks no pattern of those.
    pub common_share: Option<f64>,
    /// Of the next sample.
    pub size: u64,
    pub control: &'a Control,
}

impl Predictor<'_> {
    /// A tree from nothing, or `known` with what it has been found to miss.
    /// That keeps the order of its types, and every branch that lacks nothing.
    pub fn predict(&mut self, known: Option<(&Tree, Misses)>) -> Result<Prediction> {
        let Self { scope, min_support, margin, max_size, control, .. } = *self;
        let sample = filter::sample_nets(scope, self.size);
        self.size *= 2;
        let sampler = Sampler::new(scope.len(), sample.len(), 0);
        let deviations = control.tuning().counting.deviations;
        let threshold = sampler.threshold(((min_support as f64 * margin) as u64).max(1), deviations);
        let likely = sampler.threshold(min_support, LIKELY_DEVIATIONS);

        let sieve = filter::count_types(&sample, threshold, control)?.sieve(threshold);
        let reduced = filter::reduce(&sample, &sieve, false, control)?;
        let fewest_lone = (self.allowance.least_lone_share * sample.len() as f64) as usize;
        if known.is_none() && fewest_lone > 0 && reduced.lone_nets() < fewest_lone {
            control.fall_back(Fallback::CountingIsNeedless);
            return Ok(Prediction::Needless);
        }
        let (old, misses) = known.map_or((None, Misses::default()), |(tree, misses)| (Some(tree), misses));
        let old_types = old.map(|old| old.alphabet.ids()).unwrap_or_default();
        let least_of_type = match (self.common_share, old) {
            (None, _) => threshold,
            (Some(share), None) => (share * sample.len() as f64) as u64,
            (Some(_), Some(_)) => u64::MAX,
        };
        let is_new =
            |ty, support| support >= least_of_type && !old_types.contains_key(ty) && !misses.types.contains(ty);
        let new_types = reduced.types.iter().filter(|(ty, support)| is_new(ty, *support)).cloned();
        let new_types = Alphabet::rarest_first(new_types.chain(misses.types.iter().map(|ty| (ty.clone(), 0))));
        let added = new_types.types().len() as u32;
        let alphabet = Alphabet::new([new_types.types(), old.map_or(&[], |old| old.alphabet.types())].concat());
        if self.common_share.is_some() && alphabet.types().is_empty() {
            return Ok(Prediction::Needless);
        }

        let filtered = reduced.into_graphs(&alphabet, None, None, control)?;
        let sink = Sampled {
            threshold,
            room: self.allowance.patterns.into(),
            work: 0.into(),
            most_work: (self.allowance.work_a_net * sample.len() as f64) as u64,
            patterns: PerThread::new(),
        };
        let roots = alphabet.types().len();
        let growth = Growth {
            alphabet: &alphabet,
            roots,
            max_size,
            selection: Selection::All,
            listed_nets: 0,
            sink: &sink,
            control,
        };
        match growth::grow(&growth, filtered) {
            Err(Error::Limit(_)) if control.check().is_ok() => return Ok(self.vast()),
            other => other?,
        }
        let mut sampled = sink.patterns.into_values().concat();
        let mut codes = misses.codes;
        if let Some(old) = old {
            let shifted = |mut code: Code| {
                code.map_types(|ty| TypeId(ty.0 + added));
                code
            };
            codes = codes.into_iter().map(shifted).collect();
            let branches = old.branches.iter().flat_map(|branch| (1..branch.len()).map(|pattern| branch.code(pattern)));
            let kept = Tree::new(alphabet.clone(), branches.map(shifted).collect(), max_size);
            let lacks = |code: &Code| code.unit(0).ty.0 < added || kept.find(code).is_none();
            let lacking =
                sampled.iter().filter(|(code, support)| *support >= likely && lacks(code)).map(|(code, _)| code);
            let mut is_revised = vec![false; alphabet.types().len()];
            lacking.chain(&codes).for_each(|code| is_revised[code.unit(0).ty.index()] = true);
            if !is_revised.contains(&true) && misses.types.is_empty() {
                return Ok(Prediction::Same);
            }
            is_revised[..added as usize].fill(true);
            sampled.retain(|(code, _)| is_revised[code.unit(0).ty.index()]);
            codes.extend(kept.branches.iter().flat_map(|branch| (1..branch.len()).map(|pattern| branch.code(pattern))));
        }
        codes.extend(sampled.into_iter().map(|(code, _)| code));
        let tree = Tree::new(alphabet, codes, max_size);
        Ok(if tree.len() > self.allowance.patterns { self.vast() } else { Prediction::Tree(tree) })
    }

    /// Those that the tree must not lack.
    pub fn wanted_of(&self, mut misses: Misses) -> Misses {
        if self.common_share.is_some() {
            misses.types.clear();
        }
        misses
    }

    fn vast(&self) -> Prediction {
        self.control.fall_back(Fallback::TreeIsVast);
        Prediction::Vast
    }
}

/// The patterns of a sample, with their supports there.
struct Sampled {
    threshold: u64,
    room: AtomicUsize,
    work: AtomicU64,
    most_work: u64,
    patterns: PerThread<Vec<(Code, u64)>>,
}

impl PatternSink for Sampled {
    fn min_support(&self) -> u64 {
        self.threshold
    }

    fn accept(&self, found: &dyn Found) -> Result<()> {
        let room = self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |room| room.checked_sub(1));
        if room.is_err() || self.work.load(Ordering::Relaxed) > self.most_work {
            return Err(Error::Limit(Limit::Memory));
        }
        self.patterns.with(|patterns| patterns.push((found.code().clone(), found.support())));
        Ok(())
    }

    fn worked(&self, embeddings: u64, _: TypeId) {
        self.work.fetch_add(embeddings, Ordering::Relaxed);
    }
}
