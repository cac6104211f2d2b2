//! The nets that hold given patterns.

use rayon::prelude::*;

use super::locator::{Locator, Question};
use crate::code::{Alphabet, Code};
use crate::collection::Directory;
use crate::counting::{Chunk, Counter, Counts, Goal, Ledger, Tree};
use crate::filter::{Cover, Relabelled, Scope, Slice};
use crate::mine::results::listing::{Listing, Ranking};
use crate::run::stop::limit_of;
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Limit, Phase, Result};

/// The first look for a pattern's examples is at so many times the nets that should hold them.
const FIRST_LOOK: u64 = 8;
/// Each further one is at so many times more.
const FURTHER_LOOK: usize = 32;

/// Patterns to be found in the nets of a scope.
pub(in crate::mine) struct Sought<'a> {
    scope: &'a Scope<'a>,
    codes: Vec<Code>,
    tree: Tree,
    /// Where each lies in the tree, sorted, and its position as given.
    places: Vec<(usize, u32)>,
    positions: Vec<usize>,
    /// For each pattern of each branch, where it begins in those two, and one more.
    starts: Vec<Vec<u32>>,
    control: &'a Control,
}

impl<'a> Sought<'a> {
    /// `codes` are minimal, and may repeat.
    pub fn new(scope: &'a Scope<'a>, alphabet: &Alphabet, codes: Vec<Code>, control: &'a Control) -> Self {
        let tree = Tree::new(alphabet.clone(), codes.clone(), usize::MAX);
        let place = |(position, code)| (tree.find(code).expect("the tree was made of these codes"), position);
        let mut places: Vec<_> = codes.par_iter().enumerate().map(place).collect();
        places.sort_unstable();
        let (places, positions): (Vec<_>, Vec<_>) = places.into_iter().unzip();
        let start = |branch, pattern| places.partition_point(|&place| place < (branch, pattern)) as u32;
        let starts =
            tree.branches.iter().enumerate().map(|(at, branch)| (0..=branch.len()).map(|one| start(at, one)).collect());
        Self { scope, codes, starts: starts.collect(), tree, places, positions, control }
    }

