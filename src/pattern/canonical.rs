//! The canonical form of a pattern: its minimal code, with types ordered by their content.

use xxhash_rust::xxh3::xxh3_128;

use super::PatternId;
use super::rebuild::rebuild;
use crate::code::{Alphabet, Code, Graph, GraphBuilder, Link, NodeType, Port, Traversal, TypeId};
use crate::net::{Net, TransitionId};

/// Puts `nodes` in canonical order and writes their code. Returns false if they are not connected.
///
/// Growth orders types by support, which differs from one collection to the next. This order does not.
pub(crate) fn canonise(
    traversal: &mut Traversal,
    alphabet: &Alphabet,
    graph: &Graph,
    nodes: &mut [TransitionId],
    code: &mut Code,
) -> bool {
    let connected = traversal.minimise(graph, nodes, |ty| alphabet.canonical_rank(ty), code);
    code.map_types(|rank| alphabet.of_canonical_rank(rank));
    connected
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
pub(crate) fn typed_graph(net: &Net) -> (Vec<NodeType>, Graph) {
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
    (types, builder.build().clone())
}

/// A pattern that stands alone. Two are equal exactly if their nets are isomorphic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Canonical {
    types: Vec<NodeType>,
    code: Code,
}

impl Canonical {
    /// None unless the net has a transition and is connected.
    pub fn of(net: &Net) -> Option<Self> {
        let mut touched = vec![false; net.places.len()];
        for arc in &net.arcs {
            touched[arc.place.index()] = true;
        }
        if touched.contains(&false) {
            return None;
        }
        let (types, graph) = typed_graph(net);
        let mut code = Code::default();
        let mut nodes: Vec<_> = graph.nodes().collect();
        Traversal::default().minimise(&graph, &mut nodes, |ty| ty, &mut code).then_some(Self { types, code })
    }

    pub fn id(&self) -> PatternId {
        PatternId::of(&self.code, &Alphabet::new(self.types.clone()))
    }

    pub fn types(&self) -> &[NodeType] {
        &self.types
    }

    pub fn to_net(&self) -> Net {
        rebuild(&self.code, &self.types, self.id())
    }
}
