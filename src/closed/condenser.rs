//! The sink that stands between growth and the results when only closed or maximal patterns are wanted.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use dashmap::DashSet;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::compare::compare;
use super::contenders::{Contender, Contenders};
use super::credit::Credit;
use super::race::Race;
use super::select::select;
use super::verify::has_extension;
use crate::code::{Code, Decoder, Traversal, TypeId};
use crate::database::support;
use crate::filter::Filtered;
use crate::growth::{self, Found, Growth, PatternSink, Selection, Subtree};
use crate::matcher::Budget;
use crate::run::stop::{grace, limit_of};
use crate::util::per_thread::lock;
use crate::{Error, Fallback, Result};

/// After a limit, no more maximal patterns than this could be confirmed in time.
const MOST_CONFIRMED: usize = 1 << 16;
/// Comparing is quadratic in the groups, and is never tried with more than this.
const MOST_GROUPS: usize = 512;
/// It takes at least about this many steps for each group and transition.
const LEAST_STEPS: usize = 8;

pub(crate) struct Condenser<'a> {
    growth: Growth<'a>,
    contenders: Contenders,
    /// If the bounds are to rise, the supports and fingerprints that they have been shown.
    shown: Option<DashSet<(u64, u64), RandomState>>,
    credit: Credit,
    race: Option<Race>,
    unfinished_support: AtomicU64,
}

impl<'a> Condenser<'a> {
    /// `growth.sink` only sets the bounds. With `raises_bounds`, it is shown contenders, no two of which are in
    /// the same nets: each stands for a closed pattern of its own, of the same support and at least its size.
    pub fn new(growth: Growth<'a>, raises_bounds: bool) -> Self {
        Self {
            growth,
            contenders: Contenders::new(growth.listed_nets),
            shown: raises_bounds.then(DashSet::default),
            credit: Credit::new(),
            race: None,
            unfinished_support: 0.into(),
        }
    }

    /// Passes each selected pattern within the bounds to `results`. At a limit, that is those which can be confirmed,
    /// and `results` is told above which support no closed one is missing.
    pub fn run(mut self, filtered: Filtered, results: &dyn PatternSink) -> Result<()> {
        let Growth { selection, sink: bounds, control, max_size, .. } = self.growth;
        let database = filtered.database.clone();
        let started = Instant::now();
        self.race = Some(Race::new(&filtered, &self.growth));
        let outcome = growth::grow(&Growth { sink: &self, ..self.growth }, filtered);
        let mut contenders = self.contenders.into_sorted();
        // A pattern that the bounds have overtaken may have lost the legs that rule it out.
        contenders.retain(|one| is_wanted(bounds, one.support, one.size as usize));
        let accept = |one: &Contender, code: &Code| results.accept(&one.found(code));
        let stopped = |undecided: &[Contender], unfinished_support: u64| {
            let missing = undecided.first().map_or(0, |one| one.support).max(unfinished_support);
            results.stopped(if selection == Selection::Closed { missing } else { u64::MAX });
        };
        if !matches!(outcome, Err(Error::Limit(_))) {
            let mut undecided = contenders.as_slice();
            outcome?;
            return select(&mut undecided, selection, &accept, control).inspect_err(|_| stopped(undecided, 0));
        }

        // What contains a contender may be among the patterns that were never reached.
        if selection == Selection::Maximal {
            contenders.truncate(MOST_CONFIRMED);
        }
        let unfinished_support = self.unfinished_support.into_inner();
        let extra_time = || grace(control, started.elapsed());
        let doubtful = Mutex::new(Vec::new());
        let sort_out = |one: &Contender, code: &Code| {
            if code.len() == max_size || selection == Selection::Closed && one.support > unfinished_support {
                return accept(one, code);
            }
            lock(&doubtful).extend(contenders.element_offset(one));
            Ok(())
        };
        let mut undecided = contenders.as_slice();
        limit_of(select(&mut undecided, selection, &sort_out, &extra_time()))?;
        stopped(undecided, unfinished_support);
        let mut doubtful = std::mem::take(&mut *lock(&doubtful));
        let control = extra_time();
        doubtful.sort_unstable();
        let confirm = |code: &mut Code, one: &Contender| {
            one.unpack(code);
            let rival_support = if selection == Selection::Closed { one.support } else { bounds.min_support() };
            control.check()?;
            let is_extended =
                Budget::unbounded(&control, |budget| has_extension(code, rival_support, &database, budget))?;
            if is_extended { Ok(()) } else { accept(one, code) }
        };
        let in_order = doubtful.into_iter().map(|at| &contenders[at]).par_bridge();
        limit_of(in_order.try_for_each_init(Code::default, confirm)).and(outcome)
    }

