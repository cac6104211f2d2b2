//! Single nets as graphs over given types, for finding given patterns in them.

use foldhash::HashMap;

use super::buckets::Sieve;
use super::scan::{Relabelled, type_hash};
use super::sketch::slot_ports;
use super::sketcher::{Sketcher, TypeFilter};
use crate::Result;
use crate::code::{Alphabet, Graph, GraphBuilder, NodeType, PortId, TypeId};
use crate::per_thread::PerThread;

/// The transitions of a net whose types are in the alphabet, in the net's own order.
#[derive(Clone, Copy)]
pub(crate) struct SelectedNet<'a> {
    /// The net's position in its shard.
    pub position: usize,
    pub graph: &'a Graph,
    /// For each transition of the graph, its position in the net.
    pub transitions: &'a [u32],
}

/// Serves one collection.
pub(crate) struct Selector<'a> {
    ids: HashMap<&'a NodeType, TypeId>,
    ports: Vec<Vec<PortId>>,
    sieve: Sieve,
    scratch: PerThread<(Sketcher, GraphBuilder)>,
}

impl TypeFilter for Selector<'_> {
    const SORTS: bool = false;

    fn sieve(&self) -> &Sieve {
        &self.sieve
    }

    fn identify(&self, ty: NodeType) -> Option<TypeId> {
        self.ids.get(&ty).copied()
    }
}

impl<'a> Selector<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let types = alphabet.types();
        let (ports, sieve) = (types.iter().map(slot_ports).collect(), Sieve::of(types.iter().map(type_hash)));
        Self { ids: alphabet.ids(), ports, sieve, scratch: PerThread::new() }
    }

    /// Shows `take` each of `nets`, but may pass over those with none of the types.
    pub fn select(
        &self,
        shard: &Relabelled,
        nets: impl Iterator<Item = usize>,
        mut take: impl FnMut(SelectedNet<'_>) -> Result<()>,
    ) -> Result<()> {
        self.scratch.with(|(sketcher, builder)| {
            sketcher.sketch(shard, nets, self, |position, sketch, transitions| {
                sketch.check_size()?;
                sketch.nodes(&self.ports).for_each(|(ty, links)| builder.add(ty, links));
                take(SelectedNet { position, graph: builder.build(), transitions })
            })
        })
    }
}
