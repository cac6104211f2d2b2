//! The paths from a pattern that may be frequent, as a sample predicts them.
//!
//! A prediction decides nothing: projection counts every path that it drops, and starts again if one is frequent.

use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashMap;

use crate::database::support::{self, Group, Tally};
use crate::filter::Sampler;
use crate::growth::embedding::block::Extension;
use crate::growth::embedding::parent::{Child, Segment, Site};
use crate::growth::embedding::surroundings::{PathVerdict, PathVisitor, Surroundings};
use crate::growth::projection::forecast::most_residual_bytes;
use crate::growth::run::Found;
use crate::net::TransitionId;
use crate::{Control, Result};

/// The paths from one embedding in the sample may take this many steps for each link of its graph.
pub(crate) const STEPS_A_LINK: usize = 16;

/// The keys of paths are hashes already.
#[derive(Default)]
pub(crate) struct KeyHasher(u64);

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

pub(crate) type PathMap<V> = HashMap<u64, V, BuildHasherDefault<KeyHasher>>;

/// The embeddings of a pattern in a few groups that stand for all.
pub(crate) struct SampledSites {
    /// In order of group, with the weights that the groups have in the sample.
    pub sites: Vec<(Site, Group)>,
    weight: u64,
    /// The support in the sample from which on a path may be frequent.
    threshold: u64,
}

impl SampledSites {
    pub fn draw(child: &Child, min_support: u64) -> Self {
        let tuning = child.tuning();
        let support = child.support();
        let wanted = (tuning.path_hits * support / min_support).clamp(1, tuning.most_drawn.into());
        let has_few_groups = child.parent.groups(child.segments()).nth(wanted as usize).is_none();
        let mut sampler = Sampler::new(support, if has_few_groups { support } else { wanted }, 0);
        let mut sites = Vec::new();
        let mut weight = 0;
        for &segment in child.segments() {
            let (block, extensions) = child.parent.extensions(segment);
            let group = |extension: &Extension| child.database().group(block.graph(extension.embedding));
            let mut end = segment.start;
            for of_group in extensions.chunk_by(|a, b| group(a).id == group(b).id) {
                let start = end;
                end += of_group.len() as u32;
                let group = group(&of_group[0]);
                let drawn = Group { weight: sampler.draws_among(group.weight), ..group };
                if drawn.weight > 0 {
                    let end = end.min(start + tuning.most_drawn);
                    sites.extend(child.parent.sites(&[Segment { start, end, ..segment }]).map(|site| (site, drawn)));
                    weight += drawn.weight;
                }
            }
        }
        Self { sites, weight, threshold: sampler.threshold(min_support, tuning.path_deviations) }
    }
}

/// Paths that are not dropped. One that stops short keeps all that lies beyond it.
#[derive(Clone, Default)]
pub(crate) struct FrequentPaths {
    /// Each with its share of the sample.
    verdicts: PathMap<(PathVerdict, f32)>,
    longest: usize,
}

impl FrequentPaths {
    /// Follows no path further than `room`, where descendants end.
    pub fn predict(
        child: &Child,
        sample: &SampledSites,
        room: usize,
        surroundings: &mut Surroundings,
        control: &Control,
    ) -> Result<Self> {
        let mut paths = Self::default();
        let mut sites = sample.sites.clone();
        let room = child.tuning().longest_path.min(room);
        // Where the paths are too many for one pass, shorter passes each follow only the frequent ones further.
        let mut steps = room;
        while paths.longest < room && steps > 0 && !sites.is_empty() {
            let longest = (paths.longest + steps).min(room);
            let groups = support::distinct(sites.iter().map(|&(_, group)| group));
            let mut counter = PathCounter {
                known: &paths,
                tallies: PathMap::default(),
                group: sites[0].1,
                to_come: groups.map(|group| group.weight).sum(),
                threshold: sample.threshold,
                longest,
                stopped: Vec::new(),
            };
            let Some(ends) = counter.count(child, &sites, surroundings, control)? else {
                steps /= 2;
                continue;
            };
            let PathCounter { tallies, stopped, .. } = counter;
            paths.verdicts.values_mut().for_each(|(verdict, _)| *verdict = PathVerdict::Follow);
            let frequent = tallies.into_iter().filter(|(_, (tally, _))| tally.support() >= sample.threshold);
            let share = |tally: Tally| tally.support() as f32 / sample.weight as f32;
            paths.verdicts.extend(frequent.map(|(key, (tally, verdict))| (key, (verdict, share(tally)))));
            paths.longest = longest;
            // Only where a frequent path has stopped is there more to see.
            let mut bounds = [0].iter().chain(&ends).zip(&ends);
            let goes_on = |(&start, &end): (&usize, &usize)| {
                stopped[start..end].iter().any(|key| paths.verdicts.contains_key(key))
            };
            sites.retain(|_| bounds.next().is_some_and(goes_on));
        }
        Ok(paths)
    }

