//! From a code back to a net.

use std::fmt::Display;

use compact_str::ToCompactString;

use crate::code::{Class, Code, NodeType, PortId};
use crate::net::{Net, PlaceId, Text};

/// The net that `code` describes, with transitions `t0`, `t1`, … in the code's order.
pub(crate) fn rebuild(code: &Code, types: &[NodeType], name: impl Display) -> Net {
    let mut net = Net::new(name.to_compact_string());
    net.transitions.reserve(code.len());
    net.places.reserve(code.len() + 1);
    net.arcs.reserve(code.len() * 2);
    // Every class ever given, in rising order. A place's entry is emptied when it gets a newer one.
    let mut classes: Vec<(Class, Option<PlaceId>)> = Vec::with_capacity(code.len() * 2);
    let mut joined = Vec::new();
    for (position, unit) in code.units().enumerate() {
        let ty = &types[unit.ty.index()];
        let transition = net.add_transition(numbered('t', position), ty.label.clone());
        let connect = |net: &mut Net, place, port: PortId| {
            for (kind, weight) in ty.ports[port.index()].0.role.arcs() {
                net.add_arc(transition, place, kind, weight);
            }
        };
        joined.clear();
        joined.resize(ty.ports.len(), 0);
        for join in unit.joins.iter().rev() {
            let first = classes.partition_point(|&(class, place)| (class, place.is_some()) < (join.class, true));
            let place = classes[first].1.take().expect("a code joins only places that it has");
            classes.push((unit.class_after(position, join.class, join.port), Some(place)));
            joined[join.port.index()] += 1;
            connect(&mut net, place, join.port);
        }
        for (id, (port, count)) in (0..).map(PortId).zip(&ty.ports) {
            for _ in joined[id.index()]..*count {
                let place = net.add_place(numbered('p', net.places.len()), port.label.clone(), port.capacity);
                classes.push((Class::fresh(position, id), Some(place)));
                connect(&mut net, place, id);
            }
        }
    }
    net.merge_parallel_arcs();
    net
}

fn numbered(prefix: char, number: usize) -> Text {
    let mut id = Text::default();
    id.push(prefix);
    id.push_str(itoa::Buffer::new().format(number));
    id
}
