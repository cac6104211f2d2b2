//! Net graphs as the undirected, integer-labelled graphs that gSpan programs read.

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use crate::baseline::tagged::Taggings;
use crate::net::Net;

/// Stands for a tagging, so that the tables hold 16 bytes for each however long it is.
type Digest = u128;

/// Gives equal taggings equal numbers throughout one output, in order of first appearance.
#[derive(Default)]
pub(crate) struct Encoder {
    graphs: usize,
    node_labels: HashMap<Digest, usize>,
    edge_labels: HashMap<Digest, usize>,
}

impl Encoder {
    /// Appends one graph for each net.
    pub fn write_nets(&mut self, nets: &[Net], out: &mut Vec<u8>) {
        let graphs: Vec<_> = nets.par_iter().map(Graph::of).collect();
        for graph in graphs {
            write_line(out, "t #", &[self.graphs]);
            self.graphs += 1;
            for (node, &tagging) in graph.nodes.iter().enumerate() {
                write_line(out, "v", &[node, number(&mut self.node_labels, tagging)]);
            }
            for (front, rear, tagging) in graph.edges {
                write_line(out, "e", &[front, rear, number(&mut self.edge_labels, tagging)]);
            }
        }
    }
}

struct Graph {
    nodes: Vec<Digest>,
    edges: Vec<(usize, usize, Digest)>,
}

impl Graph {
    fn of(net: &Net) -> Self {
        let taggings = Taggings::of(net);
        let text = |label: &str| xxh3_128(label.as_bytes());
        let colours: Vec<_> =
            net.places.iter().map(|place| digest(&[text(&place.label), place.capacity.unwrap_or(0).into()])).collect();
        let role = |weights: &[u64; 5]| xxh3_128(bytemuck::cast_slice(weights));
        let mut parts = Vec::new();

        let mut nodes = Vec::with_capacity(net.transitions.len());
        for (node, transition) in net.transitions.iter().enumerate() {
            let links = taggings.node(node).iter().map(|link| [role(&link.role.0), colours[link.place.index()]]);
            nodes.push(digest(&[text(&transition.label), digest_unordered(links, &mut parts)]));
        }

        let mut edges = Vec::new();
        for front in 0..nodes.len() {
            taggings.edges(front, |rear, tagging| {
                if front < rear {
                    // An undirected edge needs one label from either end, so the ends go by their own taggings.
                    let mut read = |reversed: bool| {
                        let triples = tagging.iter().map(|triple| {
                            let (a, b) =
                                if reversed { (triple.rear, triple.front) } else { (triple.front, triple.rear) };
                            [role(&a.role.0), colours[a.place.index()], role(&b.role.0)]
                        });
                        digest_unordered(triples, &mut parts)
                    };
                    let tie = nodes[front] == nodes[rear];
                    let label = if tie { read(false).min(read(true)) } else { read(nodes[front] > nodes[rear]) };
                    edges.push((front, rear, label));
                }
            });
        }
        Self { nodes, edges }
    }
}

fn digest(parts: &[Digest]) -> Digest {
    xxh3_128(bytemuck::cast_slice(parts))
}

fn digest_unordered<const N: usize>(items: impl Iterator<Item = [Digest; N]>, scratch: &mut Vec<Digest>) -> Digest {
    scratch.clear();
    scratch.extend(items.map(|item| digest(&item)));
    scratch.sort_unstable();
    digest(scratch)
}

fn number(labels: &mut HashMap<Digest, usize>, tagging: Digest) -> usize {
    let next = labels.len();
    *labels.entry(tagging).or_insert(next)
}

fn write_line(out: &mut Vec<u8>, head: &str, numbers: &[usize]) {
    out.extend_from_slice(head.as_bytes());
    for &number in numbers {
        out.push(b' ');
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
    out.push(b'\n');
}
