use std::cmp::Reverse;

use proptest::prelude::*;
use pspan::generate::Class;
use pspan::net::{ArcKind, Net};

use super::{generated, net, net_graph, seeded, shape, shuffled, tangled_net};

type Node = (String, Vec<(ArcKind, String)>);
type Edge = Vec<(ArcKind, String, ArcKind)>;

/// The units of a code, in the order that the definition gives them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Unit {
    Root(Node),
    Backward(usize, Edge),
    Forward(Reverse<usize>, Edge, Node),
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

/// The code of `order`, if that is a depth-first order. For connected nets without weights or capacities.
fn code(net: &Net, order: &[usize]) -> Option<Vec<Unit>> {
    let arcs = |transition: usize| net.arcs.iter().filter(move |arc| arc.transition.index() == transition);
    let name = |arc: &pspan::net::Arc| net.places[arc.place.index()].label.to_string();
    let node = |t: usize| (net.transitions[t].label.to_string(), sorted(arcs(t).map(|arc| (arc.kind, name(arc)))));
    let edge = |from, to| {
        sorted(arcs(from).flat_map(|a| arcs(to).filter(|b| a.place == b.place).map(|b| (a.kind, name(a), b.kind))))
    };
    let (mut units, mut path) = (vec![Unit::Root(node(order[0]))], vec![0]);
    for (position, &next) in order.iter().enumerate().skip(1) {
        let mut earlier: Vec<_> = (0..position).filter(|&other| !edge(order[other], next).is_empty()).collect();
        if !earlier.iter().all(|other| path.contains(other)) {
            return None;
        }
        let parent = earlier.pop()?;
        path.retain(|&other| other <= parent);
        path.push(position);
        units.push(Unit::Forward(Reverse(parent), edge(order[parent], next), node(next)));
        units.extend(earlier.into_iter().map(|other| Unit::Backward(other, edge(next, order[other]))));
    }
    Some(units)
}

/// Tries every depth-first order that starts with `order`.
fn least_code(net: &Net, order: &[usize]) -> Option<Vec<Unit>> {
    let code = if order.is_empty() { Vec::new() } else { code(net, order)? };
    if order.len() == net.transitions.len() {
        return Some(code);
    }
    let unvisited = (0..net.transitions.len()).filter(|next| !order.contains(next));
    unvisited.filter_map(|next| least_code(net, &[order, &[next]].concat())).min()
}

/// The net that the printed taggings describe, with its transitions in the order of the code.
fn as_printed(original: &Net) -> Net {
    let lines = net_graph(original);
    let taggings = lines[..original.transitions.len()].iter().map(|line| line.split_once(' ').unwrap().1);
    net(&taggings.collect::<String>())
}

fn assert_minimal(net: &Net) {
    let order: Vec<_> = (0..net.transitions.len()).collect();
    let least = least_code(net, &[]);
    assert!(least.is_some());
    assert_eq!(code(&as_printed(net), &order), least, "{:#?}", net_graph(net));
}

/// Expects that all ties are followed, to one end whatever the order of the nodes.
fn assert_canonical(net: &Net) {
    let lines = net_graph(net);
    assert!(!lines.last().unwrap().starts_with("too many ties"));
    assert_eq!(net_graph(&shuffled(net, 1)), lines);
}

fn branches(count: usize, branch: impl Fn(usize) -> String) -> String {
    (0..count).map(branch).collect()
}

#[test]
fn the_code_is_the_least_of_all_depth_first_orders() {
    for (class, degree) in [(Class::SGraph, 2), (Class::ConditionEvent, 2), (Class::Inhibitor, 3)] {
        generated(shape(class, 6, degree, 1), 60, 5).iter().for_each(assert_minimal);
    }
}

#[test]
fn later_nodes_decide_the_order_round_a_shared_place() {
    for notation in [
        "(-#h,+#1) (-#h,+#2) (-#h,+#3) (-#h,+#4) y(-#1) x(-#2,-#3)",
        "(-#h,+#1) (-#h,+#2) (-#h,+#3) (-#h,+#4) x(-#1,+#2,-#3)",
        "(-#h,-#1) (-#h,-#2) (-#h,-#3) (-#1,-#4) (-#4,-#2) (-#h,-#5)",
        "a(+#h) b(-#h,+#1) b(-#h,+#2) c(-#h,-#1) c(-#h,-#3) d(+#3,+#2)",
    ] {
        assert_minimal(&net(notation));
    }
}

#[test]
fn forty_identical_branches_do_not_explode() {
    let (outputs, inputs) = (branches(40, |n| format!("+#a{n},")), branches(40, |n| format!("-#c{n},")));
    let middle = branches(40, |n| format!("(-#a{n},+#b{n}) (-#b{n},+#c{n})"));
    assert_canonical(&net(&format!("({outputs}) {middle}")));
    assert_canonical(&net(&format!("({outputs}) {middle} ({inputs})")));
}

#[test]
fn a_hub_does_not_explode() {
    assert_canonical(&net(&branches(100, |n| format!("(-#hub,+#{n})"))));
    assert_canonical(&net(&branches(40, |n| format!("(-#hub,+#{n}) end{n}(-#{n})"))));
    assert_canonical(&net(&branches(20, |n| format!("(-#split,+#{n}) (-#{n},+#join)"))));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_order_of_the_nodes_changes_no_byte(net in tangled_net(9, 6, 3), seed: u64) {
        prop_assert_eq!(net_graph(&shuffled(&net, seed)), net_graph(&net));
    }
}