    /// Takes a pattern whose fingerprint has only its low half. The bounds do not get to see it.
    pub fn add_counted(&self, found: &dyn Found) -> Result<()> {
        self.contenders.add(found, found.fingerprint(), false);
        self.contenders.ignore_nets_at(found.support());
        self.growth.control.check()
    }

    fn add(&self, found: &dyn Found, may_repeat: bool) -> Result<()> {
        let bounds = self.growth.sink;
        if !is_wanted(bounds, found.support(), found.code().len()) || !bounds.shows(found.code()) {
            return Ok(());
        }
        let fingerprint = found.fingerprint();
        self.contenders.add(found, fingerprint, may_repeat);
        match &self.shown {
            Some(shown) if shown.insert((found.support(), fingerprint)) => bounds.accept(found),
            _ => Ok(()),
        }
    }
}

fn is_wanted(bounds: &dyn PatternSink, support: u64, size: usize) -> bool {
    support >= bounds.min_support() && size >= bounds.min_size(support)
}

impl PatternSink for Condenser<'_> {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        self.add(found, false)
    }

    fn min_support(&self) -> u64 {
        self.growth.sink.min_support()
    }

    fn min_size(&self, support: u64) -> usize {
        self.growth.sink.min_size(support)
    }

    fn take_over(&self, subtree: Subtree<'_>) -> Result<bool> {
        let Subtree { code, database, graphs, cost } = subtree;
        let sizes = graphs.iter().map(|&id| database.graph(id).len());
        let groups = support::distinct(graphs.iter().map(|&id| database.group(id))).count();
        let transitions: usize = sizes.clone().sum();
        // A pattern of the greatest size is closed whatever extends it.
        if groups > MOST_GROUPS || code.len() - 1 + sizes.max().unwrap_or(0) > self.growth.max_size {
            return Ok(false);
        }
        let least = (LEAST_STEPS * groups * transitions) as u64;
        let worth = cost as u64;
        let is_left_to_chance = self.growth.control.tuning().chooses_by_chance && cost < 1e4;
        let forced = is_left_to_chance.then(|| [1 << 20, 0, 1 << 20, 500][transitions % 4]);
        let Some(steps) = forced.or_else(|| self.credit.grant(least, worth)) else { return Ok(false) };
        let mut budget = Budget::new(steps, self.growth.control);
        let compared = compare(subtree, &self.growth, &mut budget);
        self.growth.control.check()?;
        self.credit.settle(budget.spent(), worth, compared.is_ok());
        let Ok(found) = compared else {
            self.growth.control.fall_back(Fallback::ComparingIsGivenUp);
            return Ok(false);
        };
        self.growth.control.fall_back(Fallback::GroupsAreCompared);

        let mut decoder = Decoder::default();
        let mut traversal = Traversal::default();
        let mut minimal = Code::default();
        for common in found {
            // All that contains a root descends from it, as comparing leaves lesser types out.
            let descends = code.len() == 1 || {
                let graph = decoder.graph(&common.code);
                let mut nodes: Vec<_> = graph.nodes().collect();
                traversal.minimise(graph, &mut nodes, |ty| ty, &mut minimal, self.growth.control)?;
                minimal.common_prefix(code) == code.len()
            };
            if descends {
                self.add(&common, true)?;
            }
            self.growth.control.check()?;
        }
        Ok(true)
    }

    fn has_settled(&self, code: &Code) -> bool {
        self.race.as_ref().is_some_and(|race| race.has_settled(code))
    }

    fn worked(&self, embeddings: u64, root: TypeId) {
        if let Some(race) = &self.race {
            race.catch_up(root, embeddings, &self.growth, |common| self.add(common, true).is_ok());
        }
    }

    fn stopped(&self, support: u64) {
        self.unfinished_support.store(support, Ordering::Relaxed);
    }
}
