//! From a code back to a net.

use std::fmt::Display;

use compact_str::ToCompactString;

use crate::code::{Code, NodeType, PlaceClass, PortId, TypeId};
use crate::net::{Arc, Net, PlaceId, Text, TransitionId};

/// The places and arcs of the net that a code describes, without any text. Its transitions are the code's units.
#[derive(Default)]
pub(crate) struct Skeleton {
    /// For each place, the port at which it was brought in.
    pub places: Vec<(TypeId, PortId)>,
    /// Sorted.
    pub arcs: Vec<Arc>,
    /// Every class ever given, in rising order. A place's entry is emptied when it gets a newer one.
    classes: Vec<(PlaceClass, Option<PlaceId>)>,
    /// For each unit, where the classes that it gave begin.
    firsts: Vec<usize>,
    /// For each port of the unit in hand, its old places.
    joined: Vec<u32>,
}

impl Skeleton {
    pub fn decode(&mut self, code: &Code, types: &[NodeType]) {
        let Self { places, arcs, classes, firsts, joined } = self;
        places.clear();
        arcs.clear();
        classes.clear();
        firsts.clear();
        for (position, unit) in code.units().enumerate() {
            let ty = &types[unit.ty.index()];
            let transition = TransitionId(position as u32);
            let first_arc = arcs.len();
            let mut connect = |place, port: PortId| {
                for (kind, weight) in ty.ports[port.index()].0.role.arcs() {
                    arcs.push(Arc { transition, place, kind, weight });
                }
            };
            firsts.push(classes.len());
            joined.clear();
            joined.resize(ty.ports.len(), 0);
            for join in unit.joins.iter().rev() {
                let given = &mut classes[firsts[join.class.position()]..firsts[join.class.position() + 1]];
                let first = given.partition_point(|&(class, place)| (class, place.is_some()) < (join.class, true));
                let place = given[first].1.take().expect("a code joins only places that it has");
                classes.push((unit.class_after(position, join.class, join.port), Some(place)));
                joined[join.port.index()] += 1;
                connect(place, join.port);
            }
            for (port, &(_, count)) in (0..).map(PortId).zip(&ty.ports) {
                for _ in joined[port.index()]..count {
                    let place = PlaceId(places.len() as u32);
                    places.push((unit.ty, port));
                    classes.push((PlaceClass::fresh(position, port), Some(place)));
                    connect(place, port);
                }
            }
            arcs[first_arc..].sort_unstable();
        }
    }
}

/// The net that `code` describes, with transitions `t0`, `t1`, … in the code's order.
pub(crate) fn rebuild(code: &Code, types: &[NodeType], name: impl Display) -> Net {
    let mut net = Net::new(name.to_compact_string());
    let mut skeleton = Skeleton::default();
    skeleton.decode(code, types);
    net.transitions.reserve(code.len());
    for (position, unit) in code.units().enumerate() {
        net.add_transition(numbered(b't', position), types[unit.ty.index()].label.clone());
    }
    net.places.reserve(skeleton.places.len());
    for (number, (ty, port)) in skeleton.places.into_iter().enumerate() {
        let (port, _) = &types[ty.index()].ports[port.index()];
        net.add_place(numbered(b'p', number), port.label.clone(), port.capacity);
    }
    net.arcs = skeleton.arcs;
    net
}

fn numbered(prefix: u8, number: usize) -> Text {
    let mut digits = itoa::Buffer::new();
    let mut id = [prefix; 21];
    let digits = digits.format(number).as_bytes();
    id[1..=digits.len()].copy_from_slice(digits);
    Text::from_utf8(&id[..=digits.len()]).unwrap_or_default()
}
