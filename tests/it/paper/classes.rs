use proptest::prelude::*;
use pspan::MinSupport;
use pspan::generate::Class;
use pspan::mine::Options;
use pspan::net::{ArcKind, PlaceId, TransitionId};

use super::{generated, mined, net, seeded, shape};

#[test]
fn a_net_is_in_exactly_the_classes_whose_rules_it_keeps() {
    for (notation, expected) in [
        (
            "a(-p,+q) b(-q,+r)",
            "ce pt s-graph t-graph weighted-s-graph weighted-t-graph free-choice occurrence inhibitor",
        ),
        ("a(-p,+q) b(-q,+p)", "ce pt s-graph t-graph weighted-s-graph weighted-t-graph free-choice inhibitor"),
        ("a(-p,+p)", "pt s-graph t-graph weighted-s-graph weighted-t-graph free-choice inhibitor"),
        ("a(-p,+q) b(-p,+r)", "ce pt s-graph weighted-s-graph free-choice inhibitor"),
        ("a(+p,+q) b(-p,-q)", "ce pt t-graph weighted-t-graph free-choice occurrence inhibitor"),
        ("a(+p/2)", "pt t-graph weighted-t-graph free-choice occurrence inhibitor"),
        ("a(-p,-q) b(-p,-q)", "ce pt inhibitor"),
        ("a(-2*p,+q)", "pt weighted-s-graph weighted-t-graph inhibitor"),
        ("a(--p,+q)", "inhibitor"),
        ("a(!p)", ""),
        ("a(?p)", ""),
    ] {
        let net = net(notation);
        assert_eq!(Class::of(&net).map(Class::name).collect::<Vec<_>>().join(" "), expected, "{notation}");
        assert!(Class::ALL.iter().copied().filter(|class| class.contains(&net)).eq(Class::of(&net)));
    }
}

#[test]
fn parallel_arcs_count_as_one_weighted_arc() {
    let mut net = net("a(-p,+q)");
    net.add_arc(TransitionId(0), PlaceId(0), ArcKind::Input, 1);
    assert!(Class::WeightedSGraph.contains(&net) && !Class::SGraph.contains(&net));
}

#[test]
fn classes_are_read_by_the_names_they_print() {
    for &class in Class::ALL {
        assert_eq!(class.to_string().parse::<Class>().unwrap(), class);
    }
    assert!("workflow".parse::<Class>().unwrap_err().to_string().contains("free-choice"));
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn patterns_mined_from_a_class_are_in_that_class(seed: u64, degree in 2..6u32) {
        for &class in Class::ALL {
            let patterns = mined(&generated(shape(class, 6, degree, 2), 8, seed), &Options::new(MinSupport::nets(1)));
            prop_assert!(patterns.iter().any(|pattern| pattern.size() > 1));
            prop_assert!(patterns.iter().all(|pattern| class.contains(&pattern.net)), "{class}");
        }
    }
}
