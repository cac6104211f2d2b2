//! A batch of nets as graphs of typed transitions.

use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::blocks::Directions;
use crate::code::{Alphabet, Graph, GraphBuilder, Link, NodeType, Port, PortId, TypeId};
use crate::collection::Directory;
use crate::net::{Labels, PlaceId};
use crate::netgraph::{NetGraph, Word};
use crate::shard::{Shard, with_body};
use crate::{Control, Error, Result};

/// The most nets that one task reads.
const NETS_PER_TASK: usize = 512;

/// Types are numbered as threads meet them, so nothing may depend on their order.
pub(super) struct TypedNets {
    pub alphabet: Alphabet,
    pub directions: Directions,
    pub graphs: Vec<Box<Graph>>,
}

impl TypedNets {
    pub fn load(directory: &Directory, ranks: &[u32], labels: &Labels, control: &Control) -> Result<Self> {
        let mut wanted: Vec<_> = ranks.iter().map(|&rank| directory.position(rank as usize)).zip(0..).collect();
        wanted.par_sort_unstable();
        let tasks: Vec<_> =
            wanted.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(|nets| nets.chunks(NETS_PER_TASK)).collect();
        let types = Types::default();
        let read = |nets: &[((usize, usize), u32)]| {
            control.check()?;
            let shard = &directory.shards()[nets[0].0.0];
            let mut typer = ShardTyper { shard, labels, types: &types, known: HashMap::default() };
            let mut builder = GraphBuilder::default();
            let mut graph = |net| with_body!(shard.graphs(), body => typer.graph(body.get(net), &mut builder));
            nets.iter().map(|&((_, net), index)| Ok((index, graph(net)?))).collect::<Result<Vec<_>>>()
        };
        let read = tasks.into_par_iter().map(read).collect::<Result<Vec<_>>>()?;
        let mut graphs: Vec<_> = read.into_iter().flatten().collect();
        graphs.par_sort_unstable_by_key(|&(index, _)| index);

        let mut types: Vec<_> = types.ids.into_iter().collect();
        types.par_sort_unstable_by_key(|&(_, id)| id);
        let alphabet = Alphabet::new(types.into_iter().map(|(ty, _)| ty).collect());
        Ok(Self {
            directions: Directions::of(&alphabet),
            alphabet,
            graphs: graphs.into_iter().map(|(_, graph)| graph).collect(),
        })
    }
}

#[derive(Default)]
struct Types {
    ids: DashMap<NodeType, TypeId, RandomState>,
    count: AtomicU32,
}

/// Types the transitions of one shard.
struct ShardTyper<'a> {
    shard: &'a Shard,
    labels: &'a Labels,
    types: &'a Types,
    /// By a stored label, and then the role and colour of each place: the type, and the port of each place.
    known: HashMap<Vec<u32>, (TypeId, Vec<PortId>)>,
}

impl ShardTyper<'_> {
    fn graph<W: Word>(&mut self, net: NetGraph<'_, W>, builder: &mut GraphBuilder) -> Result<Box<Graph>> {
        if net.labels.len().max(net.colours.len()) > Graph::MOST_NODES {
            let cause = format!("a net has more than {} transitions or places", Graph::MOST_NODES);
            return Err(Error::Invalid { file: "the collection".into(), line: None, cause });
        }
        let mut stored = Vec::<u32>::new();
        for (&label, (places, roles)) in net.labels.iter().zip(net.taggings()) {
            stored.clear();
            stored.push(label.into());
            for (place, &role) in places.iter().zip(roles) {
                stored.extend::<[u32; 2]>([role.into(), net.colours[place.index()].into()]);
            }
            let (ty, ports) = match self.known.get(&stored) {
                Some(known) => known,
                None => {
                    let typed = self.type_of(&stored);
                    self.known.entry(stored.clone()).or_insert(typed)
                }
            };
            builder
                .add(*ty, places.iter().zip(ports).map(|(&place, &port)| Link { place: PlaceId(place.into()), port }));
        }
        Ok(builder.build().to_owned())
    }

    fn type_of(&self, stored: &[u32]) -> (TypeId, Vec<PortId>) {
        let port = |&[role, colour]: &[u32; 2]| {
            let (label, capacity) = &self.shard.colours()[colour as usize];
            Port { role: self.shard.roles()[role as usize], label: self.labels.of_place(label), capacity: *capacity }
        };
        let ports: Vec<_> = stored[1..].as_chunks().0.iter().map(port).collect();
        let label = self.labels.of_transition(&self.shard.transition_labels()[stored[0] as usize]);
        let ty = NodeType::new(label, ports.clone());
        let ports = ports.iter().map(|port| ty.port_id(port)).collect();
        let id = *self.types.ids.entry(ty).or_insert_with(|| TypeId(self.types.count.fetch_add(1, Ordering::Relaxed)));
        (id, ports)
    }
}
