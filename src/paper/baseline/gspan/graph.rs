//! The graphs that gSpan searches, without their infrequent edges.

use foldhash::HashMap;

use crate::{Control, Result};

/// About what a frequent kind of edge takes, with its rank.
const BYTES_A_KIND: usize = 48;

/// A labelled graph with at most one edge between two vertices, and no loop.
pub(in crate::paper::baseline) struct PlainGraph {
    pub labels: Vec<u32>,
    pub edges: Vec<PlainEdge>,
    /// Whether embeddings that differ only by swapping two vertices of equal label and equal
    /// edges are the same to the caller. Only one of them is then kept.
    pub twins_are_alike: bool,
}

pub(in crate::paper::baseline) struct PlainEdge {
    pub ends: [u32; 2],
    /// Its label as read from either end, which is how an edge has a direction.
    pub labels: [u32; 2],
}

/// The rank of a frequent (vertex label, edge label, vertex label), in that order of precedence.
pub(super) type EdgeKind = u32;

pub(super) struct EdgeKindInfo {
    /// The same edge, read from its other end.
    pub reverse: EdgeKind,
    pub to_label: u32,
}

pub(super) struct RankedGraph {
    pub labels: Vec<u32>,
    /// For each vertex, its neighbours with the kind of the edge to them.
    pub edges: Vec<Vec<(u32, EdgeKind)>>,
    /// For each vertex, an interchangeable one that an embedding must use first.
    pub earlier_twin: Vec<Option<u32>>,
}

impl RankedGraph {
    pub fn new(labels: Vec<u32>, edges: Vec<Vec<(u32, EdgeKind)>>) -> Self {
        let earlier_twin = earlier_twins(&labels, &edges);
        Self { labels, edges, earlier_twin }
    }
}

fn earlier_twins(labels: &[u32], edges: &[Vec<(u32, u32)>]) -> Vec<Option<u32>> {
    let mut latest = HashMap::default();
    labels.iter().zip(edges).zip(0..).map(|(surroundings, vertex)| latest.insert(surroundings, vertex)).collect()
}

pub(super) struct RankedGraphs {
    pub graphs: Vec<RankedGraph>,
    pub kinds: Vec<EdgeKindInfo>,
}

impl RankedGraphs {
    pub fn new(inputs: Vec<PlainGraph>, min_support: u64, control: &Control) -> Result<Self> {
        let mut supports = HashMap::<[u32; 3], (u64, usize)>::default();
        for (index, input) in inputs.iter().enumerate() {
            for triple in input.edges.iter().flat_map(|edge| triples(input, edge)) {
                control.check()?;
                control.check_growth::<([u32; 3], (u64, usize))>(supports.len() + 1, supports.capacity())?;
                let (support, last) = supports.entry(triple).or_insert((1, index));
                *support += u64::from(std::mem::replace(last, index) != index);
            }
        }
        let mut frequent: Vec<_> = supports
            .into_iter()
            .filter(|(_, (support, _))| *support >= min_support)
            .map(|(triple, _)| triple)
            .collect();
        control.check_room((frequent.len() * BYTES_A_KIND) as u64)?;
        frequent.sort_unstable();
        let ranks: HashMap<_, EdgeKind> = frequent.iter().copied().zip(0..).collect();

        let mut kinds: Vec<_> = frequent.iter().map(|&[.., to_label]| EdgeKindInfo { reverse: 0, to_label }).collect();
        let mut graphs = Vec::with_capacity(inputs.len());
        for input in inputs {
            let mut edges = vec![Vec::new(); input.labels.len()];
            let mut all_edges = edges.clone();
            for edge in &input.edges {
                control.check()?;
                let ranks = triples(&input, edge).map(|triple| ranks.get(&triple).copied());
                for (near, far) in [(0, 1), (1, 0)] {
                    if input.twins_are_alike {
                        all_edges[edge.ends[near] as usize].push((edge.ends[far], edge.labels[near]));
                    }
                    if let (Some(kind), Some(reverse)) = (ranks[near], ranks[far]) {
                        edges[edge.ends[near] as usize].push((edge.ends[far], kind));
                        kinds[kind as usize].reverse = reverse;
                    }
                }
            }
            // Vertices that differ in an infrequent edge are no twins to the caller.
            let earlier_twin =
                if input.twins_are_alike { earlier_twins(&input.labels, &all_edges) } else { vec![None; edges.len()] };
            graphs.push(RankedGraph { labels: input.labels, edges, earlier_twin });
        }
        Ok(Self { graphs, kinds })
    }
}

fn triples(input: &PlainGraph, edge: &PlainEdge) -> [[u32; 3]; 2] {
    let [from, to] = edge.ends.map(|vertex| input.labels[vertex as usize]);
    [[from, edge.labels[0], to], [to, edge.labels[1], from]]
}
