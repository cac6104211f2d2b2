//! Which nets are copies of which.
//!
//! The *likeness* of two nets is the share of their nodes that have a counterpart in the other: a transition with the
//! same label and arcs, or a place with the same label between such transitions. *Equal* nets are isomorphic,
//! and their diagrams may still differ in what the translation to a net leaves out.

mod changes;
mod details;
mod index;
mod isomorphism;
mod structure;

use std::sync::Mutex;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::collection::{Collection, Directory};
use crate::formats::layout::Layout;
use crate::input::layouts;
use crate::matcher::Budget;
use crate::net::Labels;
use crate::util::per_thread::lock;
use crate::{Control, Result};
pub(super) use changes::Changes;
use changes::changes;
use details::Details;
use index::{TraitIndex, most_alike_first};
use isomorphism::are_isomorphic;
use structure::Structure;

/// The nets that are named as most like a net.
const CLOSEST: usize = 5;
/// From this likeness on, two nets are near copies.
const NEAR_COPY: f64 = 0.8;
/// The steps through the index that all nets share, and those that each gets anyway.
const INDEX_STEPS: usize = 1 << 28;
const LEAST_INDEX_STEPS: usize = 256;
/// For one pair, some seconds. Only nets that are built to defeat refinement need more.
const ISOMORPHISM_STEPS: u64 = 1 << 31;

/// What one net has for relatives in the whole collection.
pub(super) struct Relatives {
    /// The number of other nets that are equal to it.
    pub copies: usize,
    /// How many of those are known to differ from it in the details of their diagrams.
    pub unlike_copies: usize,
    /// Most alike first. The first `copies` of them are equal to it.
    pub closest: Vec<Relative>,
}

pub(super) struct Relative {
    pub rank: usize,
    pub likeness: f64,
    /// For an equal net, what the two diagrams differ in. None if those were not compared.
    pub differences: Option<Vec<&'static str>>,
    /// For a near copy, what sets the net apart from it, and it from the net.
    pub changes: Option<[Changes; 2]>,
}

/// Nets that are equal to each other.
#[derive(Default)]
struct Copies {
    count: usize,
    first: Closest,
}

/// The best of the ranks and likenesses that were offered, in whatever order. One spare is for the net itself.
#[derive(Default)]
struct Closest(Vec<(usize, f64)>);

impl Closest {
    fn offer(&mut self, net: (usize, f64)) {
        if let Err(at @ ..=CLOSEST) = self.0.binary_search_by(|kept| most_alike_first(kept, &net)) {
            self.0.insert(at, net);
            self.0.truncate(CLOSEST + 1);
        }
    }
}

struct ComparedNets<'a> {
    directory: &'a Directory,
    labels: &'a Labels,
    control: &'a Control,
}

impl ComparedNets<'_> {
    fn structure(&self, rank: usize) -> Result<Structure> {
        self.control.check()?;
        let mut net = self.directory.net(rank);
        self.labels.apply(&mut net);
        Ok(Structure::of(net))
    }

    /// Of those of the `ranks` that come from a diagram whose file is at hand.
    fn details<'r>(
        &self,
        ranks: impl Iterator<Item = &'r usize>,
        collection: &Collection,
    ) -> Result<HashMap<usize, Details>> {
        let names: Vec<_> = ranks.map(|&rank| self.directory.name(rank).as_str()).collect();
        let details = |name: &str, layout: Layout| {
            let rank = self.directory.rank_of(&name.into())?;
            Some((rank, Details::of(&layout.model, &self.structure(rank).ok()?, self.labels)))
        };
        let found = layouts::read(&names, &collection.report().diagram_inputs, self.control, details)?;
        Ok(found.into_iter().flatten().collect())
    }

    /// The first of the `ranks` whose net is equal to `net`.
    fn find_equal(&self, net: &Structure, ranks: &[usize]) -> Result<Option<usize>> {
        for &rank in ranks {
            let mut budget = Budget::new(ISOMORPHISM_STEPS, self.control);
            if are_isomorphic(net, &self.structure(rank)?, &mut budget).unwrap_or(false) {
                return Ok(Some(rank));
            }
        }
        self.control.check().map(|()| None)
    }

    /// For each of the `ranks`, the first of them that is equal to it.
    fn originals(&self, ranks: &[usize]) -> Result<Vec<usize>> {
        let (mut distinct, mut originals) = (Vec::new(), Vec::new());
        for &rank in ranks {
            let original = self.find_equal(&self.structure(rank)?, &distinct)?;
            distinct.extend(original.is_none().then_some(rank));
            originals.push(original.unwrap_or(rank));
        }
        Ok(originals)
    }
}

