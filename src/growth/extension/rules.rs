//! What is the same for all embeddings of a child, worked out once before the hot loop.

use super::states::States;
use crate::code::{Alphabet, Graph, Join, Link, PlaceClass, PortId, TypeId, Unit};
use crate::growth::embedding::block::INFREQUENT;
use crate::growth::embedding::parent::{Child, Parent};
use crate::growth::embedding::prefix::Prefix;

/// With more joins, a walk is quicker than trying each.
const MOST_JOINS_TRIED: usize = 8;

pub(crate) struct Rules<'a> {
    pub parent: &'a Parent,
    pub unit: Unit<'a>,
    /// Transitions of a lesser type are left behind.
    pub least_type: TypeId,
    /// For each of the parent's legs, the state that its candidates start in. Earlier legs are left behind as [`INFREQUENT`].
    pub successors: &'a [u32],
    /// Whether those states have yet to learn of the old places that they share with the new transition.
    /// Between twin places only the graph tells; otherwise the units do.
    pub looks_at_old_places: bool,
    /// Whether a table of contacts tells all: unless the added transition is an anchor, or an old place needs a look
    /// and its port leaves its class open.
    pub can_use_contacts: bool,
    /// Whether the port of an old place and the last transition that touches it may leave its class open.
    needs_walk: bool,
}

impl<'a> Rules<'a> {
    pub fn of(child: &'a Child, alphabet: &Alphabet, states: &mut States, successors: &'a mut Vec<u32>) -> Self {
        let parent = &*child.parent;
        let mut unit = parent.unit(child.leg);
        let is_seed = parent.has_seeds();
        if is_seed {
            unit.joins = &[];
        }
        let legs = if is_seed { 0 } else { parent.legs.list.len() };
        states.reset(legs);
        successors.clear();
        successors.extend((0..legs).map(|leg| if leg < child.leg { INFREQUENT } else { leg as u32 }));
        let has_twins = |join: &Join| parent.code.has_twins(join.class, alphabet);
        let looks_at_old_places = unit.joins.len() > MOST_JOINS_TRIED || unit.joins.iter().any(has_twins);
        if !looks_at_old_places {
            for (leg, state) in successors.iter_mut().enumerate().skip(child.leg) {
                for theirs in parent.unit(leg).joins {
                    if let Some(ours) = unit.joins.iter().find(|ours| ours.class == theirs.class) {
                        *state = states.step(*state, unit.class_after(0, ours.class, ours.port).local(), theirs.port);
                    }
                }
            }
        }
        let giver = |join: &Join| parent.database.traced_position(join.class.position());
        let look_alike = |a: &Join, b: &Join| a.port == b.port && a.class != b.class && giver(a) == giver(b);
        let needs_walk = unit.joins.len() > MOST_JOINS_TRIED
            || unit.joins.iter().any(|a| unit.joins.iter().any(|b| look_alike(a, b)));
        let has_rival = |a: &Join| unit.joins.iter().any(|b| a.port == b.port && a.class != b.class);
        let is_open = looks_at_old_places && (needs_walk || unit.joins.iter().any(has_rival));
        let can_use_contacts = child.anchor().is_none() && !is_open;
        let least_type = child.code.unit(0).ty;
        Self { parent, unit, least_type, successors, looks_at_old_places, can_use_contacts, needs_walk }
    }

    /// The class that the new transition gives to a place, where [`Self::can_use_contacts`].
    pub fn class_by_port(&self, port: PortId, is_old: bool) -> PlaceClass {
        let join = self.unit.joins.iter().find(|join| is_old && join.port == port);
        self.unit.class_after(0, join.map_or(PlaceClass::NONE, |join| join.class), port)
    }

    /// The class that an old place of the new transition has in the prefix.
    #[inline]
    pub fn old_class(&self, graph: &Graph, link: Link, prefix: &mut Prefix) -> PlaceClass {
        match self.unit.joins {
            [only] => only.class,
            _ if self.needs_walk => prefix.walk(self.parent, graph).class(link.place),
            _ => self.class_by_last_touch(graph, link, prefix),
        }
    }

    fn class_by_last_touch(&self, graph: &Graph, link: Link, prefix: &mut Prefix) -> PlaceClass {
        let mut joins = self.unit.joins.iter().filter(|join| join.port == link.port);
        let shallowest = joins.next_back();
        let touches = |join: &&Join| {
            let giver = prefix.node_at(self.parent, join.class.position());
            graph.links(giver).any(|other| other.place == link.place)
        };
        joins.find(touches).or(shallowest).map_or(PlaceClass::NONE, |join| join.class)
    }
}
