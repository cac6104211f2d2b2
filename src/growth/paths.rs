//! The paths from a pattern that may be frequent, as a sample predicts them.
//!
//! A prediction decides nothing: projection counts every path that it drops, and starts again if one is frequent.

use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashMap;

use super::parent::Child;
use super::sample::Sample;
use super::surroundings::{PathVisitor, Surroundings, Verdict};
use crate::net::TransitionId;
use crate::support::{Group, Tally};
use crate::{Control, Result};

/// Longer paths are not told apart: all that lies beyond them is kept.
const LONGEST: usize = if cfg!(debug_assertions) { 3 } else { 16 };
/// The paths from one embedding in the sample may take this many steps for each link of its graph.
pub(super) const STEPS_A_LINK: usize = 8;

/// The keys of paths are hashes already.
#[derive(Default)]
pub(super) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("keys are whole words");
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

pub(super) type PathMap<V> = HashMap<u64, V, BuildHasherDefault<KeyHasher>>;

/// Paths that are not dropped. One that stops short keeps all that lies beyond it.
#[derive(Clone, Default)]
pub(super) struct FrequentPaths {
    verdicts: PathMap<Verdict>,
    longest: usize,
}

impl FrequentPaths {
    /// Follows no path further than `room`, where descendants end.
    pub fn predict(
        child: &Child,
        sample: &Sample,
        room: usize,
        surroundings: &mut Surroundings,
        control: &Control,
    ) -> Result<Self> {
        let mut longest = LONGEST.min(room);
        'again: loop {
            let (group, threshold) = (sample.sites[0].1, sample.threshold);
            let mut counter = PathCounter { tallies: PathMap::default(), group, to_come: 0, threshold, longest };
            let mut seen = Tally::default();
            for &(site, group) in &sample.sites {
                control.check()?;
                seen.add(group);
                (counter.group, counter.to_come) = (group, sample.weight - seen.support());
                let graph = child.database().graph(site.graph);
                if surroundings.enter_child(child, site)
                    && surroundings.follow_paths(graph, STEPS_A_LINK, &mut counter).is_none()
                {
                    longest = longest * 2 / 3;
                    continue 'again;
                }
            }
            let frequent = counter.tallies.into_iter().filter(|(_, (tally, _))| tally.support() >= threshold);
            return Ok(Self { verdicts: frequent.map(|(key, (_, verdict))| (key, verdict)).collect(), longest });
        }
    }

    #[inline]
    pub fn verdict(&self, key: u64) -> Verdict {
        self.verdicts.get(&key).copied().unwrap_or(Verdict::Drop)
    }

    /// Whether some path is not followed to its end, or to `room`.
    pub fn stops_short(&self, room: usize) -> bool {
        self.longest < room && self.verdicts.values().any(|&verdict| verdict == Verdict::Stop)
    }

    /// Keeps all that lies beyond a path that was wrongly dropped.
    pub fn keep_beyond(&mut self, key: u64) {
        self.verdicts.insert(key, Verdict::Stop);
    }
}

impl PathVisitor for &FrequentPaths {
    fn arrive(&mut self, key: u64, _: TransitionId, _: usize) -> Verdict {
        self.verdict(key)
    }
}

/// Counts all paths in one pass, and follows each for as long as it can still become frequent.
struct PathCounter {
    tallies: PathMap<(Tally, Verdict)>,
    group: Group,
    /// The weight of the groups after this one.
    to_come: u64,
    threshold: u64,
    longest: usize,
}

impl PathVisitor for PathCounter {
    #[inline]
    fn arrive(&mut self, key: u64, _: TransitionId, length: usize) -> Verdict {
        let verdict = if length < self.longest { Verdict::Follow } else { Verdict::Stop };
        let (tally, _) = self.tallies.entry(key).or_insert((Tally::default(), verdict));
        tally.add(self.group);
        if tally.support() + self.to_come < self.threshold { Verdict::Drop } else { verdict }
    }
}
