//! From a use to its pattern, exactly.

use dashmap::DashMap;
use foldhash::fast::RandomState;

use super::blocks::Use;
use super::shape::ShapeHasher;
use crate::code::{Alphabet, Code, Graph, GraphBuilder, Link};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};

/// A canonical form of more transitions may take cubic time, so it is worth looking for a known one.
const MOST_CANONISED_ALWAYS: usize = 16;

#[derive(Clone)]
pub(super) struct Identity {
    pub id: PatternId,
    /// In canonical order.
    pub transitions: Vec<TransitionId>,
}

/// The identities of large subnets, by the words of their graphs.
pub(super) type KnownSubnets = DashMap<Vec<u32>, Identity, RandomState>;

/// Scratch space.
#[derive(Default)]
pub(super) struct Identifier {
    hasher: ShapeHasher,
    canoniser: Canoniser,
    builder: GraphBuilder,
    members: Vec<TransitionId>,
    links: Vec<Link>,
    code: Code,
}

impl Identifier {
    /// Passes the code to `found_code`, unless it was passed for an earlier use that is `known`.
    ///
    /// The use is copied out of its net first, so that a place of many other transitions costs nothing.
    pub fn identify(
        &mut self,
        alphabet: &Alphabet,
        (graph, found): (&Graph, &Use),
        known: &KnownSubnets,
        found_code: impl FnOnce(PatternId, &Code),
    ) -> Identity {
        let Self { hasher, canoniser, builder, members, links, code } = self;
        members.clear();
        members.extend(found.members());
        members.sort_unstable();
        let is_large = members.len() > MOST_CANONISED_ALWAYS;
        hasher.gather(alphabet, graph, members);
        if is_large {
            hasher.arrange(members);
        }
        for &member in members.iter() {
            links.extend(graph.links(member).map(|link| Link { place: hasher.local(link.place), port: link.port }));
            links.sort_unstable_by_key(|link| link.place);
            builder.add(graph.ty(member), links.drain(..));
        }
        let subnet = builder.build();

        let earlier = if is_large { known.get(subnet.words()).map(|identity| identity.clone()) } else { None };
        let mut identity = earlier.unwrap_or_else(|| {
            let mut transitions: Vec<_> = subnet.nodes().collect();
            let is_connected = canoniser.canonise(alphabet, subnet, &mut transitions, code);
            assert!(is_connected, "only blocks that share a place are merged");
            let identity = Identity { id: PatternId::of(code, alphabet), transitions };
            found_code(identity.id, code);
            if is_large {
                known.insert(subnet.words().to_vec(), identity.clone());
            }
            identity
        });
        identity.transitions.iter_mut().for_each(|transition| *transition = members[transition.index()]);
        identity
    }
}