/// The relatives of each of the nets whose ranks are `listed`, in order. One pass compares all nets with those.
pub(super) fn relatives(
    listed: &[usize],
    collection: &Collection,
    directory: &Directory,
    labels: &Labels,
    control: &Control,
) -> Result<Vec<Relatives>> {
    let nets = ComparedNets { directory, labels, control };
    let mut ranks = listed.to_vec();
    ranks.sort_unstable();
    let describe = |&rank: &usize| nets.structure(rank).map(|net| (net.fingerprint(), net.traits()));
    let (fingerprints, traits): (Vec<_>, Vec<_>) = ranks.par_iter().map(describe).collect::<Result<_>>()?;
    let index = TraitIndex::of(traits);

    let mut by_fingerprint = HashMap::<u64, Vec<usize>>::default();
    fingerprints.into_iter().zip(&ranks).for_each(|(print, &rank)| by_fingerprint.entry(print).or_default().push(rank));
    let pair_up = |ranks: &Vec<usize>| Ok(ranks.iter().copied().zip(nets.originals(ranks)?).collect::<Vec<_>>());
    let originals: Vec<_> =
        by_fingerprint.values().collect::<Vec<_>>().into_par_iter().map(pair_up).collect::<Result<_>>()?;
    let originals: HashMap<usize, usize> = originals.into_iter().flatten().collect();
    by_fingerprint.values_mut().for_each(|ranks| ranks.retain(|rank| originals[rank] == *rank));

    let copies: HashMap<usize, Mutex<Copies>> = originals.values().map(|&rank| (rank, Mutex::default())).collect();
    let closest: HashMap<usize, Mutex<Closest>> = ranks.iter().map(|&rank| (rank, Mutex::default())).collect();
    let steps = (INDEX_STEPS / directory.len().max(1)).max(LEAST_INDEX_STEPS);
    let compare = |counts: &mut Vec<u32>, number: u32| {
        let rank = directory.rank_of_number(number) as usize;
        let net = nets.structure(rank)?;
        let original = match originals.get(&rank) {
            Some(&original) => Some(original),
            None => nets.find_equal(&net, by_fingerprint.get(&net.fingerprint()).map_or(&[], Vec::as_slice))?,
        };
        if let Some(original) = original {
            let mut copies = lock(&copies[&original]);
            copies.count += 1;
            copies.first.offer((rank, 1.0));
        }
        let own = closest.get(&rank);
        let own_steps = if own.is_some() { INDEX_STEPS / ranks.len() } else { steps };
        for (other, likeness) in index.most_alike(&net.traits(), own_steps, counts) {
            lock(&closest[&ranks[other]]).offer((rank, likeness));
            own.inspect(|own| lock(own).offer((ranks[other], likeness)));
        }
        Result::Ok(())
    };
    (0..directory.len() as u32).into_par_iter().try_for_each_init(|| vec![0; index.len()], compare)?;

    let mut families = HashMap::<usize, Vec<usize>>::default();
    ranks.iter().for_each(|rank| families.entry(originals[rank]).or_default().push(*rank));
    for (original, family) in &mut families {
        family.extend(lock(&copies[original]).first.0.iter().map(|&(rank, _)| rank));
        family.sort_unstable();
        family.dedup();
    }
    let details = nets.details(families.values().filter(|family| family.len() > 1).flatten(), collection)?;

    let relatives = |&rank: &usize| {
        let family = &families[&originals[&rank]];
        let (mut equal, unlike_copies) = best_copies(rank, family, &details);
        let closest = lock(&closest[&rank]);
        let others = closest.0.iter().filter(|(other, _)| family.binary_search(other).is_err());
        let others: Vec<_> = others.take(CLOSEST - equal.len()).collect();
        let is_near = |likeness: f64| likeness >= NEAR_COPY;
        let own = others.iter().any(|other| is_near(other.1)).then(|| nets.structure(rank)).transpose()?;
        for &(rank, likeness) in others {
            let changes = match &own {
                Some(own) if is_near(likeness) => Some(changes([own, &nets.structure(rank)?])),
                _ => None,
            };
            equal.push(Relative { rank, likeness, differences: None, changes });
        }
        Ok(Relatives { copies: lock(&copies[&originals[&rank]]).count - 1, unlike_copies, closest: equal })
    };
    listed.par_iter().map(relatives).collect()
}

/// The others of a `family` of equal nets whose diagrams differ least from that of `rank`, and how many differ at all.
fn best_copies(rank: usize, family: &[usize], details: &HashMap<usize, Details>) -> (Vec<Relative>, usize) {
    let own = details.get(&rank);
    let differences = |other: usize| Some(own?.differences(*details.get(&other)?));
    let others = family.iter().filter(|&&other| other != rank);
    let counted = others.map(|&other| (differences(other).map(Iterator::count), other));
    let mut ranked: Vec<_> = counted.map(|(count, other)| (count.unwrap_or(0), count.is_none(), other)).collect();
    ranked.sort_unstable();
    let relative = |&(.., rank): &(_, _, usize)| Relative {
        rank,
        likeness: 1.0,
        differences: differences(rank).map(Vec::from_iter),
        changes: None,
    };
    (ranked.iter().take(CLOSEST).map(relative).collect(), ranked.iter().filter(|(count, ..)| *count > 0).count())
}
