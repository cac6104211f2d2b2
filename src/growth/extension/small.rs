//! The candidates of a new embedding in a small graph, where masks tell all. Most of the time goes here,
//! and it goes with the number of instructions: masked indices into fixed arrays need no check.

use super::candidates::NewEmbedding;
use super::rules::Rules;
use super::states::States;
use crate::code::{PlaceClass, PortId, SmallGraph};
use crate::growth::embedding::block::{Candidate, INFREQUENT, Masks};
use crate::net::TransitionId;

const NODES: usize = SmallGraph::MOST_NODES;
const RECENT_STEPS: usize = 1 << 9;

/// Scratch space of one thread.
pub(crate) struct SmallFinder {
    /// Steps, each as one word that includes `pattern`, and the states that they lead to.
    recent: [(u64, u32); RECENT_STEPS],
    /// Tells the steps of the pattern in hand from those of earlier ones.
    pattern: u16,
}

impl Default for SmallFinder {
    fn default() -> Self {
        Self { recent: [(0, 0); _], pattern: 0 }
    }
}

impl SmallFinder {
    /// Must be called before the embeddings of a pattern.
    pub fn begin_pattern(&mut self) {
        if self.pattern == u16::MAX {
            *self = Self::default();
        }
        self.pattern += 1;
    }

    /// Writes the candidates, and returns their number and the embedding's masks. Old places must need no look.
    #[inline(always)]
    pub fn find(
        &mut self,
        graph: SmallGraph<'_>,
        new: NewEmbedding<'_>,
        rules: &Rules<'_>,
        states: &mut States,
        candidates: &mut [Candidate; NODES],
    ) -> (usize, Masks) {
        let (NewEmbedding { added, inherited, masks }, mut found) = (new, 0);
        for &Candidate { node, leg } in inherited {
            let leg = rules.successors[leg as usize];
            candidates[found % NODES] = Candidate { node, leg };
            found += usize::from((leg != INFREQUENT) & (node != added));
        }
        let (mut places, touching) = masks.of_small();
        // With `added` among them, it would be searched for among the candidates.
        let mut touching = touching & !(1 << added.0);
        for (place, link_port) in graph.links(added) {
            if places >> place & 1 == 1 {
                continue;
            }
            places |= 1 << place;
            let at_place = u64::from(self.pattern) << 48 | u64::from(link_port) << 40;
            for (node, port) in graph.touches(place) {
                let step = at_place | u64::from(port) << 32;
                if touching >> node & 1 == 1 {
                    // If it is no candidate, it was dropped for good.
                    if let Some(known) = candidates[..found % NODES].iter_mut().find(|known| known.node.0 == node) {
                        known.leg = self.step(step | u64::from(known.leg), states);
                    }
                    continue;
                }
                let ty = graph.ty(node);
                if (node != added.0) & (ty >= rules.least_type) {
                    touching |= 1 << node;
                    let leg = self.step(step | u64::from(States::fresh(ty)), states);
                    candidates[found % NODES] = Candidate { node: TransitionId(node), leg };
                    found += 1;
                }
            }
        }
        (found, Masks::small(places, touching | 1 << added.0))
    }

    #[inline(always)]
    fn step(&mut self, step: u64, states: &mut States) -> u32 {
        let home = step.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - RECENT_STEPS.ilog2());
        let recent = &mut self.recent[home as usize];
        if recent.0 != step {
            *recent = (step, look_up(step, states));
        }
        recent.1
    }
}

#[cold]
#[inline(never)]
fn look_up(step: u64, states: &mut States) -> u32 {
    let port = |shift: u32| PortId(u32::from((step >> shift) as u8));
    states.step(step as u32, PlaceClass::fresh(0, port(40)).local(), port(32))
}
