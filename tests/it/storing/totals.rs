use pspan::net::ArcKind;

use super::*;

fn edges(net: &Net) -> u64 {
    Collection::from_nets(std::slice::from_ref(net)).unwrap().totals(&Control::default()).unwrap().edges
}

#[test]
fn edges_are_the_pairs_of_transitions_that_share_a_place() {
    for transitions in [1, 9, 64, 65, 128, 129, 200] {
        let mut shape = Shape::new(transitions, 5);
        shape.fixed_transitions = true;
        let mut net = Generator::new(shape, 1).unwrap().net(0);
        net.add_transition("alone", "");
        let mut pairs = std::collections::HashSet::new();
        for one in &net.arcs {
            let later = net.arcs.iter().filter(|other| other.place == one.place && other.transition > one.transition);
            pairs.extend(later.map(|other| (one.transition, other.transition)));
        }
        assert_eq!(edges(&net), pairs.len() as u64);
        net.transitions.pop();
        assert_eq!(edges(&net), pairs.len() as u64);
    }
}

#[test]
fn the_edges_around_hubs_are_counted_without_being_listed() {
    let mut net = Net::new("hubs");
    let hubs = ["first", "second"].map(|id| net.add_place(id, "", None));
    for index in 0..100_000 {
        let transition = net.add_transition(format!("t{index}"), "");
        let own = net.add_place(format!("p{index}"), "", None);
        net.add_arc(transition, own, ArcKind::Output, 1);
        hubs[..1 + index % 2].iter().for_each(|&hub| net.add_arc(transition, hub, ArcKind::Input, 1));
    }
    assert_eq!(edges(&net), 100_000 * 99_999 / 2);
}

#[test]
fn one_collection_follows_another_with_the_reports_added_up() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.write("cut.pnml", "<pnml><net>");
    let mut options = ReadOptions::default();
    options.skip_invalid = true;
    let first = Collection::open(&[sandbox.path("")], &options, &Control::default()).unwrap();
    let skipped = first.report().skipped[0].to_string();
    let both = first.followed_by(Collection::from_nets(&nets(3, 2)).unwrap());
    assert_eq!(nets_of(&both).unwrap(), [nets(2, 1), nets(3, 2)].concat());
    assert_eq!((both.report().nets, both.report().files), (5, 1));
    assert_eq!(both.report().skipped[0].to_string(), skipped);
}
