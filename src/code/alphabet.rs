//! The types of transitions: what a complete subnet of size 1 looks like.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::net::{Role, Text};

/// The position of a type in an [`Alphabet`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct TypeId(pub u32);

impl TypeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The position of a port in its [`NodeType`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct PortId(pub u32);

impl PortId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place as one transition sees it. The order of the fields is part of pattern ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Port {
    pub role: Role,
    pub label: Text,
    pub capacity: Option<u64>,
}

/// A transition's label with the multiset of its ports: the paper's node tagging.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct NodeType {
    pub label: Text,
    /// Sorted and distinct, each with its number of places.
    pub ports: Vec<(Port, u32)>,
}

impl NodeType {
    pub fn new(label: Text, mut ports: Vec<Port>) -> Self {
        ports.sort_unstable();
        let ports = ports.chunk_by(Port::eq).map(|twins| (twins[0].clone(), twins.len() as u32)).collect();
        Self { label, ports }
    }

    /// The position of one of the ports that the type was made from.
    pub fn port_id(&self, port: &Port) -> PortId {
        PortId(self.ports.partition_point(|(other, _)| other < port) as u32)
    }

    /// A hash of the content. Pattern ids depend on every byte that goes into it.
    fn digest(&self) -> u128 {
        fn put(bytes: &mut Vec<u8>, text: &str) {
            bytes.extend((text.len() as u64).to_le_bytes());
            bytes.extend(text.as_bytes());
        }
        let mut bytes = Vec::new();
        put(&mut bytes, &self.label);
        for (port, count) in &self.ports {
            put(&mut bytes, &port.label);
            let numbers = port.role.0.into_iter().chain([port.capacity.unwrap_or(0), u64::from(*count)]);
            bytes.extend(numbers.flat_map(u64::to_le_bytes));
        }
        xxh3_128(&bytes)
    }
}

/// Distinct types in the order in which codes compare them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    types: Vec<NodeType>,
    digests: Vec<u128>,
    /// An order that no collection can change.
    ranks_by_content: Vec<u32>,
}

impl Alphabet {
    pub fn new(types: Vec<NodeType>) -> Self {
        let mut by_content: Vec<_> = (0..types.len() as u32).map(TypeId).collect();
        by_content.sort_unstable_by_key(|ty| &types[ty.index()]);
        let mut ranks_by_content = vec![0; types.len()];
        for (rank, ty) in by_content.iter().enumerate() {
            ranks_by_content[ty.index()] = rank as u32;
        }
        Self { digests: types.iter().map(NodeType::digest).collect(), types, ranks_by_content }
    }

    /// Orders types by rising support, so that patterns grow from their rarest transition,
    /// which has the fewest occurrences and the fewest ties.
    pub fn rarest_first(types: impl IntoIterator<Item = (NodeType, u64)>) -> Self {
        let mut types: Vec<_> = types.into_iter().map(|(ty, support)| (support, ty)).collect();
        types.sort_unstable();
        Self::new(types.into_iter().map(|(_, ty)| ty).collect())
    }

    /// Appends the types of `other` that it lacks, and gives the id that each type of `other` has here.
    pub fn absorb(&mut self, other: Self) -> Vec<TypeId> {
        if self.types.is_empty() {
            *self = other;
            return (0..self.types.len() as u32).map(TypeId).collect();
        }
        let ids = self.ids();
        let mut types = self.types.clone();
        let mut id = |ty: NodeType| {
            ids.get(&ty).copied().unwrap_or_else(|| {
                types.push(ty);
                TypeId(types.len() as u32 - 1)
            })
        };
        let renumbered = other.types.into_iter().map(&mut id).collect();
        *self = Self::new(types);
        renumbered
    }

    pub fn types(&self) -> &[NodeType] {
        &self.types
    }

    pub fn ids(&self) -> HashMap<&NodeType, TypeId> {
        self.types.iter().zip((0..).map(TypeId)).collect()
    }

    /// The number of places that a type has at a port.
    pub fn places_at(&self, ty: TypeId, port: PortId) -> usize {
        self.types[ty.index()].ports[port.index()].1 as usize
    }

    pub fn digest(&self, ty: TypeId) -> u128 {
        self.digests[ty.index()]
    }

    pub fn rank_by_content(&self, ty: TypeId) -> u32 {
        self.ranks_by_content[ty.index()]
    }

    pub fn into_types(self) -> Vec<NodeType> {
        self.types
    }
}
