use std::collections::BTreeSet;

use pspan::generate::{Class, Generator, Shape};
use pspan::net::{ArcKind, Net};
use pspan::{Control, Error};

use super::{generated, shape};

fn degrees(net: &Net) -> impl Iterator<Item = usize> {
    net.arcs.chunk_by(|a, b| a.transition == b.transition).map(<[_]>::len)
}

/// Whether each transition but the first uses a place of an earlier one.
fn is_connected_in_order(net: &Net) -> bool {
    let mut seen = BTreeSet::new();
    net.arcs.chunk_by(|a, b| a.transition == b.transition).all(|arcs| {
        let joined = seen.is_empty() || arcs.iter().any(|arc| seen.contains(&arc.place));
        seen.extend(arcs.iter().map(|arc| arc.place));
        joined
    }) && seen.len() == net.places.len()
}

#[test]
fn nets_are_connected_free_of_self_loops_and_in_their_class() {
    for &class in Class::ALL {
        for (degree, fixed_degree) in [(2, false), (2, true), (3, false), (8, false)] {
            let mut shape = shape(class, 12, degree, 3);
            (shape.fixed_transitions, shape.fixed_degree) = (true, fixed_degree);
            for net in generated(shape, 100, 1) {
                assert!(class.contains(&net) && is_connected_in_order(&net), "{class}: {net:?}");
                assert!(net.arcs.is_sorted_by(|a, b| (a.transition, a.place) < (b.transition, b.place)));
                assert_eq!(degrees(&net).count(), 12);
                assert!(
                    degrees(&net).all(|count| count == degree as usize || !fixed_degree && count < degree as usize)
                );
            }
        }
    }
}

#[test]
fn sizes_and_labels_cover_their_ranges() {
    let nets = generated(Shape::new(6, 8), 300, 2);
    let sizes: BTreeSet<_> = nets.iter().map(|net| net.transitions.len()).collect();
    assert_eq!(sizes, (1..=6).collect());
    assert_eq!(nets.iter().flat_map(degrees).collect::<BTreeSet<_>>(), (1..=8).collect());
    let labels: BTreeSet<_> = nets.iter().flat_map(|net| &net.places).map(|place| place.label.to_string()).collect();
    assert_eq!(labels, (0..26).map(|number| format!("c{number}")).collect());
}

#[test]
fn each_class_uses_what_it_allows() {
    let some = |class, test: fn(&Net) -> bool| generated(shape(class, 6, 4, 2), 20, 3).iter().any(test);
    for class in [Class::PlaceTransition, Class::WeightedSGraph, Class::WeightedTGraph] {
        assert!(some(class, |net| net.arcs.iter().any(|arc| arc.weight > 1)));
    }
    assert!(some(Class::PlaceTransition, |net| net.places.iter().any(|place| place.capacity.is_some())));
    assert!(some(Class::Inhibitor, |net| net.arcs.iter().any(|arc| arc.kind == ArcKind::Inhibitor)));
    assert!(some(Class::TGraph, |net| !Class::Occurrence.contains(net)));
    assert!(some(Class::FreeChoice, |net| !Class::TGraph.contains(net) && !Class::SGraph.contains(net)));
    assert!(some(Class::ConditionEvent, |net| !Class::FreeChoice.contains(net)));
}

#[test]
fn seeds_that_are_neighbours_share_no_net() {
    let mut shape = Shape::new(5, 4);
    shape.fixed_transitions = true;
    let (first, second) = (generated(shape.clone(), 50, 1), generated(shape, 50, 2));
    assert!(first.iter().all(|net| second.iter().all(|other| net.places != other.places)));
}

#[test]
fn a_cancelled_stream_stops() {
    let control = Control::default();
    let generator = Generator::new(Shape::new(3, 3), 1).unwrap();
    let outcome = generator.stream(u64::MAX, &control, Ok, |_| {
        control.cancel();
        Ok(())
    });
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
