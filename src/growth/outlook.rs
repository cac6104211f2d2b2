//! What a pattern can still grow into, over-estimated without growing it.
//!
//! Any later transition of a descendant is reached from a leg by some path of types and ports.
//! Following a path in all rows at once gives a *set* of transitions, which holds the images of
//! that later transition in all occurrences of the descendant. Infrequent sets lead nowhere.

use std::ops::Range;

use foldhash::HashMap;

use super::scene::{Scene, Spot, Stride};

/// Exploring gives up after this many steps for each link of each row's graph.
const STEPS_A_LINK: usize = 64;

/// The sets of a scene. A set within another is left out: what holds for the whole holds for it.
#[derive(Default)]
pub(super) struct Outlook {
    members: Vec<Spot>,
    sets: Vec<Range<usize>>,
    /// The sets that hold each spot, as lists through `memberships`.
    latest: HashMap<Spot, u32>,
    memberships: Vec<(u32, Option<u32>)>,
    /// The sets whose strides have been followed.
    explored: usize,
    steps_left: usize,
    /// For each row, the number of its transitions in any set.
    reach: Vec<usize>,
}

impl Outlook {
    /// Begins with the sets of the legs.
    pub fn start(&mut self, scene: Scene<'_>) {
        self.explored = 0;
        self.steps_left = scene.rows().map(|row| scene.graph(row).link_count() * STEPS_A_LINK).sum();
        self.reach.clear();
        self.reach.resize(scene.rows().len(), 0);
        self.members.clear();
        self.sets.clear();
        self.latest.clear();
        self.memberships.clear();
        let spots = |row| scene.prospects.candidates(row).iter().map(move |c| (c.state, Spot { row, node: c.node }));
        let mut starts: Vec<_> = scene.rows().flat_map(spots).collect();
        starts.retain(|&(rank, _)| !scene.node.legs[rank as usize].excluded);
        starts.sort_unstable();
        for leg in starts.chunk_by(|a, b| a.0 == b.0) {
            self.add(leg.iter().map(|&(_, spot)| spot));
        }
    }

    /// Whether all sets are found.
    pub fn is_complete(&self) -> bool {
        self.explored == self.sets.len()
    }

    /// Follows the strides of one more set, leaves them in `strides`, and returns the set.
    /// None if all are found, or if there are too many to go on.
    pub fn explore(&mut self, scene: Scene<'_>, strides: &mut Vec<Stride>) -> Option<&[Spot]> {
        let set = self.sets.get(self.explored).filter(|_| self.steps_left > 0)?.clone();
        self.explored += 1;
        scene.list_strides(&self.members[set.clone()], strides);
        self.steps_left = self.steps_left.saturating_sub(strides.len());
        for group in scene.frequent_groups(strides).filter(|group| !group[0].ends_at_leg()) {
            self.add(group.chunk_by(|a, b| a.to == b.to).map(|same| same[0].to));
        }
        Some(&self.members[set])
    }

    fn add(&mut self, spots: impl Iterator<Item = Spot>) {
        let start = self.members.len();
        self.members.extend(spots);
        let new = &self.members[start..];
        let holds_all = |set: &[Spot]| set.len() >= new.len() && new.iter().all(|spot| set.binary_search(spot).is_ok());
        if self.sets_with(new[0]).any(|set| holds_all(self.set(set))) {
            self.members.truncate(start);
            return;
        }
        for &spot in new {
            let before = self.latest.insert(spot, self.memberships.len() as u32);
            self.reach[spot.row as usize] += usize::from(before.is_none());
            self.memberships.push((self.sets.len() as u32, before));
        }
        self.sets.push(start..self.members.len());
    }

    fn set(&self, set: u32) -> &[Spot] {
        &self.members[self.sets[set as usize].clone()]
    }

    fn sets_with(&self, spot: Spot) -> impl Iterator<Item = u32> {
        let first = self.latest.get(&spot).map(|&at| self.memberships[at as usize]);
        std::iter::successors(first, |&(_, before)| Some(self.memberships[before? as usize])).map(|(set, _)| set)
    }

    /// Whether the sets so far allow a descendant `more` transitions beyond the pattern's own.
    pub fn can_add(&self, scene: Scene<'_>, more: usize) -> bool {
        scene.is_frequent(scene.rows().filter(|&row| self.reach[row as usize] >= more))
    }
}
