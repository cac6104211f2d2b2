//! The fragments so far. Each use enters by its canonical form, which makes the facts exact.

use std::borrow::Cow;
use std::sync::OnceLock;

use dashmap::DashMap;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::blocks::{Flow, TrafficTally};
use super::fragment::saving;
use super::identify::{IdentifiedUse, Identifier, KnownSubnets, most_steps};
use super::options::SummarizeOptions;
use super::pieces::Use;
use super::typing::TypedNets;
use super::uses::{Keeping, KeptUses};
use crate::code::{Code, Graph, NodeType, TypeId};
use crate::filter::Cover;
use crate::netgraph::Interner;
use crate::pattern::PatternId;
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Limit, Result};

/// Lets the threads share one large net.
const USES_PER_TASK: usize = 64;
/// The subnets of earlier batches are forgotten if they are more than so many, or so many for each net of the next.
const MOST_SUBNETS_KNOWN: usize = 1 << 18;
const SUBNETS_KNOWN_A_NET: usize = 32;

/// A fragment, held compactly.
pub(super) struct CatalogueEntry {
    pub id: PatternId,
    pub code: Code,
    pub uses: u64,
    pub used_in: u64,
    last_net: Option<u32>,
    /// How many uses are blocks, if any are kept.
    pub block_uses: u64,
    pub kept: KeptUses,
}

impl CatalogueEntry {
    fn unused(id: PatternId, code: Code) -> Self {
        Self { id, code, uses: 0, used_in: 0, last_net: None, block_uses: 0, kept: KeptUses::default() }
    }

    pub fn saving(&self) -> u64 {
        saving(self.uses, self.code.len())
    }
}

pub(super) struct Catalogue {
    keeping: Keeping,
    has_only_blocks: bool,
    min_size: usize,
    most_steps: fn(u64) -> u64,
    entries: HashMap<PatternId, CatalogueEntry>,
    known: KnownSubnets,
    /// The types that the codes refer to.
    types: Interner<NodeType>,
    /// The nets that were added.
    pub cover: Cover,
}

impl Catalogue {
    pub fn new(options: &SummarizeOptions) -> Self {
        Self {
            keeping: options.keeping(),
            has_only_blocks: options.blocks,
            min_size: options.min_size.max(2),
            most_steps,
            entries: HashMap::default(),
            known: KnownSubnets::default(),
            types: Interner::default(),
            cover: Cover::default(),
        }
    }

    /// Adds the uses in each of `nets`, which `uses_in` gives by its position.
    ///
    /// If a limit makes it leave some out, it fails after adding the others.
    pub fn add<U: AsRef<[Use]>>(
        &mut self,
        nets: &TypedNets,
        uses_in: impl Fn(usize) -> U + Sync,
        control: &Control,
    ) -> Result<()> {
        let new_codes = DashMap::<PatternId, Code, RandomState>::default();
        let scratch = PerThread::<(Identifier, TrafficTally)>::new();
        if self.known.len() > MOST_SUBNETS_KNOWN.min(SUBNETS_KNOWN_A_NET * nets.graphs.len()) {
            self.known = KnownSubnets::default();
        }
        let unlimited = control.without_limits();
        let cut_short = OnceLock::new();
        let overtime = control.in_overtime();
        let keep_if_new = |id, code: &Code| {
            if !self.entries.contains_key(&id) {
                new_codes.entry(id).or_insert_with(|| code.clone());
            }
        };
        // A use whose canonical form takes too long gives way to its parts.
        let identify = |graph: &Graph, flow: Option<&Flow<'_>>, uses: &[Use]| {
            let (mut open, mut identities): (Vec<_>, _) = (uses.iter().map(Cow::Borrowed).collect(), Vec::new());
            while let Some(found) = open.pop() {
                unlimited.check()?;
                let steps = (self.most_steps)(found.top().size.into());
                let identify = |(identifier, tally): &mut (Identifier, TrafficTally)| -> Result<_> {
                    let alphabet = &nets.alphabet;
                    let identity =
                        identifier.identify(alphabet, (graph, &found), steps, &self.known, keep_if_new, &overtime);
                    let identity = match identity {
                        Err(Error::Limit(limit)) => {
                            let _ = cut_short.set(limit);
                            None
                        }
                        other => other?,
                    };
                    let mut is_block =
                        || flow.map_or(self.has_only_blocks, |flow| flow.is_block(found.members(), tally));
                    Ok(identity.map(|identity| (identity, is_block())))
                };
                match if found.top().is_usable { scratch.with(identify)? } else { None } {
                    Some(identity) => identities.push(identity),
                    None => open.extend(
                        found
                            .parts()
                            .into_iter()
                            .filter(|part| part.top().size as usize >= self.min_size)
                            .map(Cow::Owned),
                    ),
                }
            }
            Ok(identities)
        };
        let in_net = |net: usize| {
            unlimited.check()?;
            if net >= nets.still_wanted(control) {
                let _ = cut_short.set(Limit::Time);
                return Ok(Vec::new());
            }
            let graph = &*nets.graphs[net];
            let flow =
                (self.keeping != Keeping::None && !self.has_only_blocks).then(|| Flow::new(&nets.directions, graph));
            let uses = uses_in(net);
            if uses.as_ref().len() <= USES_PER_TASK {
                return identify(graph, flow.as_ref(), uses.as_ref());
            }
            let tasks = uses.as_ref().par_chunks(USES_PER_TASK).map(|uses| identify(graph, flow.as_ref(), uses));
            Ok(tasks.collect::<Result<Vec<_>>>()?.concat())
        };
        let identified = (0..nets.graphs.len()).into_par_iter().map(in_net).collect::<Result<Vec<_>>>()?;

