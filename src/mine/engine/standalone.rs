//! Patterns that were found by something other than growth.

use foldhash::HashMap;

use crate::code::{Code, NodeType, Traversal, TypeId};
use crate::growth::Found;
use crate::net::Net;
use crate::pattern::typed_graph;

/// A pattern that stands alone, in the form in which growth would have reported it.
pub(in crate::mine) struct Standalone {
    pub code: Code,
    pub support: u64,
    pub second_support: u64,
    /// The numbers of its nets, if they are listed.
    pub nets: Vec<u32>,
}

impl Standalone {
    /// A connected net, with its minimal code over the types of `ids`. None if it has another type.
    pub fn new(net: &Net, ids: &HashMap<&NodeType, TypeId>, support: u64) -> Option<Self> {
        let (types, mut graph) = typed_graph(net);
        let types: Vec<_> = types.iter().map(|ty| ids.get(ty).copied()).collect::<Option<_>>()?;
        graph.map_types(|ty| types[ty.index()]);
        let (mut nodes, mut code) = (graph.nodes().collect::<Vec<_>>(), Code::default());
        let connected = Traversal::default().minimise(&graph, &mut nodes, |ty| ty, &mut code);
        connected.then_some(Self { code, support, second_support: 0, nets: Vec::new() })
    }
}

impl Found for Standalone {
    fn code(&self) -> &Code {
        &self.code
    }

    fn support(&self) -> u64 {
        self.support
    }

    fn fingerprint(&self) -> u64 {
        self.second_support
    }

    fn nets(&self, nets: &mut Vec<u32>) {
        nets.extend_from_slice(&self.nets);
    }
}