    pub fn counter(&self, puts_off: bool) -> Result<Counter<'_>> {
        let goal = Goal::Given { patterns: &self.places, puts_off };
        Counter::new(&self.tree, goal, |branch| self.has_any_in(branch), self.control.tuning().counting, self.control)
    }

    /// There is a branch for each type, and most types may begin no pattern.
    fn has_any_in(&self, branch: usize) -> bool {
        self.starts.get(branch).is_some_and(|starts| starts.first() != starts.last())
    }

    #[inline]
    fn positions(&self, branch: usize, pattern: u32) -> &[usize] {
        let starts = &self.starts[branch][pattern as usize..];
        &self.positions[starts[0] as usize..starts[1] as usize]
    }

    /// Shows `take` the number of each of `nets`, in order, with the position of each pattern that it holds.
    pub fn for_each_holder(
        &self,
        counter: &Counter<'_>,
        shard: &Relabelled,
        nets: &Slice,
        mut take: impl FnMut(u64, usize),
    ) -> Result<Cover> {
        counter.for_each_holder(shard, nets, |net, branch, patterns| {
            patterns
                .iter()
                .flat_map(|&pattern| self.positions(branch, pattern))
                .for_each(|&position| take(net, position));
        })
    }

    /// The support of each, or None if a limit, which is returned too, came before it was known. If that is before every
    /// net has been looked at, it is an error.
    /// Pairs of pattern and net that prove hard are put off, so that they keep no other pattern waiting.
    pub fn supports(&self) -> Result<(Vec<Option<u64>>, Option<Limit>)> {
        let Self { scope, tree, control, .. } = self;
        control.begin(Phase::Matching, Some(scope.len()));
        let counter = self.counter(true)?;
        let wanted = (0..tree.digests().len()).map(|branch| self.has_any_in(branch)).collect();
        let chunks = Chunk::cut(&scope.slices, &wanted, control.tuning().counting.chunk_nets);
        let sums = PerThread::<Counts>::new();
        counter.count(scope, &chunks, || true, |_, counts| sums.with(|sum| sum.add(counts)))?;
        let mut ledger = Ledger::new(scope.cover());
        ledger.add(Counts::total(sums));
        let mut supports = vec![None; self.codes.len()];
        for branch in (0..tree.branches.len()).filter(|&branch| wanted[branch]) {
            for (pattern, support) in (0..).zip(ledger.supports(tree, branch)?) {
                self.positions(branch, pattern).iter().for_each(|&position| supports[position] = Some(support));
            }
        }

        let question =
            |(net, branch, pattern)| Question { net, about: (self.positions(branch, pattern), false), is_open: true };
        let mut hard: Vec<_> = counter.into_put_off().into_iter().map(question).collect();
        let locator = Locator::new(scope.collection, scope.labels, &tree.alphabet, control);
        let asked = locator.ask(&mut hard, |(positions, is_found), graph, matcher, budget| {
            matcher.find(&self.codes[positions[0]], graph, budget).map(|found| *is_found = found)
        });
        for Question { about: (positions, is_found), is_open, .. } in hard {
            for &position in positions {
                supports[position] =
                    supports[position].filter(|_| !is_open).map(|support| support + u64::from(is_found));
            }
        }
        Ok((supports, limit_of(asked)?))
    }

    /// For each, given its support, the numbers of at least those of its nets that `listing` names.
    pub fn first_holders(&self, supports: &[u64], listing: &Listing) -> Result<Vec<Vec<u32>>> {
        let Self { scope, control, .. } = self;
        let counter = self.counter(false)?;
        let are_all = |holders: &[Vec<u32>], most: usize| {
            holders.iter().zip(supports).all(|(nets, &support)| nets.len() as u64 == support.min(most as u64))
        };
        let rarest = supports.iter().copied().filter(|&support| support > 0).min().unwrap_or(u64::MAX);
        let mut looked_at =
            (FIRST_LOOK.saturating_mul(listing.most as u64).saturating_mul(scope.collection.len()) / rarest) as usize;
        while looked_at <= scope.collection.len() as usize / 4 && Directory::fits(looked_at as u64, control) {
            let directory = Directory::of_first(scope.collection, looked_at.max(1), control)?;
            let mut numbers = directory.first_numbers().to_vec();
            numbers.sort_unstable();
            let holders = self.holders(&counter, &scope.among(&numbers), Ranking::by(&directory, listing.most))?;
            if are_all(&holders, listing.most) {
                listing.offer(directory);
                return Ok(holders);
            }
            looked_at = looked_at.max(1).saturating_mul(FURTHER_LOOK);
        }
        let ranking = listing.ranking(scope.collection, control)?;
        let holders = self.holders(&counter, scope, ranking)?;
        if !are_all(&holders, ranking.most()) {
            return Err(Error::Internal("the nets that hold a pattern are not as many as its support".into()));
        }
        Ok(holders)
    }

    fn holders(&self, counter: &Counter<'_>, scope: &Scope<'_>, ranking: Ranking<'_>) -> Result<Vec<Vec<u32>>> {
        let lists = PerThread::<Vec<Vec<u32>>>::new();
        scope.scan(Phase::Matching, self.control, |shard, nets| {
            lists.with(|lists| {
                lists.resize_with(self.codes.len(), Vec::new);
                self.for_each_holder(counter, shard, nets, |net, position| {
                    ranking.push(net as u32, &mut lists[position])
                })
            })
        })?;
        let mut lists = lists.into_values().into_iter();
        let mut holders = lists.next().unwrap_or_default();
        holders.resize_with(self.codes.len(), Vec::new);
        for lists in lists {
            holders.iter_mut().zip(lists).for_each(|(all, nets)| all.extend(nets));
        }
        holders.par_iter_mut().for_each(|nets| ranking.to_numbers(nets));
        Ok(holders)
    }
}