        for (id, mut code) in new_codes {
            let own: HashMap<_, _> = code
                .units()
                .map(|unit| (unit.ty, self.types.number(&nets.alphabet.types()[unit.ty.index()])))
                .collect();
            code.map_types(|ty| TypeId(own[&ty]));
            self.entries.insert(id, CatalogueEntry::unused(id, code));
        }
        for ((&net, name), uses) in nets.numbers.iter().zip(&nets.names).zip(&identified) {
            for (IdentifiedUse { id, transitions }, is_block) in uses {
                let entry = self.entries.get_mut(id).expect("each new id was listed above");
                entry.uses += 1;
                entry.used_in += u64::from(entry.last_net.replace(net) != Some(net));
                entry.block_uses += u64::from(*is_block);
                let push = |kept: &mut KeptUses| kept.push(net, transitions, *is_block);
                match self.keeping {
                    Keeping::None => {}
                    Keeping::First(most) => entry.kept.offer(name, most, push),
                    Keeping::All => push(&mut entry.kept),
                }
            }
        }
        self.cover += nets.cover;
        control.advance(nets.graphs.len() as u64);
        cut_short.into_inner().map_or(Ok(()), |limit| Err(Error::Limit(limit)))
    }

    /// The fragments that pay, in no order, and the types of their codes.
    pub fn into_parts(self) -> (Vec<CatalogueEntry>, Vec<NodeType>) {
        (self.entries.into_values().filter(|entry| entry.saving() > 0).collect(), self.types.values().to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collection::Collection;
    use crate::filter::Scope;
    use crate::net::Net;
    use crate::summarize::passes::Planner;

    #[test]
    fn a_use_whose_canonical_form_takes_too_long_gives_way_to_its_parts() {
        // The two branches tie, and neither has a tie within it.
        let net: Net = "a(-hub,+#1) b(-#1,+#2) c(-#2) a(-hub,+#3) b(-#3,+#4) c(-#4)".parse().unwrap();
        let (collection, control) = (Collection::from_nets(&vec![net; 10]).unwrap(), Control::default());
        let labels = Default::default();
        let nets = TypedNets::load(&Scope::whole(&collection, &labels), &Vec::from_iter(0..10), &control).unwrap();
        let (uses, _) = Planner::new(u64::MAX, &SummarizeOptions::default()).plan(&nets, &control);
        let sizes_and_uses = |most_steps, min_size| {
            let mut catalogue = Catalogue { most_steps, min_size, ..Catalogue::new(&SummarizeOptions::default()) };
            catalogue.add(&nets, |net| &uses[net], &control).unwrap();
            Vec::from_iter(catalogue.into_parts().0.iter().map(|entry| (entry.code.len(), entry.uses, entry.used_in)))
        };
        assert_eq!(sizes_and_uses(most_steps, 2), [(6, 10, 10)]);
        assert_eq!(sizes_and_uses(|_| 0, 2), [(3, 20, 10)]);
        assert_eq!(sizes_and_uses(|_| 0, 4), []);
    }
}
