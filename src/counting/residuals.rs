//! Walking equal residuals once.
//!
//! A root's *residual* is what live paths reach from it. It holds every pattern that begins at that root, and it is
//! often the same in many nets, however they differ elsewhere.

use super::masked::MaskedNet;
use crate::filter::SelectedNet;
use crate::run::tuning::CountingTuning;
use crate::util::mask::Mask;
use crate::util::slice_set::SliceSet;

/// One thread's account of what cutting costs and saves in one branch, in embeddings.
#[derive(Default)]
pub(super) struct Account {
    roots: u32,
    paused: u32,
    cost: u64,
    saved: u64,
}

impl Account {
    /// For the next net.
    #[inline]
    pub fn cuts(&mut self) -> bool {
        self.paused = self.paused.saturating_sub(1);
        self.paused == 0
    }

    #[inline]
    pub fn note(&mut self, paths: u64, saved: u64, tuning: &CountingTuning) {
        // Looking a residual up costs about as much as three paths.
        self.roots += 1;
        self.cost += paths + 3;
        self.saved += saved;
        if self.roots == tuning.roots_a_verdict {
            let pays = self.saved >= self.cost;
            *self = Self { paused: if pays { 0 } else { 32 * tuning.roots_a_verdict }, ..Self::default() };
        }
    }
}

/// What is known of one residual.
#[derive(Clone, Copy)]
struct Known {
    /// Where its marks end.
    end: u32,
    /// The embeddings that its walk took.
    embeddings: u32,
    /// The nets that hold it, and no other of its branch, and have not been added to the counts yet.
    nets: u32,
}

/// One thread's distinct residuals, with the marks of each.
#[derive(Default)]
pub(super) struct Residuals {
    keys: SliceSet<u16>,
    known: Vec<Known>,
    marks: Vec<u32>,
    /// Those with nets, each with its branch.
    weighed: Vec<(u32, u32)>,
    key: Vec<u16>,
    key_length: usize,
    /// For each place, the last key that has met it and its number there.
    places: Vec<(u64, u16)>,
    keys_made: u64,
}

impl Residuals {
    /// Whether the types and places of a net fit the words of a key.
    pub fn can_hold(types: usize, net: &SelectedNet) -> bool {
        types.max(net.place_count) <= u16::MAX.into()
    }

    /// The number of the residual, if it has been walked. Otherwise [`Self::remember`] may follow.
    #[inline]
    pub fn find<const W: usize>(
        &mut self,
        net: &SelectedNet,
        masked: &MaskedNet<W>,
        root: usize,
        mut rest: Mask<W>,
    ) -> Option<u32> {
        self.keys_made += 1;
        self.key.resize(self.key.len().max(masked.nodes.len() + net.link_count()), 0);
        self.places.resize(self.places.len().max(net.place_count), (0, 0));
        let key = self.key.as_mut_slice();
        let places = self.places.as_mut_slice();
        let keys_made = self.keys_made;
        let mut next = Some(root);
        let mut numbered = 0;
        let mut length = 0;
        while let Some(node) = next {
            let links = masked.links(net, node);
            let [ty, slots @ ..] = &mut key[length..][..=links.len()] else { break };
            *ty = masked.types[node].0 as u16;
            for (slot, link) in slots.iter_mut().zip(links) {
                let (met, number) = &mut places[link.place.index()];
                let is_new = std::mem::replace(met, keys_made) != keys_made;
                *number = std::hint::select_unpredictable(is_new, numbered, *number);
                *slot = *number;
                numbered += u16::from(is_new);
            }
            next = rest.pop_first();
            length += 1 + links.len();
        }
        self.key_length = length;
        self.keys.find(&self.key[..self.key_length])
    }

    /// Stores the residual that was last looked for.
    pub fn remember(&mut self, marks: impl Iterator<Item = u32>, embeddings: u64) -> u32 {
        self.marks.extend(marks);
        self.known.push(Known { end: self.marks.len() as u32, embeddings: embeddings as u32, nets: 0 });
        self.keys.insert(&self.key[..self.key_length]).0
    }

    #[inline]
    pub fn embeddings(&self, residual: u32) -> u64 {
        self.known[residual as usize].embeddings.into()
    }

    #[inline]
    pub fn marks(&self, residual: u32) -> &[u32] {
        let start = self.known.get((residual as usize).wrapping_sub(1)).map_or(0, |before| before.end);
        &self.marks[start as usize..self.known[residual as usize].end as usize]
    }

    /// Counts one more net for all of its marks, later.
    #[inline]
    pub fn add_net(&mut self, residual: u32, branch: usize) {
        let known = &mut self.known[residual as usize];
        known.nets += 1;
        if known.nets == 1 {
            self.weighed.push((residual, branch as u32));
        }
    }

    /// Shows `add` each branch with some marks and the number of nets that have them.
    pub fn settle(&mut self, mut add: impl FnMut(usize, &[u32], u32)) {
        while let Some((residual, branch)) = self.weighed.pop() {
            let nets = std::mem::take(&mut self.known[residual as usize].nets);
            add(branch as usize, self.marks(residual), nets);
        }
    }

    pub fn bytes(&self) -> usize {
        2 * self.keys.item_count() + 4 * self.marks.len() + 40 * self.known.len()
    }

    /// After [`Self::settle`].
    pub fn clear(&mut self) {
        self.keys.clear();
        self.known.clear();
        self.marks.clear();
    }
}
