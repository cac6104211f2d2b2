//! The canonical form of a pattern: its minimal code, with types in an order that the pattern alone decides.

use xxhash_rust::xxh3::xxh3_128;

use super::PatternId;
use super::rebuild::rebuild;
use crate::code::{Alphabet, Code, Graph, GraphBuilder, Link, NodeType, Port, Traversal, TypeId};
use crate::net::{Net, TransitionId};
use crate::{Control, Result};

/// Scratch space for finding canonical forms.
#[derive(Default)]
pub(crate) struct Canoniser {
    traversal: Traversal,
    types: Vec<TypeId>,
    ranks: Vec<TypeId>,
}

impl Canoniser {
    /// Puts `nodes` in canonical order and writes their code. Returns false if they are not connected.
    ///
    /// Growth orders types by support, which differs from one collection to the next. Here they go by
    /// their number in the pattern, fewest first as that leaves the fewest ties, and then by content.
    pub fn canonise(
        &mut self,
        alphabet: &Alphabet,
        graph: &Graph,
        nodes: &mut [TransitionId],
        code: &mut Code,
        control: &Control,
    ) -> Result<bool> {
        let Self { traversal, types, ranks } = self;
        ranks.resize(alphabet.types().len(), TypeId(0));
        types.clear();
        for ty in nodes.iter().map(|&node| graph.ty(node)) {
            // Until the types are sorted, `ranks` counts them.
            types.extend((ranks[ty.index()].0 == 0).then_some(ty));
            ranks[ty.index()].0 += 1;
        }
        types.sort_unstable_by_key(|&ty| (ranks[ty.index()], alphabet.rank_by_content(ty)));
        (0..).zip(&*types).for_each(|(rank, ty)| ranks[ty.index()] = TypeId(rank));
        let connected = traversal.minimise(graph, nodes, |ty| ranks[ty.index()], code, control);
        code.map_types(|rank| types[rank.index()]);
        types.iter().for_each(|ty| ranks[ty.index()] = TypeId(0));
        connected
    }

    /// Makes [`Self::canonise`] give up and return false once it has followed ties for so many steps.
    pub fn limit_steps(&mut self, steps: u64) {
        self.traversal.steps_left = Some(steps);
    }
}

impl PatternId {
    /// The id of a canonical code. Ids are promised never to change, and so neither may this.
    pub(crate) fn of(code: &Code, alphabet: &Alphabet) -> Self {
        let mut bytes = Vec::with_capacity(code.len() * 48);
        for unit in code.units() {
            bytes.extend(alphabet.digest(unit.ty).to_le_bytes());
            bytes.extend((unit.joins.len() as u32).to_le_bytes());
            for join in unit.joins {
                bytes.extend(join.class.0.to_le_bytes());
                bytes.extend(join.port.0.to_le_bytes());
            }
        }
        Self(xxh3_128(&bytes))
    }
}

/// A whole net as a graph over its own types, which are sorted by content.
pub(crate) fn typed_graph(net: &Net) -> (Vec<NodeType>, Box<Graph>) {
    let mut ports = vec![Vec::new(); net.transitions.len()];
    for (transition, place, role) in net.roles() {
        let colour = &net.places[place.index()];
        ports[transition.index()].push((place, Port { role, label: colour.label.clone(), capacity: colour.capacity }));
    }
    let node_types: Vec<_> = (net.transitions.iter().zip(&ports))
        .map(|(node, ports)| NodeType::new(node.label.clone(), ports.iter().map(|(_, port)| port.clone()).collect()))
        .collect();
    let mut types = node_types.clone();
    types.sort_unstable();
    types.dedup();
    let mut builder = GraphBuilder::default();
    for (ty, ports) in node_types.iter().zip(&ports) {
        let id = TypeId(types.partition_point(|other| other < ty) as u32);
        builder.add(id, ports.iter().map(|(place, port)| Link { place: *place, port: ty.port_id(port) }));
    }
    (types, builder.build().to_owned())
}

/// Whether some place touches no transition.
pub(crate) fn has_stray_place(net: &Net) -> bool {
    let mut touched = vec![false; net.places.len()];
    net.arcs.iter().for_each(|arc| touched[arc.place.index()] = true);
    touched.contains(&false)
}

/// A pattern that stands alone. Two are equal exactly if their nets are isomorphic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Canonical {
    id: PatternId,
    types: Vec<NodeType>,
    code: Code,
}

impl Canonical {
    /// None unless the net has a transition and is connected.
    pub fn of(net: &Net, control: &Control) -> Result<Option<Self>> {
        if has_stray_place(net) {
            return Ok(None);
        }
        let (types, graph) = typed_graph(net);
        let alphabet = Alphabet::new(types);
        let mut code = Code::default();
        let mut nodes: Vec<_> = graph.nodes().collect();
        let connected = Canoniser::default().canonise(&alphabet, &graph, &mut nodes, &mut code, control)?;
        Ok(connected.then(|| Self { id: PatternId::of(&code, &alphabet), types: alphabet.into_types(), code }))
    }

    pub fn id(&self) -> PatternId {
        self.id
    }

    pub fn types(&self) -> &[NodeType] {
        &self.types
    }

    pub fn to_net(&self) -> Net {
        rebuild(&self.code, &self.types, self.id())
    }
}
