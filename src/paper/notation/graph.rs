//! One connected part of a net graph, with taggings replaced by their ranks.

use foldhash::HashMap;

use super::tagging::{self, NaturalName};
use crate::net::{Net, PlaceId};
use crate::paper::tagged::Taggings;

/// An edge as seen from one end.
#[derive(Clone, Copy)]
pub(super) struct RankedEdge {
    pub to: usize,
    /// The rank of its tagging when read from this end.
    pub out: u32,
    /// The rank of its tagging when read from `to`.
    pub back: u32,
}

#[derive(Default)]
pub(super) struct NetGraphPart {
    /// For each node, its transition in the net.
    pub transitions: Vec<usize>,
    /// The ranks of the nodes' taggings, followed by those of the shared places' labels and capacities.
    pub ranks: Vec<u32>,
    /// For each node, by rising neighbour.
    pub edges: Vec<Vec<RankedEdge>>,
    /// The net itself, which says what edges cannot: whether two places of one name are one place.
    /// Indexed as `ranks`; each list is sorted, and holds neighbours with the rank of their role.
    pub incidence: Vec<Vec<(usize, u32)>>,
}

impl NetGraphPart {
    /// The connected parts of `net`. Ranks compare across them.
    pub fn parts(net: &Net, taggings: &Taggings) -> Vec<Self> {
        let colours = tagging::colours(net);
        let colour = |place: PlaceId| colours[place.index()];
        let nodes = net.transitions.iter().enumerate();
        let nodes =
            nodes.map(|(index, node)| (NaturalName(&node.label), tagging::entries(taggings.node(index), colour)));
        let node_ranks = tagging::ranks(&nodes.collect::<Vec<_>>());
        let edges = ranked_edges(net, taggings, colour);
        let mut roles: Vec<_> = (0..edges.len()).flat_map(|node| taggings.node(node)).map(|link| link.role).collect();
        roles.sort_unstable();
        roles.dedup();

        let mut parts = Vec::new();
        let mut local = vec![0; edges.len()];
        for transitions in components(&edges) {
            transitions.iter().enumerate().for_each(|(node, &transition)| local[transition] = node);
            let mut part = Self { incidence: vec![Vec::new(); transitions.len()], ..Self::default() };
            for &transition in &transitions {
                part.ranks.push(node_ranks[transition]);
                part.edges
                    .push(edges[transition].iter().map(|&edge| RankedEdge { to: local[edge.to], ..edge }).collect());
            }
            let mut places: Vec<_> =
                transitions.iter().flat_map(|&t| taggings.node(t)).map(|link| link.place).collect();
            places.sort_unstable();
            places.dedup();
            for place in places.into_iter().filter(|place| taggings.users(place.index()).len() > 1) {
                let users = taggings.users(place.index());
                let users = users.map(|link| {
                    (local[link.transition.index()], roles.partition_point(|role| *role < link.role) as u32)
                });
                part.add_shared_place(colour(place), users.collect());
            }
            parts.push(Self { transitions, ..part });
        }
        parts
    }

    fn add_shared_place(&mut self, colour: u32, users: Vec<(usize, u32)>) {
        users.iter().for_each(|&(node, role)| self.incidence[node].push((self.ranks.len(), role)));
        self.ranks.push(colour);
        self.incidence.push(users);
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn edge(&self, from: usize, to: usize) -> Option<RankedEdge> {
        self.edges[from].binary_search_by_key(&to, |edge| edge.to).ok().map(|index| self.edges[from][index])
    }
}

fn ranked_edges(net: &Net, taggings: &Taggings, colour: impl Fn(PlaceId) -> u32 + Copy) -> Vec<Vec<RankedEdge>> {
    // Numbered first and ranked later: a hub has many edges but few taggings.
    let mut numbers = HashMap::default();
    let mut edges = vec![Vec::new(); net.transitions.len()];
    for (from, edges) in edges.iter_mut().enumerate() {
        taggings.edges(from, |to, triples| {
            let [out, back] = [false, true].map(|reversed| {
                let next = numbers.len() as u32;
                *numbers.entry(tagging::joints(triples, reversed, colour)).or_insert(next)
            });
            edges.push(RankedEdge { to, out, back });
        });
    }
    let mut numbered: Vec<_> = numbers.into_iter().collect();
    numbered.sort_unstable_by_key(|&(_, number)| number);
    let ranks = tagging::ranks(&numbered);
    for edge in edges.iter_mut().flatten() {
        (edge.out, edge.back) = (ranks[edge.out as usize], ranks[edge.back as usize]);
    }
    edges
}

/// The nodes of each connected component, in rising order.
fn components(edges: &[Vec<RankedEdge>]) -> Vec<Vec<usize>> {
    let mut seen = vec![false; edges.len()];
    let mut components = Vec::new();
    for root in 0..edges.len() {
        let (mut component, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                component.push(node);
                stack.extend(edges[node].iter().map(|edge| edge.to).filter(|&next| !seen[next]));
            }
        }
        if !component.is_empty() {
            component.sort_unstable();
            components.push(component);
        }
    }
    components
}
