//! Turns nets into records over shared tables.

use super::{Interner, NetGraph, Renumbering};
use crate::net::{Net, Role, Text};

/// What a place looks like: its label and its capacity.
pub(crate) type Colour = (Text, Option<u64>);

/// The tables that the records of some nets refer to.
#[derive(Default)]
pub(crate) struct Alphabet {
    pub labels: Interner<Text>,
    pub colours: Interner<Colour>,
    pub roles: Interner<Role>,
}

impl Alphabet {
    /// Appends the record of `net`, whose arcs must lead to its nodes. [`NetGraph::new`] reads it.
    pub fn write_record(&mut self, net: &Net, out: &mut Vec<u32>) {
        let joined = net.roles();
        out.extend(net.places.iter().map(|place| self.colours.number(&(place.label.clone(), place.capacity))));
        out.extend(net.transitions.iter().map(|transition| self.labels.number(&transition.label)));
        let degrees = out.len();
        out.resize(degrees + net.transitions.len(), 0);
        for (transition, ..) in &joined {
            out[degrees + transition.index()] += 1;
        }
        out.extend(joined.iter().map(|(_, place, _)| place.0));
        out.extend(joined.iter().map(|(.., role)| self.roles.number(role)));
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
