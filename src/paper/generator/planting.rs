//! Planting: known patterns put into a collection, for mining to find again.

use foldhash::HashSet;

use super::growing::GrowingNet;
use super::hosts::Hosts;
use super::shape::Shape;
use crate::net::{Net, PlaceId, Text, TransitionId};
use crate::pattern::{Canonical, Pattern};
use crate::random::{NetRng, Purpose, numbered};
use crate::{Control, Error, MinSupport, Result};

/// Random patterns, each with the nets that get a copy of it.
#[derive(Clone, Debug)]
pub struct Planting {
    patterns: Vec<Pattern>,
    hosts: Vec<Hosts>,
    seed: u64,
}

impl Planting {
    /// Draws `patterns` nets of `shape` for a collection of `nets` nets. Each gets more hosts than
    /// `min_support`, and at most all.
    pub fn new(
        patterns: u32,
        shape: &Shape,
        min_support: MinSupport,
        nets: u64,
        seed: u64,
        control: &Control,
    ) -> Result<Self> {
        shape.validate()?;
        let support = min_support.of(nets);
        if support >= nets {
            return Err(Error::Settings(format!(
                "planting needs more nets than the support, but the support is {support} and the number of nets {nets}: \
                 lower --min-support or give more nets"
            )));
        }
        let mut planting = Self { patterns: Vec::new(), hosts: Vec::new(), seed };
        for index in 0..patterns.into() {
            control.check()?;
            let net = GrowingNet::draw(shape, NetRng::new(seed, Purpose::PlantedNet, index), Text::default());
            let canonical = Canonical::of(&net, control)?.expect("generated nets are connected");
            let mut rng = NetRng::new(seed, Purpose::Hosts, index);
            let copies = support + 1 + rng.below_wide(nets - support);
            planting.hosts.push(Hosts::draw(copies, nets, &mut rng));
            planting.patterns.push(Pattern {
                id: canonical.id(),
                support: copies,
                net: canonical.to_net(),
                occurrences: None,
            });
        }
        Ok(planting)
    }

    /// The planted nets as mining reports them, but with the number of copies as their support.
    pub fn truth(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Adds to the net at `index` of the collection a copy of each pattern that it hosts.
    ///
    /// A copy is connected by merging some of its places with the net's own. Those take the planted
    /// label and capacity, and are not merged again, so every copy stays a complete subnet.
    pub fn apply(&self, index: u64, net: &mut Net) {
        let planted = self.patterns.iter().zip(&self.hosts).filter(|(_, hosts)| hosts.contains(index));
        let copies: Vec<_> = planted.map(|(pattern, _)| &pattern.net).collect();
        if copies.is_empty() {
            return;
        }
        net.places.reserve_exact(copies.iter().map(|copy| copy.places.len()).sum());
        net.transitions.reserve_exact(copies.iter().map(|copy| copy.transitions.len()).sum());
        net.arcs.reserve_exact(copies.iter().map(|copy| copy.arcs.len()).sum());
        let mut host = Host::new(net, NetRng::new(self.seed, Purpose::Connection, index));
        copies.into_iter().for_each(|copy| host.connect(copy));
    }
}

struct Host<'a> {
    net: &'a mut Net,
    rng: NetRng,
    /// Its own places that no copy has merged with.
    free: Vec<PlaceId>,
    /// Its ids that a new node's id could clash with.
    taken: HashSet<Text>,
}

impl<'a> Host<'a> {
    fn new(net: &'a mut Net, rng: NetRng) -> Self {
        // New nodes are numbered by position, so an id that is its own node's position is no danger.
        let places = net.places.iter().zip(0..).map(|(place, position)| (&place.id, numbered("p", position)));
        let transitions = net.transitions.iter().zip(0..).map(|(node, position)| (&node.id, numbered("t", position)));
        let taken = places.chain(transitions).filter(|(id, usual)| *id != usual).map(|(id, _)| id.clone()).collect();
        Self { free: (0..net.places.len() as u32).map(PlaceId).collect(), net, rng, taken }
    }

    fn connect(&mut self, copy: &Net) {
        let most = copy.places.len().min(self.free.len());
        let merges = if most == 0 { 0 } else { self.rng.up_to(most) };
        let first = self.rng.pick(&mut self.free, merges);
        let mut merged: Vec<_> = self.free.drain(first..).map(Some).collect();
        merged.resize(copy.places.len(), None);
        self.rng.pick(&mut merged, copy.places.len());

        let mut places = Vec::with_capacity(merged.len());
        for (planted, merged) in copy.places.iter().zip(merged) {
            let id = merged.unwrap_or_else(|| self.net.add_place(self.new_id("p", self.net.places.len()), "", None));
            let place = &mut self.net.places[id.index()];
            (place.label, place.capacity) = (planted.label.clone(), planted.capacity);
            places.push(id);
        }
        let offset = self.net.transitions.len() as u32;
        for transition in &copy.transitions {
            self.net.add_transition(self.new_id("t", self.net.transitions.len()), transition.label.clone());
        }
        let first_arc = self.net.arcs.len();
        for arc in &copy.arcs {
            self.net.add_arc(TransitionId(offset + arc.transition.0), places[arc.place.index()], arc.kind, arc.weight);
        }
        self.net.arcs[first_arc..].sort_unstable();
    }

    fn new_id(&self, prefix: &'static str, position: usize) -> Text {
        let mut id = numbered(prefix, position as u64);
        while self.taken.contains(&id) {
            id.push('_');
        }
        id
    }
}
