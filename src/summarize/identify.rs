//! From a use to its pattern, exactly.

use dashmap::DashMap;
use foldhash::fast::RandomState;
use xxhash_rust::xxh3::xxh3_128;

use super::pieces::Use;
use super::shape::ShapeHasher;
use crate::code::{Alphabet, Code, Graph, GraphBuilder, Link};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::{Control, Result};

/// With more links to places a canonical form may take long, so it is worth looking for a known one in another order.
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

/// The identities of subnets, by a digest as long as a pattern's id of their transitions and places in some order.
/// The transitions of an identity are positions in that order.
pub(super) type KnownSubnets = DashMap<u128, Option<IdentifiedUse>, RandomState>;

/// Scratch space.
#[derive(Default)]
pub(super) struct Identifier {
    hasher: ShapeHasher,
    canoniser: Canoniser,
    builder: GraphBuilder,
    members: Vec<TransitionId>,
    /// The members in the order of the subnet that is canonised.
    arranged: Vec<TransitionId>,
    links: Vec<Link>,
    words: Vec<u64>,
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
        self.members.clear();
        self.members.extend(found.members());
        self.members.sort_unstable();
        self.hasher.gather(alphabet, graph, &self.members);
        self.arranged.clone_from(&self.members);
        let mut identity = remembered(known, self.digest(alphabet, graph), || {
            let link_count = self.members.iter().map(|&member| graph.links(member).len()).sum::<usize>();
            if link_count <= MOST_LINKS_CANONISED_ALWAYS {
                return self.canonise(alphabet, graph, steps, &found_code, None);
            }
            self.hasher.arrange(&mut self.arranged);
            // The two orders keep apart even where they agree, or else the use that came first would decide.
            let digest = !self.digest(alphabet, graph);
            let mut identity =
                remembered(known, digest, || self.canonise(alphabet, graph, steps, &found_code, Some(overtime)))?;
            for transition in identity.iter_mut().flat_map(|identity| &mut identity.transitions) {
                let member = self.arranged[transition.index()];
                *transition = TransitionId(self.members.partition_point(|&other| other < member) as u32);
            }
            Ok(identity)
        })?;
        for transition in identity.iter_mut().flat_map(|identity| &mut identity.transitions) {
            *transition = self.members[transition.index()];
        }
        Ok(identity)
    }

    /// Of the subnet as it is arranged now. It holds in every batch, as it has no number of a type.
    fn digest(&mut self, alphabet: &Alphabet, graph: &Graph) -> u128 {
        self.words.clear();
        for &member in &self.arranged {
            let ty = alphabet.digest(graph.ty(member));
            let links = graph.links(member);
            self.words.extend([ty as u64, (ty >> 64) as u64, links.len() as u64]);
            let start = self.words.len();
            let word = |link: Link| u64::from(self.hasher.local(link.place).0) << 32 | u64::from(link.port.0);
            self.words.extend(links.map(word));
            self.words[start..].sort_unstable();
        }
        xxh3_128(bytemuck::cast_slice(&self.words))
    }

    /// The identity of the subnet as it is arranged now, with positions for its transitions.
    fn canonise(
        &mut self,
        alphabet: &Alphabet,
        graph: &Graph,
        steps: u64,
        found_code: impl Fn(PatternId, &Code),
        control: Option<&Control>,
    ) -> Result<Option<IdentifiedUse>> {
        let Self { hasher, canoniser, builder, arranged, links, code, unlimited, .. } = self;
        for &member in arranged.iter() {
            links.extend(graph.links(member).map(|link| Link { place: hasher.local(link.place), port: link.port }));
            links.sort_unstable_by_key(|link| link.place);
            builder.add(graph.ty(member), links.drain(..));
        }
        let subnet = builder.build();
        let mut transitions: Vec<_> = subnet.nodes().collect();
        canoniser.limit_steps(steps);
        let is_found = canoniser.canonise(alphabet, subnet, &mut transitions, code, control.unwrap_or(unlimited))?;
        let identity = is_found.then(|| IdentifiedUse { id: PatternId::of(code, alphabet), transitions });
        identity.iter().for_each(|identity| found_code(identity.id, code));
        Ok(identity)
    }
}

/// What is `known` for `digest`, or else what `find` gives, which is known from then on.
fn remembered(
    known: &KnownSubnets,
    digest: u128,
    find: impl FnOnce() -> Result<Option<IdentifiedUse>>,
) -> Result<Option<IdentifiedUse>> {
    if let Some(identity) = known.get(&digest) {
        return Ok(identity.clone());
    }
    find().inspect(|identity| _ = known.insert(digest, identity.clone()))
}
