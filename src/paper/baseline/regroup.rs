//! From the embeddings of a subgraph to complete subnets with their supports.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::encoding::PlainEncoding;
use super::gspan::SubgraphEmbeddings;
use crate::net::{Net, Role, TransitionId};
use crate::pattern::Canonical;
use crate::{Control, Result};

/// The complete subnets whose graph is exactly the embedded subgraph, which has `edges` edges.
///
/// Embeddings that leave out an edge of their subnet are passed over. A subnet has just one graph, and
/// every occurrence of the subnet is an embedding of that graph, so it is counted here and nowhere else.
pub(super) fn complete_subnets(
    encoding: &PlainEncoding<'_>,
    edges: usize,
    embeddings: &SubgraphEmbeddings,
    control: &Control,
) -> Result<Vec<(Canonical, u64)>> {
    // Occurrences with equal links, in the embedding's order, are one subnet: canonise it once.
    let mut groups_by_links = HashMap::default();
    let mut groups = HashMap::default();
    let mut nets_by_group: Vec<Vec<usize>> = Vec::new();
    let mut transitions = Vec::new();
    for (index, vertices) in embeddings.iter() {
        control.check()?;
        let net = &encoding.nets[index];
        transitions.clear();
        transitions
            .extend(vertices.iter().map(|&vertex| vertex as usize).filter(|&vertex| vertex < net.transitions.len()));
        if transitions.is_empty() || encoding.edges_of_subnet(index, &transitions) != edges {
            continue;
        }
        let group = match groups_by_links.entry(places_of(encoding, index, &transitions)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let subnet = subnet_of(net, &transitions, new.key());
                let canonical = Canonical::of(&subnet, control)?.expect("gSpan's subgraphs are connected");
                let next = groups.len();
                *new.insert(*groups.entry(canonical).or_insert(next))
            }
        };
        nets_by_group.resize(groups.len(), Vec::new());
        if nets_by_group[group].last() != Some(&index) {
            nets_by_group[group].push(index);
        }
    }
    Ok(groups.into_iter().map(|(subnet, group)| (subnet, nets_by_group[group].len() as u64)).collect())
}

/// A place of a subnet: its label and capacity, and the transitions that use it.
type PlaceWithUsers<'a> = ((&'a str, Option<u64>), Vec<(TransitionId, &'a Role)>);

fn subnet_of(net: &Net, transitions: &[usize], places: &[PlaceWithUsers<'_>]) -> Net {
    let mut subnet = Net::default();
    for &transition in transitions {
        subnet.add_transition("", net.transitions[transition].label.clone());
    }
    for ((label, capacity), users) in places {
        let place = subnet.add_place("", *label, *capacity);
        for &(transition, role) in users {
            role.arcs().for_each(|(kind, weight)| subnet.add_arc(transition, place, kind, weight));
        }
    }
    subnet
}

/// The places of the complete subnet of `transitions`, in an order that does not depend on their ids.
fn places_of<'a>(encoding: &'a PlainEncoding<'_>, net: usize, transitions: &[usize]) -> Vec<PlaceWithUsers<'a>> {
    let mut links = Vec::new();
    for (&transition, position) in transitions.iter().zip(0..) {
        links.extend(
            encoding.taggings[net].node(transition).iter().map(|link| (link.place, TransitionId(position), &link.role)),
        );
    }
    links.sort_unstable();
    let places = links.chunk_by(|a, b| a.0 == b.0).map(|links| {
        let place = &encoding.nets[net].places[links[0].0.index()];
        (
            (place.label.as_str(), place.capacity),
            links.iter().map(|&(_, transition, role)| (transition, role)).collect(),
        )
    });
    let mut places: Vec<_> = places.collect();
    places.sort_unstable();
    places
}
