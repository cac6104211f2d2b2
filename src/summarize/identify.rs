//! From a use to its pattern, exactly.

use dashmap::DashMap;
use foldhash::fast::RandomState;

use super::pieces::Use;
use super::shape::ShapeHasher;
use crate::code::{Alphabet, Code, Graph, GraphBuilder, Link};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::{Control, Result};

/// With more links to places a canonical form may take long, so it is worth looking for a known one.
const MOST_LINKS_CANONISED_ALWAYS: usize = 40;
/// Enough for all but large regular subnets, such as grids, whose canonical form takes exponential time.
const STEPS_PER_TRANSITION: u64 = 20_000;
/// One step may cost a traversal of the whole subnet, so a large one gets fewer.
const MOST_STEPS_TIMES_SIZE: u64 = 1 << 25;

/// The steps that the canonical form of so many transitions may take.
pub(super) fn most_steps(size: u64) -> u64 {
    (STEPS_PER_TRANSITION * size).min(MOST_STEPS_TIMES_SIZE / size)
}

#[derive(Clone)]
pub(super) struct IdentifiedUse {
    pub id: PatternId,
    /// In canonical order.
    pub transitions: Vec<TransitionId>,
}

/// The identities of large subnets, by the words of their graphs.
pub(super) type KnownSubnets = DashMap<Vec<u32>, Option<IdentifiedUse>, RandomState>;

/// Scratch space.
#[derive(Default)]
pub(super) struct Identifier {
    hasher: ShapeHasher,
    canoniser: Canoniser,
    builder: GraphBuilder,
    members: Vec<TransitionId>,
    links: Vec<Link>,
    code: Code,
    /// Small subnets are quick, and are identified whatever the time.
    unlimited: Control,
}

impl Identifier {
    /// `None` if its canonical form takes more than `steps`, which must depend on its size alone.
    /// Passes the code to `found_code`, unless it was passed for an earlier use that is `known`. A large one fails once the
    /// `overtime` is over.
    ///
    /// The use is copied out of its net first, so that a place of many other transitions costs nothing.
    pub fn identify(
        &mut self,
        alphabet: &Alphabet,
        (graph, found): (&Graph, &Use),
        steps: u64,
        known: &KnownSubnets,
        found_code: impl Fn(PatternId, &Code),
        overtime: &Control,
    ) -> Result<Option<IdentifiedUse>> {
        let Self { hasher, canoniser, builder, members, links, code, unlimited } = self;
        members.clear();
        members.extend(found.members());
        members.sort_unstable();
        let is_large =
            members.iter().map(|&member| graph.links(member).len()).sum::<usize>() > MOST_LINKS_CANONISED_ALWAYS;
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
        let mut canonise = || -> Result<_> {
            let mut transitions: Vec<_> = subnet.nodes().collect();
            canoniser.limit_steps(steps);
            let control = if is_large { overtime } else { &*unlimited };
            let is_found = canoniser.canonise(alphabet, subnet, &mut transitions, code, control)?;
            let identity = is_found.then(|| IdentifiedUse { id: PatternId::of(code, alphabet), transitions });
            identity.iter().for_each(|identity| found_code(identity.id, code));
            if is_large {
                known.insert(subnet.words().to_vec(), identity.clone());
            }
            Ok(identity)
        };
        let Some(mut identity) = earlier.map_or_else(&mut canonise, Ok)? else { return Ok(None) };
        identity.transitions.iter_mut().for_each(|transition| *transition = members[transition.index()]);
        Ok(Some(identity))
    }
}
