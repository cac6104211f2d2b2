//! Collections whose best summary is known.

use pspan::Control;
use pspan::net::Net;

use super::{checked, sequence, with_uses};

/// The size and the uses of each fragment.
fn found(nets: &[Net]) -> Vec<(usize, u64)> {
    let (fragments, _) = checked(nets, &with_uses(), &Control::default());
    fragments.iter().map(|fragment| (fragment.size(), fragment.uses)).collect()
}

#[test]
fn copies_of_a_net_are_one_fragment() {
    assert_eq!(found(&["x", "y", "z"].map(|name| sequence(name, "a b a c d a b e"))), [(8, 3)]);
}

#[test]
fn one_net_shows_its_repeated_module() {
    assert_eq!(found(&[sequence("n", "s a b c d t a b c d u a b c d v")]), [(4, 3)]);
}

#[test]
fn what_saves_nothing_is_no_fragment() {
    assert_eq!(found(&[sequence("x", "a b c"), sequence("y", "a b d"), Net::new("empty")]), []);
    assert_eq!(found(&[]), []);
}

#[test]
fn the_commonest_pair_does_not_stand_in_the_way() {
    // `c d` is the commonest pair, but it straddles two modules.
    let nets = ["a b c d e f", "a b c d g h", "i j c d e f", "i j c d g h", "a b c", "i j c", "d e f", "d g h"];
    let nets: Vec<_> = nets.iter().map(|labels| sequence(labels, labels)).collect();
    assert_eq!(found(&nets), [(3, 3); 4]);
}

#[test]
fn modules_around_a_place_of_many_transitions_are_found() {
    let module = |at| format!("take(-pool,+#a{at}) work(-#a{at},+#b{at}) give(-#b{at},+pool) ");
    let mut net: Net = (0..100).map(module).collect::<String>().parse().unwrap();
    net.name = "pool".into();
    let saving = checked(&[net], &with_uses(), &Control::default()).1.saving;
    // Groups of five or six modules are best, and save 265.
    assert!(saving >= 255, "{saving}");
}

#[test]
fn subnets_that_look_alike_from_every_node_are_told_apart() {
    // A prism and a complete bipartite graph: six places, each with three transitions.
    let graph = |name: &str, edges: &str| {
        let edge = |ends: &str| format!("e(-#{},-#{}) ", &ends[..1], &ends[1..]);
        let mut net: Net = edges.split(' ').map(edge).collect::<String>().parse().unwrap();
        net.name = name.into();
        net
    };
    let copies = |name: &str, edges| (0..6).map(|copy| graph(&format!("{name}{copy}"), edges)).collect::<Vec<_>>();
    let nets = [copies("prism", "ab bc ca de ef fd ad be cf"), copies("bipartite", "ad ae af bd be bf cd ce cf")];
    assert_eq!(found(&nets.concat()), [(9, 6), (9, 6)]);
}
