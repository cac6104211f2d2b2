//! gSpan (Yan and Han, 2002) on graphs whose edges may read differently from their two ends.
//! It knows nothing of nets.

mod code;
mod embeddings;
mod graph;

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use rayon::Scope;

use crate::{Control, Error, Phase, Result};
use code::{DfsCode, DfsEdge};
use embeddings::RowExtension;
pub(super) use embeddings::SubgraphEmbeddings;
use graph::RankedGraphs;
pub(super) use graph::{PlainEdge, PlainGraph};

/// Finds every frequent connected subgraph once, single vertices included.
pub(super) struct Miner<'a> {
    pub min_support: u64,
    /// The most vertices of a subgraph, among those whose label `counts_towards_size`.
    pub max_size: usize,
    pub counts_towards_size: &'a (dyn Fn(u32) -> bool + Sync),
    pub control: &'a Control,
    /// Gets each subgraph's number of edges and all of its embeddings.
    pub report: &'a (dyn Fn(usize, &SubgraphEmbeddings) -> Result<()> + Sync),
}

impl Miner<'_> {
    pub fn run(&self, graphs: Vec<PlainGraph>) -> Result<()> {
        let database = RankedGraphs::new(graphs, self.min_support, self.control)?;
        let roots = self.frequent_vertices(&database)?;
        self.control.begin(Phase::Growing, None);
        let search = SubgraphSearch { miner: self, database, failure: OnceLock::new() };
        rayon::scope(|scope| {
            for (label, embeddings) in roots {
                search.spawn(scope, move |search, scope| search.grow(scope, DfsCode::new(label), embeddings));
            }
        });
        search.failure.into_inner().map_or(Ok(()), Err)
    }

    fn frequent_vertices(&self, database: &RankedGraphs) -> Result<HashMap<u32, SubgraphEmbeddings>> {
        let mut supports = HashMap::<u32, (u64, usize)>::default();
        for (index, graph) in database.graphs.iter().enumerate() {
            self.control.check()?;
            for &label in &graph.labels {
                let (support, last) = supports.entry(label).or_insert((1, index));
                *support += u64::from(std::mem::replace(last, index) != index);
            }
        }
        let mut roots = HashMap::default();
        for (index, graph) in database.graphs.iter().enumerate() {
            self.control.check()?;
            for (vertex, label) in graph.labels.iter().enumerate() {
                if supports[label].0 >= self.min_support
                    && graph.earlier_twin[vertex].is_none()
                    && self.fits(&[], *label)
                {
                    roots.entry(*label).or_insert_with(|| SubgraphEmbeddings::new(1)).push(index, &[vertex as u32]);
                }
            }
        }
        Ok(roots)
    }

    fn fits(&self, labels: &[u32], label: u32) -> bool {
        !(self.counts_towards_size)(label) || self.has_room(labels)
    }

    fn has_room(&self, labels: &[u32]) -> bool {
        labels.iter().filter(|&&label| (self.counts_towards_size)(label)).count() < self.max_size
    }
}

struct SubgraphSearch<'a> {
    miner: &'a Miner<'a>,
    database: RankedGraphs,
    failure: OnceLock<Error>,
}

impl SubgraphSearch<'_> {
    /// Subgraphs are tasks rather than calls, so a long code needs no deep stack.
    fn spawn<'s>(&'s self, scope: &Scope<'s>, task: impl FnOnce(&'s Self, &Scope<'s>) -> Result<()> + Send + 's) {
        scope.spawn(move |scope| {
            if self.failure.get().is_none()
                && let Err(error) = task(self, scope)
            {
                _ = self.failure.set(error);
            }
        });
    }

    fn grow<'s>(&'s self, scope: &Scope<'s>, code: DfsCode, embeddings: SubgraphEmbeddings) -> Result<()> {
        (self.miner.report)(code.steps.len(), &embeddings)?;
        let children = self.frequent_extensions(&code, &embeddings)?;
        let parent = Arc::new((code, embeddings));
        for (step, extensions) in children {
            let parent = Arc::clone(&parent);
            self.spawn(scope, move |search, scope| {
                let mut code = parent.0.clone();
                code.push(step, &search.database.kinds);
                if !code.is_minimal(&search.database.kinds, search.miner.control)? {
                    return Ok(());
                }
                let embeddings = parent.1.extended(step.is_forward(), &extensions);
                drop((parent, extensions));
                search.grow(scope, code, embeddings)
            });
        }
        Ok(())
    }

    fn frequent_extensions(
        &self,
        code: &DfsCode,
        embeddings: &SubgraphEmbeddings,
    ) -> Result<HashMap<DfsEdge, Vec<RowExtension>>> {
        let RankedGraphs { graphs, kinds } = &self.database;
        let has_room = self.miner.has_room(&code.labels);
        let mut extensions = HashMap::<_, Vec<_>>::default();
        for (row, (graph, vertices)) in embeddings.iter().enumerate() {
            self.miner.control.check()?;
            code.extensions(&graphs[graph], vertices, kinds, |step, vertex| {
                let label = graphs[graph].labels[vertex as usize];
                if has_room || matches!(step, DfsEdge::Backward { .. }) || !(self.miner.counts_towards_size)(label) {
                    extensions.entry(step).or_default().push((row, vertex));
                }
            });
        }
        extensions.retain(|_, rows| embeddings.support(rows) >= self.miner.min_support);
        Ok(extensions)
    }
}
