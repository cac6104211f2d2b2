//! The nets that hold given patterns: one data-parallel scan, and then the pairs that it found hard.

use foldhash::HashMap;
use rayon::prelude::*;

use super::locator::{Locator, Question};
use crate::code::{Code, TypeId};
use crate::filter::{Scope, SelectedNet};
use crate::matcher::{Budget, Exhausted, Matcher};
use crate::per_thread::PerThread;
use crate::stop::limit_of;
use crate::{Limit, Phase, Result};

/// The nets that hold one pattern.
#[derive(Clone, Default)]
pub(super) struct Holders {
    pub support: u64,
    /// The ranks of those that are listed.
    pub nets: Vec<u32>,
}

impl Holders {
    fn add(&mut self, number: u64, listing: bool) {
        self.support += 1;
        self.nets.extend(listing.then_some(number as u32));
    }
}

/// Codes in order, so that a prefix that does not occur rules out a run of them.
struct SortedCodes<'a> {
    /// Each with its position as given.
    codes: Vec<(&'a Code, usize)>,
    /// For each code, the units that it has in common with the one before, and the next code that has fewer.
    shared: Vec<(usize, usize)>,
    /// The first code that starts with each type.
    starts: HashMap<TypeId, usize>,
}

impl<'a> SortedCodes<'a> {
    fn new(codes: &[&'a Code]) -> Self {
        let mut codes: Vec<_> = codes.iter().copied().zip(0..).collect();
        codes.par_sort_unstable_by(|a, b| a.0.units().cmp(b.0.units()));
        let (mut shared, mut starts) = (vec![(0, 0); codes.len() + 1], HashMap::default());
        for at in (0..codes.len()).rev() {
            let units = at.checked_sub(1).map_or(0, |before| codes[before].0.common_prefix(codes[at].0));
            shared[at] = (units, Self::skip(&shared, at + 1, units.max(1)));
            starts.insert(codes[at].0.unit(0).ty, at);
        }
        Self { codes, shared, starts }
    }

    /// The first code from `at` on that has fewer than `units` in common with the one before.
    fn skip(shared: &[(usize, usize)], mut at: usize, units: usize) -> usize {
        while shared[at].0 >= units {
            at = shared[at].1;
        }
        at
    }

    /// Tells `take` each code that occurs in `net`, and with None each that is hard to decide.
    fn find(
        &self,
        net: SelectedNet<'_>,
        matcher: &mut Matcher,
        budget: &mut Budget<'_>,
        mut take: impl FnMut(usize, Option<bool>),
    ) -> Result<(), Exhausted> {
        let mut firsts: Vec<_> = net.graph.nodes().filter_map(|node| self.starts.get(&net.graph.ty(node))).collect();
        firsts.sort_unstable();
        firsts.dedup();
        for &first in firsts {
            let (mut at, end) = (first, Self::skip(&self.shared, first + 1, 1));
            while at < end {
                let (code, position) = self.codes[at];
                at = match matcher.find_quickly(code, net.graph, budget)? {
                    Some(false) => Self::skip(&self.shared, at + 1, matcher.absent_prefix()),
                    found => {
                        take(position, found);
                        at + 1
                    }
                };
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Scanned {
    holders: HashMap<usize, Holders>,
    /// Each about a pattern, and whether it has been found.
    hard: Vec<Question<(usize, bool)>>,
}

/// For each code, its holders, or None if a limit, which is returned too, came before they were known.
pub(super) fn find_holders(
    locator: &Locator<'_>,
    codes: &[&Code],
    listing: bool,
) -> Result<(Vec<Option<Holders>>, Option<Limit>)> {
    let (Locator { collection, labels, control, .. }, sorted) = (locator, SortedCodes::new(codes));
    let scanned = PerThread::<Scanned>::new();
    let scan = Scope::whole(collection, labels).scan(Phase::Matching, control, |shard, nets| {
        locator.selector.select(shard, nets.positions(), |net| {
            let number = shard.first_net + net.position as u64;
            scanned.with(|Scanned { holders, hard }| {
                let take = |pattern, found: Option<bool>| match found {
                    Some(_) => holders.entry(pattern).or_default().add(number, listing),
                    None => hard.push(Question { net: number, about: (pattern, false), is_open: true }),
                };
                locator
                    .matchers
                    .with(|matcher| Budget::unbounded(control, |budget| sorted.find(net, matcher, budget, take)))
            })?;
            control.check()
        })
    });
    if let Some(limit) = limit_of(scan)? {
        return Ok((vec![None; codes.len()], Some(limit)));
    }

    let (mut all, mut hard) = (vec![Holders::default(); codes.len()], Vec::new());
    for mut part in scanned.into_values() {
        hard.append(&mut part.hard);
        for (pattern, Holders { support, nets }) in part.holders {
            all[pattern].support += support;
            all[pattern].nets.extend(nets);
        }
    }
    let asked = locator.ask(&mut hard, |(pattern, is_found), net, matcher, budget| {
        matcher.find(codes[*pattern], net.graph, budget).map(|found| *is_found = found)
    });
    for question in hard.iter().filter(|question| question.about.1) {
        all[question.about.0].add(question.net, listing);
    }
    let mut all: Vec<_> = all.into_iter().map(Some).collect();
    hard.iter().filter(|question| question.is_open).for_each(|question| all[question.about.0] = None);
    Ok((all, limit_of(asked)?))
}
