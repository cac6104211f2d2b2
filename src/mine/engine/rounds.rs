//! The frequent patterns of a large collection: predict their tree, count it, and revise it until nothing is missed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::counting::{Chunk, Counter, Counts, Goal, Ledger, Misses, Prediction, Predictor, Tree};
use crate::filter::Scope;
use crate::mine::cluster::Workers;
use crate::mine::state::{Holdings, State};
use crate::util::per_thread::PerThread;
use crate::{Fallback, Phase, Result};

/// A tree that holds every frequent pattern, with its supports.
pub(super) struct Counted {
    pub tree: Tree,
    /// Of all nets, and of those in the second group of a comparison.
    pub ledger: Ledger,
    pub second_ledger: Ledger,
}

/// Why a tree could not be counted.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    /// It is too large, or growth would be quicker where nothing needs the counts.
    Vast,
    HardNets,
}

impl Obstacle {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Vast => "the frequent patterns or their occurrences are too many to count one by one",
            Self::HardNets => "too many nets are too large or too symmetric to count in",
        }
    }
}

pub(super) struct Rounds<'a> {
    pub predictor: Predictor<'a>,
    /// The nets outside the second group of a comparison, and those in it.
    pub groups: [&'a Scope<'a>; 2],
    pub state: Option<&'a State>,
    pub workers: Option<&'a Workers<'a>>,
    /// The nets that were counted out, and the most that one round has counted in.
    pub counted: &'a AtomicU64,
}

