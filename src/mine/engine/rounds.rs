//! The frequent patterns of a large collection: predict their tree, count it, and revise it until nothing is missed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::filter::Scope;
use crate::growth::counting::{Chunk, Counter, Counts, Goal, Ledger, Misses, Prediction, Predictor, Tree};
use crate::mine::cluster::Workers;
use crate::mine::state::State;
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
            Self::Vast => "the frequent patterns are too many to count one by one",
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
    /// The most nets that one round has counted.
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
        for _ in 0..control.tuning().counting.most_rounds {
            let Some(known) = tree else { return Ok(Err(Obstacle::Vast)) };
            let wanted: Arc<[bool]> = ledger.turn_to(&known).into();
            second_ledger.turn_to(&known);
            let (kept, mut chunks, rest) = match self.state {
                Some(state) => {
                    state.keep_tree(&known, share, scope);
                    state.recall(&known, &wanted, scope, share.min(min_support as f64 / scope.len() as f64))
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
                let Some([first, second]) = self.count(&known, &chunks, in_first, share)? else {
                    return Ok(Err(self.give_up(Fallback::TooManyHardNets)));
                };
                second_ledger.add(second.clone());
                [kept, first, second].into_iter().for_each(|counts| ledger.add(counts));
                // A state or a cluster has them in several counts, none of which need have given up.
                if ledger.hard_nets() > most_hard_nets {
                    return Ok(Err(self.give_up(Fallback::TooManyHardNets)));
                }
                misses = ledger.misses(&known, min_support, control)?;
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

    /// The sums of the chunks before `in_first`, and of the rest. None if too many nets are hard.
    fn count(&self, tree: &Tree, chunks: &[Chunk], in_first: usize, share: f64) -> Result<Option<[Counts; 2]>> {
        let Predictor { scope, control, .. } = self.predictor;
        if chunks.is_empty() {
            return Ok(Some(Default::default()));
        }
        control.begin(Phase::Counting, Some(chunks.iter().map(|chunk| chunk.len() as u64).sum()));
        let (sums, nets) = ([PerThread::<Counts>::new(), PerThread::new()], AtomicU64::new(0));
        let take = |positions: &[usize], counts: Counts| {
            if let (Some(state), &[position]) = (self.state, positions) {
                state.keep(tree, scope, &chunks[position], share, &counts);
            }
            let more = positions.iter().map(|&position| chunks[position].len() as u64).sum();
            self.counted.fetch_max(more + nets.fetch_add(more, Ordering::Relaxed), Ordering::Relaxed);
            sums[usize::from(positions[0] >= in_first)].with(|sum| sum.add(counts));
        };
        let is_counted = match self.workers {
            Some(workers) => workers.count(tree, chunks, share, self.most_hard_nets(), self.state.is_some(), take)?,
            None => {
                let goal = Goal::Frequent { share, most_hard_nets: self.most_hard_nets() };
                let is_needed = |branch| Chunk::any_wants(chunks, branch);
                let counter = Counter::new(tree, goal, is_needed, control.tuning().counting, control)?;
                counter.count(scope, chunks, || true, |position, counts| take(&[position], counts))?;
                !counter.has_given_up()
            }
        };
        Ok(is_counted.then(|| sums.map(Counts::total)))
    }
}
