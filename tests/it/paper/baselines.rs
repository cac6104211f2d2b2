use proptest::prelude::*;
use pspan::collection::Collection;
use pspan::generate::Class;
use pspan::mine::{Algorithm, Options, mine};
use pspan::net::Net;
use pspan::{Control, Error, MinSupport};

use super::{generated, mined, net, seeded, shape, shuffled, tangled_net};

const BASELINES: [Algorithm; 2] = [Algorithm::PSpan2, Algorithm::DSpan];

fn options(min_support: u64, max_size: Option<usize>) -> Options {
    let mut options = Options::new(MinSupport::nets(min_support));
    options.max_size = max_size;
    options
}

/// Expects the engine's result of both baselines, and returns each pattern's size and support.
fn agreed(nets: &[Net], mut options: Options) -> Vec<(usize, u64)> {
    let expected = mined(nets, &options);
    for algorithm in BASELINES {
        options.algorithm = algorithm;
        assert_eq!(mined(nets, &options), expected, "{algorithm}");
    }
    expected.iter().map(|pattern| (pattern.size(), pattern.support)).collect()
}

#[test]
fn one_net_graph_may_stand_for_two_subnets() {
    let (one_place, three_places) = (net("(-#1,-#2) (-#1,-#3) (-#1,-#4)"), net("(-#1,-#2) (-#2,-#3) (-#3,-#1)"));
    let nets = [one_place.clone(), three_places, one_place];
    assert_eq!(agreed(&nets, options(1, None)), [(2, 3), (1, 3), (3, 2), (3, 1)]);
    assert_eq!(agreed(&nets, options(3, None)), [(2, 3), (1, 3)]);
}

#[test]
fn a_frequent_path_inside_a_triangle_is_no_pattern() {
    let nets = [net("a(+p,+#1) b(-p,+q) c(-q,-#1)"), net("a(+p,+#1) b(-p,+q) c(-q,-#2)")];
    assert_eq!(agreed(&nets, options(2, None)), [(2, 2), (2, 2), (1, 2), (1, 2), (1, 2)]);
}

#[test]
fn a_transition_without_arcs_is_a_pattern_and_a_place_is_not() {
    let mut lonely = net("a() a()");
    lonely.add_place("p", "a", None);
    assert_eq!(agreed(&[lonely.clone(), lonely, net("a(-p)")], options(2, None)), [(1, 2)]);
}

#[test]
fn twin_places_are_not_permuted() {
    let twins: String = (0..30).map(|place| format!("-#{place},")).collect();
    assert_eq!(agreed(&[net(&format!("a({twins}+p) b(-p)"))], options(1, None)), [(2, 1), (1, 1), (1, 1)]);
}

#[test]
fn the_algorithms_agree_on_every_class() {
    for &class in Class::ALL {
        assert!(!agreed(&generated(shape(class, 4, 3, 1), 25, 4), options(2, None)).is_empty());
    }
}

#[test]
fn a_cancelled_baseline_stops() {
    let collection = Collection::from_nets(&[net("a(+p) b(-p)")]).unwrap();
    let control = Control::default();
    control.cancel();
    for algorithm in BASELINES {
        let mut options = options(1, None);
        options.algorithm = algorithm;
        assert!(matches!(mine(&collection, &options, &control), Err(Error::Cancelled)));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_algorithms_agree_on_tangled_nets(
        mut nets in prop::collection::vec(tangled_net(5, 5, 3), 1..5),
        min_support in 1..=3u64,
        max_size in prop::option::of(1..5usize),
        seed: u64,
    ) {
        // Nets that are drawn apart share little.
        nets.push(shuffled(&nets[0], seed));
        agreed(&nets, options(min_support, max_size));
    }
}