impl Rounds<'_> {
    pub fn run(mut self) -> Result<Result<Counted, Obstacle>> {
        let Predictor { scope, min_support, control, .. } = self.predictor;
        let mut share = min_support as f64 / scope.len() as f64;
        let mut tree = None;
        if let Some(kept) = self.state.and_then(|state| state.tree(share)) {
            let fits = kept.fits(scope, share);
            share = if fits { kept.share } else { kept.share.min(share) };
            tree = if fits { Some(kept.tree) } else { self.revise(kept.tree, Misses::default())? };
        }
        if tree.is_none()
            && let Prediction::Tree(predicted) = self.predictor.predict(None)?
        {
            tree = Some(predicted);
        }
        let chunk_nets = control.tuning().counting.nets_a_chunk(share);
        let most_hard_nets = self.most_hard_nets();
        let mut ledger = Ledger::new(scope.cover());
        let mut second_ledger = Ledger::new(self.groups[1].cover());
        let unabridged = self.state.map(|_| scope.collection.unabridged());
        let holdings = unabridged.as_ref().map(|all| Holdings::new(scope.collection, Scope::whole(all, scope.labels)));
        let least_share = share.min(min_support as f64 / scope.len() as f64);
        let counted_out = match (self.state, &tree, &holdings) {
            (Some(state), Some(tree), Some(holdings)) => self.count_out(state, tree, holdings, least_share)?,
            _ => 0,
        };
        // What a state leaves to count goes by where it is stored.
        let of_chunks = holdings.as_ref().map_or(scope, |holdings| &holdings.stored);
        for _ in 0..control.tuning().counting.most_rounds {
            let Some(known) = tree else { return Ok(Err(Obstacle::Vast)) };
            let wanted: Arc<[bool]> = ledger.turn_to(&known).into();
            second_ledger.turn_to(&known);
            let (kept, mut chunks, rest) = match self.state.zip(holdings.as_ref()) {
                Some((state, holdings)) => {
                    state.keep_tree(&known, share, scope);
                    state.recall(&known, &wanted, holdings, least_share, control.tuning().counting.hard_share)
                }
                None => (Counts::default(), Vec::new(), self.groups[0].slices.clone()),
            };
            if kept.hard_nets() > most_hard_nets {
                return Ok(Err(self.give_up(Fallback::TooManyHardNets)));
            }
            // What is kept may be enough to show a miss, and counting the rest would then be in vain.
            let mut misses = kept.misses(&known, min_support, control)?;
            if misses.is_empty() {
                chunks.extend(Chunk::cut(&rest, &wanted, chunk_nets));
                let in_first = chunks.len();
                chunks.extend(Chunk::cut(&self.groups[1].slices, &wanted, chunk_nets));
                let sums = [PerThread::<Counts>::new(), PerThread::new()];
                let take = |positions: &[usize], counts: Counts| {
                    self.state.inspect(|state| state.keep(&known, of_chunks, &chunks[positions[0]], share, &counts));
                    sums[usize::from(positions[0] >= in_first)].with(|sum| sum.add(counts));
                };
                if !self.count_each(&known, of_chunks, &chunks, share, counted_out, take)? {
                    return Ok(Err(self.give_up(Fallback::TooManyHardNets)));
                }
                let [first, second] = sums.map(Counts::total);
                second_ledger.add(second.clone());
                [kept, first, second].into_iter().for_each(|counts| ledger.add(counts));
                // A state or a cluster has them in several counts, none of which need have given up.
                if ledger.hard_nets() > most_hard_nets {
                    return Ok(Err(self.give_up(Fallback::TooManyHardNets)));
                }
                misses = self.predictor.wanted_of(ledger.misses(&known, min_support, control)?);
            }
            if misses.is_empty() {
                self.state.inspect(|state| state.join_small_chunks(&known, chunk_nets));
                return Ok(Ok(Counted { tree: known, ledger, second_ledger }));
            }
            control.fall_back(Fallback::TreeIsRevised);
            tree = self.revise(known, misses)?;
        }
        // Each sample was twice as large as the last, so the bounds are to blame.
        Ok(Err(self.give_up(Fallback::TooManyRounds)))
    }

    fn most_hard_nets(&self) -> u64 {
        let Predictor { min_support, control, .. } = self.predictor;
        (min_support as f64 * control.tuning().counting.hard_share) as u64
    }

    fn give_up(&self, fallback: Fallback) -> Obstacle {
        self.predictor.control.fall_back(fallback);
        Obstacle::HardNets
    }

    /// None if it becomes vast.
    fn revise(&mut self, tree: Tree, misses: Misses) -> Result<Option<Tree>> {
        Ok(match self.predictor.predict(Some((&tree, misses)))? {
            Prediction::Tree(revised) => Some(revised),
            Prediction::Same => Some(tree),
            Prediction::Vast | Prediction::Needless => None,
        })
    }

    /// Has the state subtract the nets that went, and returns their number.
    fn count_out(&self, state: &State, tree: &Tree, holdings: &Holdings<'_>, share: f64) -> Result<u64> {
        let (departures, chunks) = state.departures(tree, holdings, share);
        // Their border is of no use, and the highest threshold names least of it. If too many of them are hard,
        // their chunks are forgotten.
        self.count_each(tree, &holdings.stored, &chunks, 1.0, 0, |positions, counts| {
            state.subtract(&departures[positions[0]], &counts);
        })?;
        Ok(chunks.iter().map(|chunk| chunk.len() as u64).sum())
    }

    /// Passes `take` the positions of some chunks and the sum of their counts: one chunk at a time, if there is a state.
    /// Returns false if too many nets are hard. `counted_out` adds to the nets that are noted as counted.
    fn count_each(
        &self,
        tree: &Tree,
        scope: &Scope<'_>,
        chunks: &[Chunk],
        share: f64,
        counted_out: u64,
        take: impl Fn(&[usize], Counts) + Sync,
    ) -> Result<bool> {
        let control = self.predictor.control;
        if chunks.is_empty() {
            return Ok(true);
        }
        control.begin(Phase::Counting, Some(chunks.iter().map(|chunk| chunk.len() as u64).sum()));
        let nets = AtomicU64::new(counted_out);
        let take = |positions: &[usize], counts: Counts| {
            take(positions, counts);
            let more = positions.iter().map(|&position| chunks[position].len() as u64).sum();
            self.counted.fetch_max(more + nets.fetch_add(more, Ordering::Relaxed), Ordering::Relaxed);
        };
        if let Some(workers) = self.workers {
            return workers.count(tree, (scope, chunks), share, self.most_hard_nets(), self.state.is_some(), take);
        }
        let goal = Goal::Frequent { share, most_hard_nets: self.most_hard_nets() };
        let is_needed = |branch| Chunk::any_wants(chunks, branch);
        let counter = Counter::new(tree, goal, is_needed, control.tuning().counting, control)?;
        counter.count(scope, chunks, || true, |position, counts| take(&[position], counts))?;
        Ok(!counter.has_given_up())
    }
}
