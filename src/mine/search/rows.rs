//! Which of the given patterns each net holds: a matrix, row by row.

use std::sync::Mutex;

use rayon::prelude::*;

use super::holders::Sought;
use super::locator::MOST_OCCURRENCES;
use super::{SearchOptions, minimal_codes, prepare};
use crate::code::{Code, Decoder, GraphBuilder};
use crate::collection::{Collection, Directory};
use crate::filter::{Cover, Relabelled, Scope, Selector, Slice};
use crate::matcher::{Budget, ImageOrder, Matcher};
use crate::net::{Net, Text};
use crate::util::in_order::in_order;
use crate::util::per_thread::lock;
use crate::{Control, Phase, Result};

/// The rows that one task makes have about so many cells, were they full.
const CELLS_A_RUN: usize = 1 << 18;

/// What one net holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The net's name.
    pub name: Text,
    /// The position of each pattern, rising, with 1 or with the number of its occurrences, up to a million.
    pub patterns: Vec<(u32, u64)>,
}

/// Passes `consume` a row for each net of `collection`, in order and a few at a time.
///
/// Of `options`, only the labels and `count_occurrences` count. Reaching a limit is an error.
pub fn search_rows(
    collection: &Collection,
    patterns: &[Net],
    options: &SearchOptions,
    control: &Control,
    mut consume: impl FnMut(&[Row]) -> Result<()> + Send,
) -> Result<()> {
    let scope = &Scope::whole(collection, &options.labels);
    let (alphabet, wanted) = prepare(patterns, scope, control)?;
    let sought = Sought::new(scope, &alphabet, minimal_codes(&wanted, control)?, control);
    let counter = sought.counter(false)?;
    let directory = Directory::new(collection, control)?;
    let codes: Vec<_> = wanted.iter().map(|one| &one.code).filter(|_| options.count_occurrences).collect();
    let order = |code: &&Code| {
        Budget::unbounded(control, |budget| ImageOrder::of(code, Decoder::default().graph(code), budget))
    };
    let orders = codes.par_iter().map(order).collect::<Result<Vec<_>>>()?;
    let selector = Selector::new(&alphabet);

    let searched = Mutex::new(Cover::default());
    let rows_of = |shard: &Relabelled, nets: &Slice| {
        let name = |position| directory.name(directory.rank(shard.index, position)).clone();
        let mut rows: Vec<_> =
            nets.positions().map(|position| Row { name: name(position), patterns: Vec::new() }).collect();
        let first = nets.positions().next().unwrap_or(0);
        let cover = sought.for_each_holder(&counter, shard, nets, |net, pattern| {
            rows[(net - shard.first_net) as usize - first].patterns.push((pattern as u32, 1));
        })?;
        *lock(&searched) += cover;
        rows.iter_mut().for_each(|row| row.patterns.sort_unstable());
        let mut matcher = Matcher::default();
        let mut builder = GraphBuilder::default();
        selector.select(shard, nets.positions().filter(|_| options.count_occurrences), |net| {
            let graph = net.graph(&mut builder)?;
            rows[net.position - first].patterns.iter_mut().try_for_each(|(pattern, count)| {
                let code = codes[*pattern as usize];
                let order = &orders[*pattern as usize];
                let occurrences =
                    |budget: &mut Budget<'_>| matcher.occurrences(code, order, graph, MOST_OCCURRENCES, budget, |_| ());
                Budget::unbounded(control, occurrences).map(|found| *count = found)
            })
        })?;
        control.advance(rows.len() as u64);
        Ok(rows)
    };

    control.begin(Phase::Matching, Some(scope.len()));
    let run = (CELLS_A_RUN / patterns.len().max(1)).clamp(1, 1 << 10);
    for slice in &scope.slices {
        let shard = scope.load(slice)?;
        let runs: Vec<_> = slice.runs(run).collect();
        in_order(runs.iter(), |nets| rows_of(&shard, nets), |rows| consume(&rows))?;
    }
    lock(&searched).confirm(scope.cover(), "the rows")
}
