//! Net graphs as the undirected, integer-labelled graphs that gSpan programs read.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::net::Net;
use crate::paper::undirected::{TaggingDigest, UndirectedNetGraph};

/// Gives equal taggings equal numbers throughout one output, in order of first appearance.
#[derive(Default)]
pub(crate) struct Encoder {
    graphs: usize,
    node_labels: HashMap<TaggingDigest, usize>,
    edge_labels: HashMap<TaggingDigest, usize>,
}

impl Encoder {
    /// Appends one graph for each net.
    pub fn write_nets(&mut self, nets: &[Net], out: &mut Vec<u8>) {
        let graphs: Vec<_> = nets.par_iter().map(UndirectedNetGraph::of).collect();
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

fn number(labels: &mut HashMap<TaggingDigest, usize>, tagging: TaggingDigest) -> usize {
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
