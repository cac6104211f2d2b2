//! Taggings as text.

use super::tagging::{self, NaturalName};
use crate::net::{ArcKind, Net};
use crate::paper::tagged::{Taggings, Triple};

/// Writes the taggings of a net whose transitions have their positions in the code.
pub(super) struct TaggingText<'a> {
    net: &'a Net,
    taggings: &'a Taggings,
    /// For each place, its position in `names`.
    ranks: Vec<u32>,
    /// The places in sorted order, each with a name of its own.
    names: Vec<String>,
    quoted: fn(&str) -> String,
}

impl<'a> TaggingText<'a> {
    pub fn new(net: &'a Net, taggings: &'a Taggings, positions: &[usize], quoted: fn(&str) -> String) -> Self {
        // Places of one name are numbered by their users, so that the order of the input plays no part.
        let mut places: Vec<_> = (0..net.places.len()).collect();
        places.sort_by_cached_key(|&index| {
            let mut users: Vec<_> = taggings
                .users(index)
                .map(|link| (positions[link.transition.index()], link.role.arcs().collect::<Vec<_>>()))
                .collect();
            users.sort_unstable();
            (NaturalName(&net.places[index].label), net.places[index].capacity, users.is_empty(), users)
        });
        let (mut ranks, mut names) = (vec![0; places.len()], Vec::with_capacity(places.len()));
        for namesakes in places.chunk_by(|&a, &b| net.places[a].label == net.places[b].label) {
            for (&index, number) in namesakes.iter().zip(1..) {
                let place = &net.places[index];
                let mut name = quoted(&place.label);
                if namesakes.len() > 1 || name.is_empty() {
                    name += &format!("#{number}");
                }
                if let Some(capacity) = place.capacity {
                    name += &format!("/{capacity}");
                }
                ranks[index] = names.len() as u32;
                names.push(name);
            }
        }
        Self { net, taggings, ranks, names, quoted }
    }

    /// Such as `assemble(-2*wheel/4,+bike)`.
    pub fn node(&self, transition: usize) -> String {
        let entries = tagging::entries(self.taggings.node(transition), |place| self.ranks[place.index()]);
        let entries = entries.into_iter().map(|(kind, place, weight)| {
            format!("{}{}{}", sign(kind, weight), if weight > 1 { "*" } else { "" }, self.names[place as usize])
        });
        format!("{}({})", (self.quoted)(&self.net.transitions[transition].label), listed(entries))
    }

    /// Such as `((-,c9,-),(+2,c6,+))`.
    pub fn edge(&self, triples: &[Triple<'_>], reversed: bool) -> String {
        let joints = tagging::joints(triples, reversed, |place| self.ranks[place.index()]);
        let joints = joints.into_iter().map(|(front, place, rear, front_weight, rear_weight)| {
            format!("({},{},{})", sign(front, front_weight), self.names[place as usize], sign(rear, rear_weight))
        });
        format!("({})", listed(joints))
    }

    pub fn places_without_arcs(&self) -> String {
        let unjoined = (0..self.ranks.len()).filter(|&place| self.taggings.users(place).len() == 0);
        let mut ranks: Vec<_> = unjoined.map(|place| self.ranks[place]).collect();
        ranks.sort_unstable();
        listed(ranks.into_iter().map(|rank| self.names[rank as usize].clone()))
    }
}

fn sign(kind: ArcKind, weight: u64) -> String {
    let sign = match kind {
        ArcKind::Input => "-",
        ArcKind::Output => "+",
        ArcKind::Inhibitor => "--",
        ArcKind::Reset => "!",
        ArcKind::Read => "?",
    };
    if weight > 1 { format!("{sign}{weight}") } else { sign.into() }
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}
