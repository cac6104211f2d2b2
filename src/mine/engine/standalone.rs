//! Patterns that were found by something other than growth.

use foldhash::HashMap;

use crate::code::{Code, NodeType, Traversal, TypeId};
use crate::growth::Found;
use crate::net::Net;
use crate::pattern::typed_graph;
use crate::{Control, Result};

/// A pattern that stands alone, in the form in which growth would have reported it.
pub(super) struct Standalone {
    pub code: Code,
    pub support: u64,
    pub second_support: u64,
    /// The numbers of its nets, if they are listed.
    pub nets: Vec<u32>,
}

impl Standalone {
    /// A connected net whose types are among `ids`, with its minimal code over those.
    pub fn new(net: &Net, ids: &HashMap<&NodeType, TypeId>, support: u64, control: &Control) -> Result<Self> {
        let (types, mut graph) = typed_graph(net);
        graph.map_types(|ty| ids[&types[ty.index()]]);
        let mut nodes: Vec<_> = graph.nodes().collect();
        let mut code = Code::default();
        let is_connected = Traversal::default().minimise(&graph, &mut nodes, |ty| ty, &mut code, control)?;
        debug_assert!(is_connected);
        Ok(Self { code, support, second_support: 0, nets: Vec::new() })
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
