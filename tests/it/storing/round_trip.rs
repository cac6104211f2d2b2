use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pspan::net::{ArcKind, PlaceId, TransitionId};

use super::*;

const KINDS: [ArcKind; 5] = [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor, ArcKind::Reset, ArcKind::Read];

/// Any net at all: empty, disconnected, with arcs in any order and ids in a run or not.
fn any_net() -> impl Strategy<Value = Net> {
    let label =
        || prop::sample::select(&["", "a", " raw\tlabel ", "caf\u{e9} \0", "longer than twenty-four bytes"][..]);
    let number = || prop::sample::select(&[1, 1, 1, 2, 70_000, u64::MAX][..]);
    let arcs = vec((0..6u32, 0..6u32, 0..KINDS.len(), number()), 0..24);
    let ids = Just((0..12).collect::<Vec<_>>()).prop_shuffle();
    (label(), vec(label(), 0..6), vec((label(), prop::option::of(number())), 0..6), arcs, prop::option::of(ids))
        .prop_map(|(name, transitions, places, arcs, ids)| {
            let id = |node: usize| format!("n{}", ids.as_ref().map_or(node, |ids| ids[node]));
            let mut net = Net::new(name);
            for (node, label) in transitions.iter().enumerate() {
                net.add_transition(id(node), *label);
            }
            for (node, (label, capacity)) in places.iter().enumerate() {
                net.add_place(id(6 + node), *label, *capacity);
            }
            for (transition, place, kind, weight) in arcs {
                if (transition as usize) < transitions.len() && (place as usize) < places.len() {
                    net.add_arc(TransitionId(transition), PlaceId(place), KINDS[kind], weight);
                }
            }
            net
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_net_survives_net_graph_and_shard(mut nets in vec(any_net(), 1..12), shard_size in 2..12usize) {
        let dir = Sandbox::new();
        store(&nets, &dir.path("r"), IfExists::Refuse, shard_size).unwrap();
        let in_memory = nets_of(&Collection::from_nets(&nets).unwrap()).unwrap();
        nets.iter_mut().for_each(Net::merge_parallel_arcs);
        prop_assert_eq!(&in_memory, &nets);
        prop_assert_eq!(&stored(&dir.path("r")), &nets);
    }
}

/// One transition with `places` places, each with a label and a weight of its own.
fn fan(places: u32, id: impl Fn(u32) -> u32) -> Net {
    let mut net = Net::new("fan");
    let hub = net.add_transition("t", "hub");
    for index in 0..places {
        let place = net.add_place(format!("p{}", id(index)), index.to_string(), None);
        net.add_arc(hub, place, ArcKind::Input, u64::from(index) + 1);
    }
    net
}

#[test]
fn words_are_as_narrow_as_the_nets_allow() {
    for (places, width) in [(255, 1), (256, 2), (257, 2), (65_535, 2), (65_536, 4)] {
        let (sandbox, nets) = (Sandbox::new(), [fan(places, |index| index), fan(2, |index| places - 1 - index)]);
        let dir = sandbox.path("r");
        store(&nets, &dir, IfExists::Refuse, 2).unwrap();
        assert_eq!(files(&dir).first_key_value().unwrap().1[12], width);
        assert!(stored(&dir) == nets, "{places} places");
    }
}

#[test]
fn a_net_that_breaks_the_model_is_refused_by_name() {
    type Breach = fn(&mut Net);
    let breaches: [(Breach, &str); 6] = [
        (|net| net.arcs[0].weight = 0, "an arc of transition \"t0\" has a weight of 0"),
        (|net| net.places[1].capacity = Some(0), "place \"p1\" has a capacity of 0"),
        (|net| net.arcs[0].place = PlaceId(2), "an arc leads to a node that the net does not have"),
        (|net| net.arcs[0].transition = TransitionId(1), "an arc leads to a node that the net does not have"),
        (|net| net.places[1].id = "p0".into(), "two nodes have the id \"p0\""),
        (|net| net.places[1].id = "t0".into(), "two nodes have the id \"t0\""),
    ];
    for (breach, cause) in breaches {
        let good: Net = "a(-p,+q)".parse().unwrap();
        let mut bad = good.clone();
        bad.name = "bad".into();
        breach(&mut bad);
        assert_eq!(Collection::from_nets(&[good, bad]).err().unwrap().to_string(), format!("net \"bad\": {cause}"));
    }
}

#[test]
fn a_stream_stops_at_its_first_error_on_any_pool() {
    let collection = Collection::from_nets(&nets(3000, 1)).unwrap();
    for threads in [1, 5] {
        let mut seen = 0;
        let prepare = |first, nets: Vec<Net>| match first {
            0..1000 => Ok(rayon::join(|| nets.len(), || ()).0),
            _ => Err(pspan::Error::Settings(first.to_string())),
        };
        let consume = |count| {
            seen += rayon::join(|| count, || ()).0;
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let error = pool.install(|| collection.stream(&Control::default(), prepare, consume)).unwrap_err();
        assert_eq!(error.to_string(), seen.to_string());
        assert!(seen >= 1000);
    }
}
