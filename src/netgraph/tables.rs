//! Turns nets into records over shared tables.

use super::{Interner, NetGraph, Renumbering};
use crate::net::{Arc, Net, PlaceId, Role, Text, TransitionId};
use crate::util::hash::short_key;

/// What a place looks like: its label and its capacity.
pub(crate) type Colour = (Text, Option<u64>);

/// The tables that the records of some nets refer to.
#[derive(Default)]
pub(crate) struct RecordTables {
    pub labels: Interner<Text>,
    pub colours: Interner<Colour>,
    pub roles: Interner<Role>,
    /// By kind, the role of a lone arc of weight 1, once there has been one.
    plain_roles: [Option<u32>; 5],
}

impl RecordTables {
    /// Appends the record of `net`, whose arcs must lead to its nodes. [`NetGraph::new`] reads it.
    pub fn write_record(&mut self, net: &Net, out: &mut Vec<u32>) {
        out.extend(net.places.iter().map(|place| {
            let key = short_key(&place.label).filter(|_| place.capacity.is_none());
            self.colours.number_by_key(key, || (place.label.clone(), place.capacity))
        }));
        out.extend(net.transitions.iter().map(|transition| self.labels.number_text(&transition.label)));
        let ends = |arc: &Arc| u64::from(arc.transition.0) << 32 | u64::from(arc.place.0);
        if net.arcs.is_sorted_by(|a, b| ends(a) < ends(b)) {
            // The usual case: each arc is a role by itself, and they are in order.
            write_incidence(net, net.arcs.iter().map(|arc| (arc.transition, arc.place)), out);
            out.extend(net.arcs.iter().map(|arc| self.lone_role(arc)));
        } else {
            let joined = net.roles();
            write_incidence(net, joined.iter().map(|&(transition, place, _)| (transition, place)), out);
            out.extend(joined.iter().map(|(.., role)| self.roles.number(role)));
        }
    }

    #[inline]
    fn lone_role(&mut self, arc: &Arc) -> u32 {
        if let (1, Some(role)) = (arc.weight, self.plain_roles[arc.kind as usize]) {
            return role;
        }
        let key = arc.weight.checked_mul(8).map(|shifted| shifted | arc.kind as u64);
        let number = self.roles.number_by_key(key, || {
            let mut role = Role::default();
            role.0[arc.kind as usize] = arc.weight;
            role
        });
        if arc.weight == 1 {
            self.plain_roles[arc.kind as usize] = Some(number);
        }
        number
    }

    /// Appends the records of `graphs`, which refer to `source`, just as if their nets were written here.
    pub fn copy_records<'a>(
        &mut self,
        source: &Self,
        graphs: impl Iterator<Item = NetGraph<'a, u32>>,
        out: &mut Vec<u32>,
    ) {
        let mut colours = Renumbering::new(&source.colours, &mut self.colours);
        let mut labels = Renumbering::new(&source.labels, &mut self.labels);
        let mut roles = Renumbering::new(&source.roles, &mut self.roles);
        for graph in graphs {
            colours.translate(graph.colours, out);
            labels.translate(graph.labels, out);
            out.extend_from_slice(graph.degrees);
            out.extend_from_slice(graph.places);
            roles.translate(graph.roles, out);
        }
    }
}

/// Appends the degrees and the places of a record.
fn write_incidence(net: &Net, joined: impl Iterator<Item = (TransitionId, PlaceId)> + Clone, out: &mut Vec<u32>) {
    let start = out.len();
    out.resize(start + net.transitions.len(), 0);
    let degrees = &mut out[start..];
    joined.clone().for_each(|(transition, _)| degrees[transition.index()] += 1);
    out.extend(joined.map(|(_, place)| place.0));
}