    #[inline]
    pub fn verdict(&self, key: u64) -> PathVerdict {
        self.get(key).map_or(PathVerdict::Drop, |(verdict, _)| verdict)
    }

    /// With the share of the nets that have the path.
    #[inline]
    pub fn get(&self, key: u64) -> Option<(PathVerdict, f32)> {
        self.verdicts.get(&key).copied()
    }

    /// Whether some path is not followed to its end, or to `room`.
    pub fn stops_short(&self, room: usize) -> bool {
        self.longest < room && self.verdicts.values().any(|&(verdict, _)| verdict == PathVerdict::Stop)
    }

    /// Keeps all that lies beyond a path that was wrongly dropped.
    pub fn keep_beyond(&mut self, key: u64) {
        self.verdicts.insert(key, (PathVerdict::Stop, 0.0));
    }
}

/// Counts the paths beyond the known ones, and follows each for as long as it can still become frequent.
struct PathCounter<'a> {
    known: &'a FrequentPaths,
    tallies: PathMap<(Tally, PathVerdict)>,
    group: Group,
    /// The weight of the groups after this one.
    to_come: u64,
    threshold: u64,
    longest: usize,
    /// The paths that were as long as this pass goes, embedding by embedding.
    stopped: Vec<u64>,
}

impl PathCounter<'_> {
    /// For each site, where its paths in `stopped` end. None if one has too many paths, or all together.
    fn count(
        &mut self,
        child: &Child,
        sites: &[(Site, Group)],
        surroundings: &mut Surroundings,
        control: &Control,
    ) -> Result<Option<Vec<usize>>> {
        let mut seen = Tally::default();
        let mut ends = Vec::with_capacity(sites.len());
        let most_bytes = most_residual_bytes(control);
        for &(site, group) in sites {
            control.check()?;
            self.to_come -= group.weight * u64::from(seen.add(group));
            self.group = group;
            let graph = child.database().graph(site.graph);
            if surroundings.enter_child(child, site) && !surroundings.follow_paths(graph, STEPS_A_LINK, self) {
                return Ok(None);
            }
            if self.tallies.allocation_size() + size_of_val(self.stopped.as_slice()) > most_bytes {
                return Ok(None);
            }
            ends.push(self.stopped.len());
        }
        Ok(Some(ends))
    }
}

impl PathVisitor for PathCounter<'_> {
    #[inline]
    fn arrive(&mut self, key: u64, _: TransitionId, length: usize) -> PathVerdict {
        if length <= self.known.longest {
            return self.known.get(key).map_or(PathVerdict::Drop, |_| PathVerdict::Follow);
        }
        let verdict = if length < self.longest { PathVerdict::Follow } else { PathVerdict::Stop };
        let (tally, _) = self.tallies.entry(key).or_insert((Tally::default(), verdict));
        tally.add(self.group);
        if tally.support() + self.to_come < self.threshold {
            return PathVerdict::Drop;
        }
        self.stopped.extend((verdict == PathVerdict::Stop).then_some(key));
        verdict
    }
}
