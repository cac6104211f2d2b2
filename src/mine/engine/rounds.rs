//! The frequent patterns of a large collection: predict their tree, count it, and revise it until nothing is missed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashSet;

use crate::filter::Slice;
use crate::growth::counting::{Chunk, Counter, Counts, Goal, Misses, Prediction, Predictor, Tree};
use crate::mine::cluster::Workers;
use crate::mine::state::State;
use crate::util::per_thread::PerThread;
use crate::{Phase, Result};

/// Each further sample is twice as large. If so many rounds have all missed something, the bounds are to blame.
const MOST_ROUNDS: usize = 12;

/// A tree that holds every frequent pattern, with its supports.
pub(super) struct Counted {
    pub tree: Tree,
    pub counts: Counts,
    /// In the second group of a comparison.
    pub second_counts: Counts,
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
    pub groups: [&'a [Slice]; 2],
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
        let [mut counts, mut second_counts] = [(); 2].map(|()| Counts::default());
        for _ in 0..MOST_ROUNDS {
            let Some(known) = tree else { return Ok(Err(Obstacle::Vast)) };
            let digests: HashSet<_> = known.digests().iter().collect();
            counts.retain(|digest| digests.contains(&digest));
            second_counts.retain(|digest| digests.contains(&digest));
            drop(digests);
            let wanted: Arc<[bool]> = known.digests().iter().map(|&digest| !counts.has(digest)).collect();
            let (kept, mut chunks, rest) = match self.state {
                Some(state) => {
                    state.keep_tree(&known, share, scope);
                    state.recall(&known, &wanted, scope, share.min(min_support as f64 / scope.len() as f64))
                }
                None => (Counts::default(), Vec::new(), self.groups[0].to_vec()),
            };
            // What is kept may be enough to show a miss, and counting the rest would then be in vain.
            let mut misses = kept.misses(&known, min_support);
            if misses.is_empty() {
                chunks.extend(Chunk::cover(&rest, &wanted, chunk_nets));
                let in_first = chunks.len();
                chunks.extend(Chunk::cover(self.groups[1], &wanted, chunk_nets));
                let Some([first, second]) = self.count(&known, &chunks, in_first, share)? else { break };
                second_counts.add(second.clone());
                counts = counts.sum(kept).sum(first).sum(second);
                // Whatever has no name in the border must be ruled out by that.
                if counts.floor() > min_support / 3 * 2 {
                    break;
                }
                misses = counts.misses(&known, min_support);
            }
            if misses.is_empty() {
                self.state.inspect(|state| state.join_small_chunks(&known, chunk_nets));
                return Ok(Ok(Counted { tree: known, counts, second_counts }));
            }
            tree = self.revise(known, misses)?;
        }
        Ok(Err(Obstacle::HardNets))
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
            Some(workers) => workers.count(tree, chunks, share, self.state.is_some(), take)?,
            None => {
                let counter = Counter::new(tree, Goal::Frequent { share }, control.tuning().counting, control);
                counter.count(scope, chunks, || true, |position, counts| take(&[position], counts))?;
                !counter.is_futile()
            }
        };
        Ok(is_counted.then(|| sums.map(Counts::total)))
    }
}
