//! A few groups that stand for all that hold a pattern.

use super::parent::{Child, Segment, Site};
use super::run::Found;
use crate::support::{self, Group};

/// The sample holds about this many nets of a path that is just frequent.
const HITS: u64 = if cfg!(debug_assertions) { 1 } else { 64 };
/// A path counts as frequent from this share of those hits on, so that hardly one is missed.
const MARGIN: f64 = if cfg!(debug_assertions) { 2.0 } else { 0.6 };
/// How far a descendant's support in an excerpt may fall short, in standard deviations. Tests must miss some.
const DEVIATIONS: f64 = if cfg!(debug_assertions) { -0.7 } else { 4.0 };
/// The most embeddings that a sample is drawn from, and the most nets that are drawn.
const MOST_SEEN: usize = if cfg!(debug_assertions) { 1 << 4 } else { 1 << 15 };
const MOST_DRAWN: u64 = 1 << 13;

pub(super) struct Sample {
    /// In order of group, with the weights that the groups have in the sample.
    pub sites: Vec<(Site, Group)>,
    pub weight: u64,
    /// The support in the sample from which on a path may be frequent.
    pub threshold: u64,
}

impl Sample {
    pub fn draw(child: &Child, min_support: u64) -> Self {
        let (segments, is_whole) = (thinned(child, MOST_SEEN), child.embedding_count() <= MOST_SEEN);
        let seen = child.parent.sites(&segments).map(|site| (site, child.database().group(site.graph)));
        let mut sites: Vec<_> = seen.collect();
        let weigh = |sites: &[(Site, Group)]| {
            let groups = support::distinct(sites.iter().map(|&(_, group)| group));
            groups.fold((0, 0), |(count, weight), group| (count + 1, weight + group.weight))
        };
        let (groups, weight) = weigh(&sites);
        let wanted = (HITS * child.support() / min_support).clamp(1, MOST_DRAWN);
        if is_whole && groups <= wanted {
            return Self { sites, weight, threshold: min_support };
        }

        // Every so many nets are drawn, so that a heavy group is drawn for sure, and many times.
        let (stride, mut passed) = ((weight / wanted).max(1), 0);
        for sites in sites.chunk_by_mut(|a, b| a.1.id == b.1.id) {
            let before = passed / stride;
            passed += sites[0].1.weight;
            sites.iter_mut().for_each(|(_, group)| group.weight = passed / stride - before);
        }
        sites.retain(|(_, group)| group.weight > 0);
        let weight = weigh(&sites).1;
        let expected = weight as f64 * min_support as f64 / child.support() as f64;
        Self { sites, weight, threshold: ((expected * MARGIN) as u64).max(2) }
    }
}

/// Whole segments to grow descendants in.
pub(super) struct Excerpt {
    pub segments: Vec<Segment>,
    /// The support in them from which on a descendant may be frequent.
    pub threshold: u64,
}

impl Excerpt {
    /// None if it would hold too few nets to tell what is frequent.
    pub fn take(child: &Child, min_support: u64) -> Option<Self> {
        let needed = 2 * HITS * child.embedding_count() as u64 / min_support;
        let segments = thinned(child, (needed as usize).clamp(MOST_SEEN, 16 * MOST_SEEN));
        let weight: u64 = child.parent.groups(&segments).map(|group| group.weight).sum();
        let expected = weight as f64 * min_support as f64 / child.support() as f64;
        let threshold = (expected - DEVIATIONS * expected.sqrt()).max(1.0) as u64;
        (expected >= HITS as f64).then_some(Self { segments, threshold })
    }
}

/// The start of each of a pattern's segments, with about `most` embeddings in all.
fn thinned(child: &Child, most: usize) -> Vec<Segment> {
    let thinning = child.embedding_count().div_ceil(most);
    let thin = |segment: &Segment| Segment { end: segment.start + segment.len().div_ceil(thinning) as u32, ..*segment };
    child.segments().iter().map(thin).collect()
}
