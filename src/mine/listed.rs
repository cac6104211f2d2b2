//! Patterns that were given, or found by something other than growth on this machine.

use foldhash::HashMap;

use crate::code::{Alphabet, Code, Graph, NodeType, Traversal, TypeId};
use crate::filter::ORIGIN_HEAD;
use crate::growth::{Found, GuideId};
use crate::net::{Net, TransitionId};
use crate::pattern::{rebuild, typed_graph};

/// A pattern that stands alone, in the form in which growth would have reported it.
pub(super) struct Listed {
    pub code: Code,
    pub graph: Box<Graph>,
    /// The graph's transitions in the code's order.
    pub nodes: Vec<TransitionId>,
    pub support: u64,
    /// As [`Found::origins`] gives them for the code's order.
    pub origins: Vec<u32>,
}

impl Listed {
    /// A connected net, with its minimal code over the types of `ids`. None if it has another type.
    pub fn new(net: &Net, ids: &HashMap<&NodeType, TypeId>, support: u64) -> Option<Self> {
        let (types, mut graph) = typed_graph(net);
        let types: Vec<_> = types.iter().map(|ty| ids.get(ty).copied()).collect::<Option<_>>()?;
        graph.map_types(|ty| types[ty.index()]);
        let (mut nodes, mut code) = (graph.nodes().collect::<Vec<_>>(), Code::default());
        let connected = Traversal::default().minimise(&graph, &mut nodes, |ty| ty, &mut code);
        connected.then_some(Self { code, graph, nodes, support, origins: Vec::new() })
    }

    pub fn to_net(&self, alphabet: &Alphabet) -> Net {
        rebuild(&self.code, alphabet.types(), "")
    }
}

impl Found for Listed {
    fn code(&self) -> &Code {
        &self.code
    }

    fn support(&self) -> u64 {
        self.support
    }

    fn guide(&self) -> Option<GuideId> {
        None
    }

    fn example(&self, nodes: &mut Vec<TransitionId>) -> &Graph {
        nodes.clone_from(&self.nodes);
        &self.graph
    }

    fn origins(&self, order: &[usize], origins: &mut Vec<u32>) {
        for origin in self.origins.chunks_exact(ORIGIN_HEAD + self.code.len()) {
            let (net, transitions) = origin.split_at(ORIGIN_HEAD);
            origins.extend(net.iter().copied().chain(order.iter().map(|&position| transitions[position])));
        }
    }
}
