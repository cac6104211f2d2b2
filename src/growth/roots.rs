//! The empty pattern, whose legs are the patterns of size 1.

use rayon::prelude::*;

use super::Growth;
use super::block::{Block, Entry, Row};
use super::node::{Legs, Node, Segment};
use crate::code::{Code, TypeId, Unit};
use crate::filter::{Database, GraphId};

const GRAPHS_A_BLOCK: usize = 1 << 11;

/// The occurrences of one type in one block, and their support.
type Run = (TypeId, Segment, u64);

pub(super) fn roots(growth: &Growth<'_>) -> Node {
    let blocks = (0..growth.database.len().div_ceil(GRAPHS_A_BLOCK)).into_par_iter();
    let (blocks, runs): (Vec<_>, Vec<_>) = blocks.map(|index| block(growth.database, index)).unzip();
    let mut runs = runs.concat();
    runs.par_sort_by_key(|&(ty, ..)| ty);
    let mut legs = Legs::default();
    for runs in runs.chunk_by(|a, b| a.0 == b.0) {
        let support = runs.iter().map(|&(.., support)| support).sum();
        legs.push(Unit { ty: runs[0].0, joins: &[] }, support, false, runs.iter().map(|&(_, segment, _)| (segment, 0)));
    }
    Node::new(Code::default(), &legs, blocks)
}

fn block(database: &Database, index: usize) -> (Block, Vec<Run>) {
    let first = index * GRAPHS_A_BLOCK;
    let graph_of = |row: u32| GraphId(first as u32 + row);
    let mut block = Block::default();
    let mut entries = Vec::new();
    for row in 0..GRAPHS_A_BLOCK.min(database.len() - first) as u32 {
        block.push(Row { graph: graph_of(row), mask: 0, nodes: &[], candidates: &[] }, &[], 0, &[]);
        let graph = database.get(graph_of(row)).graph;
        entries.extend(graph.nodes().map(|node| (graph.ty(node), Entry { row, node })));
    }
    entries.sort_by_key(|&(ty, _)| ty);
    block.entries = entries.iter().map(|&(_, entry)| entry).collect();
    let mut end = 0;
    let runs = entries.chunk_by(|a, b| a.0 == b.0).map(|run| {
        let rows = run.chunk_by(|a, b| a.1.row == b.1.row);
        let support = rows.map(|row| database.get(graph_of(row[0].1.row)).weight()).sum();
        let start = end;
        end += run.len() as u32;
        (run[0].0, Segment { block: index as u32, start, end }, support)
    });
    (block, runs.collect())
}
