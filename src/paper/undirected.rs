//! A net graph as gSpan programs need it: undirected, with one plain label for each tagging.

use xxhash_rust::xxh3::xxh3_128;

use super::tagged::Taggings;
use crate::net::Net;

/// Stands for a tagging, so that the tables hold 16 bytes for each however long it is.
pub(crate) type TaggingDigest = u128;

pub(crate) struct UndirectedNetGraph {
    pub nodes: Vec<TaggingDigest>,
    pub edges: Vec<(usize, usize, TaggingDigest)>,
}

impl UndirectedNetGraph {
    pub fn of(net: &Net) -> Self {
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

fn digest(parts: &[TaggingDigest]) -> TaggingDigest {
    xxh3_128(bytemuck::cast_slice(parts))
}

fn digest_unordered<const N: usize>(
    items: impl Iterator<Item = [TaggingDigest; N]>,
    scratch: &mut Vec<TaggingDigest>,
) -> TaggingDigest {
    scratch.clear();
    scratch.extend(items.map(|item| digest(&item)));
    scratch.sort_unstable();
    digest(scratch)
}
