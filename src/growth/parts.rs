//! Cutting the embeddings of a heavy pattern into parts, for several threads to work on at once.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::embedding::parent::{Child, Parent, Segment};
use crate::Control;
use crate::run::shares::Share;

/// About the memory that a thread keeps for each candidate of a part, with the patterns below it.
const BYTES_A_CANDIDATE: u64 = 40;
/// What all threads together are to keep for that.
const SCRATCH_BYTES: u64 = 64 << 20;
/// What an embedding costs besides the candidates that it inherits.
const EMBEDDING_COST: usize = 12;

/// The work of one part in this run. It is less where the threads are many or memory is short.
pub(super) fn part_work(control: &Control) -> usize {
    let bytes = control.memory_share(Share::Parts).min(SCRATCH_BYTES);
    let most = control.tuning().growth.part_work;
    ((bytes / BYTES_A_CANDIDATE) as usize / rayon::current_num_threads()).clamp(most / 8, most)
}

fn cost(parent: &Parent, segment: Segment) -> usize {
    EMBEDDING_COST + parent.blocks[segment.block as usize].candidates_an_embedding()
}

/// The work of extending a leg, if it is enough for two parts.
pub(super) fn heavy_work(parent: &Parent, leg: usize) -> Option<usize> {
    let work = parent.segments(leg).iter().map(|&segment| segment.len() * cost(parent, segment)).sum();
    (work >= 2 * parent.part_work).then_some(work)
}

/// The extensions of a pattern, cut between groups, so that the supports of the parts add up.
pub(super) struct Parts {
    segments: Vec<Vec<Segment>>,
    finished: AtomicUsize,
}

impl Parts {
    /// With about `work` in each.
    pub fn cut(child: &Child, work: usize) -> Self {
        let mut parts = Vec::new();
        let mut part = Vec::new();
        let mut room = work;
        for &(mut segment) in child.segments() {
            let cost = cost(&child.parent, segment);
            while segment.start < segment.end {
                let (block, extensions) = child.parent.extensions(segment);
                let group = |at: usize| child.database().group(block.graph(extensions[at].embedding)).id;
                let least = room.div_ceil(cost);
                let taken = (least..segment.len()).find(|&at| group(at) != group(at - 1)).unwrap_or(segment.len());
                part.push(Segment { end: segment.start + taken as u32, ..segment });
                segment.start += taken as u32;
                room = room.saturating_sub(taken * cost);
                if room == 0 {
                    parts.push(std::mem::take(&mut part));
                    room = work;
                }
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
        Self { segments: parts, finished: 0.into() }
    }

    pub fn len(&self) -> usize {
        self.segments.len()
    }

    pub fn get(&self, part: usize) -> &[Segment] {
        &self.segments[part]
    }

    /// Says whether this part was the last of a sweep over all of them.
    pub fn finish_one(&self) -> bool {
        (self.finished.fetch_add(1, Ordering::AcqRel) + 1).is_multiple_of(self.len())
    }
}
