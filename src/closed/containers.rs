//! Patterns, indexed to tell quickly whether any of them contains another.

use foldhash::HashMap;

use crate::code::{Code, Decoder, Graph, TypeId};
use crate::matcher::{Budget, Matcher};
use crate::util::hash::{mix, pair};
use crate::{Control, Result};

/// The edges at a place with more transitions are not counted.
const HUB: usize = 16;
/// Up to this many containers are all looked at.
const FEW: usize = 16;

/// How many of a pattern's transitions and edges have each hash. A subnet has no more of any.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Census([u8; 64]);

impl Census {
    /// A hub may hold any edges of a subnet, and so counts for all of them in a container.
    fn of(graph: &Graph, is_container: bool) -> Self {
        let mut counts = [0u8; 64];
        let mut count = |hash: u64| counts[(hash >> 58) as usize] = counts[(hash >> 58) as usize].saturating_add(1);
        graph.nodes().for_each(|node| count(mix(!u64::from(graph.ty(node).0))));
        let mut ends = [0; HUB];
        for place in graph.places() {
            if graph.touches(place).len() > HUB {
                if is_container {
                    return Self([u8::MAX; 64]);
                }
                continue;
            }
            for (at, touch) in graph.touches(place).enumerate() {
                ends[at] = pair(graph.ty(touch.node).0.into(), touch.port.0.into()) | 1;
                ends[..at].iter().for_each(|other| count(other.wrapping_mul(ends[at])));
            }
        }
        Self(counts)
    }

    #[inline]
    fn fits_in(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |excess, (ours, theirs)| excess | ours.saturating_sub(*theirs)) == 0
    }
}

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Probe {
    pub code: Code,
    decoder: Decoder,
    matcher: Matcher,
    /// The container that held the pattern before, and is likely to hold the next.
    last_hit: usize,
}

#[derive(Default)]
pub(super) struct Containers {
    graphs: Vec<Box<Graph>>,
    censuses: Vec<Census>,
    /// Once there are more than a few, for each type, the containers that have it.
    by_type: HashMap<TypeId, Vec<u32>>,
    indexed: usize,
}

impl Containers {
    /// Adds the pattern in `probe`.
    pub fn add(&mut self, probe: &mut Probe) {
        let graph = probe.decoder.graph(&probe.code);
        self.censuses.push(Census::of(graph, true));
        self.graphs.push(graph.to_owned());
        if self.graphs.len() <= FEW {
            return;
        }
        for (number, graph) in (0..).zip(&self.graphs).skip(std::mem::replace(&mut self.indexed, self.graphs.len())) {
            for node in graph.nodes() {
                let list = self.by_type.entry(graph.ty(node)).or_default();
                list.extend((list.last() != Some(&number)).then_some(number));
            }
        }
    }

    pub fn len(&self) -> usize {
        self.graphs.len()
    }

    /// Whether any container from number `first` on holds the pattern in `probe`.
    pub fn hold(&self, first: usize, probe: &mut Probe, control: &Control) -> Result<bool> {
        let Probe { code, decoder, matcher, last_hit } = probe;
        if first == self.len() {
            return Ok(false);
        }
        Budget::unbounded(control, |budget| {
            let likely = (*last_hit).clamp(first, self.len() - 1);
            if matcher.find_quickly(code, &self.graphs[likely], budget)? == Some(true) {
                return Ok(true);
            }
            let census = Census::of(decoder.graph(code), false);
            let with_type = |ty| self.by_type.get(&ty).map_or(&[][..], Vec::as_slice);
            let shortest =
                code.units().map(|unit| with_type(unit.ty)).min_by_key(|list| list.len()).unwrap_or_default();
            let listed = shortest[shortest.partition_point(|&number| (number as usize) < first)..].iter();
            for number in listed.map(|&number| number as usize).chain(self.indexed.max(first)..self.len()) {
                if census.fits_in(&self.censuses[number]) && matcher.find(code, &self.graphs[number], budget)? {
                    *last_hit = number;
                    return Ok(true);
                }
            }
            budget.spend(shortest.len()).map(|()| false)
        })
    }
}
