//! Taggings as text.

use smallvec::SmallVec;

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
                .map(|link| (positions[link.transition.index()], link.role.arcs().collect::<SmallVec<[_; 1]>>()))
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
        let mut text = (self.quoted)(&self.net.transitions[transition].label) + "(";
        for (at, (kind, place, weight)) in entries.into_iter().enumerate() {
            text.push_str(if at > 0 { "," } else { "" });
            write_sign(kind, weight, &mut text);
            text.push_str(if weight > 1 { "*" } else { "" });
            text.push_str(&self.names[place as usize]);
        }
        text + ")"
    }

    /// Such as `((-,c9,-),(+2,c6,+))`.
    pub fn write_edge(&self, triples: &[Triple<'_>], reversed: bool, out: &mut String) {
        let joints = tagging::joints(triples, reversed, |place| self.ranks[place.index()]);
        for (at, &(front, place, rear, front_weight, rear_weight)) in joints.iter().enumerate() {
            out.push_str(if at > 0 { ",(" } else { "((" });
            write_sign(front, front_weight, out);
            out.extend([",", &self.names[place as usize], ","]);
            write_sign(rear, rear_weight, out);
            out.push(')');
        }
        out.push(')');
    }

    pub fn places_without_arcs(&self) -> String {
        let unjoined = (0..self.ranks.len()).filter(|&place| self.taggings.users(place).len() == 0);
        let mut ranks: Vec<_> = unjoined.map(|place| self.ranks[place]).collect();
        ranks.sort_unstable();
        ranks.into_iter().map(|rank| self.names[rank as usize].as_str()).collect::<Vec<_>>().join(",")
    }
}

fn write_sign(kind: ArcKind, weight: u64, out: &mut String) {
    out.push_str(match kind {
        ArcKind::Input => "-",
        ArcKind::Output => "+",
        ArcKind::Inhibitor => "--",
        ArcKind::Reset => "!",
        ArcKind::Read => "?",
    });
    if weight > 1 {
        out.push_str(itoa::Buffer::new().format(weight));
    }
}
