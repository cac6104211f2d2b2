//! The systems of the paper: net graphs, classes, the generator, planting and the baselines.

mod baselines;
mod classes;
mod commands;
mod generator;
mod gspan;
mod minimal_code;
mod notation;
mod planting;
mod process;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use pspan::Control;
use pspan::collection::Collection;
use pspan::generate::{Class, Generator, Shape};
use pspan::mine::{Options, mine};
use pspan::net::{ArcKind, Net, PlaceId, TransitionId};
use pspan::output::{Format, RunInfo, Writer};
use pspan::pattern::Pattern;
use rand_mt::Mt64;

fn net(notation: &str) -> Net {
    notation.parse().unwrap()
}

fn mined(nets: &[Net], options: &Options) -> Vec<Pattern> {
    mine(&Collection::from_nets(nets).unwrap(), options, &Control::default()).unwrap().to_vec().unwrap()
}

fn written(nets: &[Net], format: Format) -> String {
    let mut writer = Writer::new(Vec::new(), format, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

/// The lines of a net in the `netgraph` format, without its heading.
fn net_graph(net: &Net) -> Vec<String> {
    let text = written(std::slice::from_ref(net), Format::Netgraph);
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(String::from).collect()
}

fn shape(class: Class, transitions: u32, degree: u32, labels: u32) -> Shape {
    let mut shape = Shape::new(transitions, degree);
    (shape.class, shape.transition_labels, shape.place_labels) = (class, labels, labels);
    shape
}

fn generated(shape: Shape, nets: u64, seed: u64) -> Vec<Net> {
    let generator = Generator::new(shape, seed).unwrap();
    (0..nets).map(|index| generator.net(index)).collect()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2021), failure_persistence: None, ..Config::default() }
}

/// The same net, with its nodes in another order.
fn shuffled(net: &Net, seed: u64) -> Net {
    let mut twister = Mt64::new(seed);
    let mut permutation = |length: usize| {
        let mut order: Vec<_> = (0..length).collect();
        order.sort_by_cached_key(|_| twister.next_u64());
        order
    };
    let mut copy = Net::new(net.name.clone());
    let (mut places, mut transitions) =
        (vec![PlaceId(0); net.places.len()], vec![TransitionId(0); net.transitions.len()]);
    for index in permutation(places.len()) {
        let place = &net.places[index];
        places[index] = copy.add_place(place.id.clone(), place.label.clone(), place.capacity);
    }
    for index in permutation(transitions.len()) {
        transitions[index] =
            copy.add_transition(net.transitions[index].id.clone(), net.transitions[index].label.clone());
    }
    for arc in &net.arcs {
        copy.add_arc(transitions[arc.transition.index()], places[arc.place.index()], arc.kind, arc.weight);
    }
    copy
}

/// Small nets with everything that the generator avoids: repeated and empty labels, twin places,
/// self-loops, all kinds of arc, nodes without arcs, and several parts.
fn tangled_net(transitions: usize, places: u32, degree: usize) -> impl Strategy<Value = Net> {
    let label = || prop_oneof![4 => Just(""), 1 => Just("a")];
    let kind = prop_oneof![
        12 => Just(ArcKind::Input),
        8 => Just(ArcKind::Output),
        1 => prop::sample::select(vec![ArcKind::Inhibitor, ArcKind::Reset, ArcKind::Read]),
    ];
    let arcs = prop::collection::vec((0..places, kind, prop::bool::weighted(0.05)), 0..=degree);
    let places = prop::collection::vec((label(), prop::bool::weighted(0.05)), places as usize);
    (places, prop::collection::vec((label(), arcs), 1..=transitions)).prop_map(|(places, transitions)| {
        let mut net = Net::default();
        for (index, (label, bounded)) in places.into_iter().enumerate() {
            net.add_place(format!("p{index}"), label, bounded.then_some(2));
        }
        for (index, (label, arcs)) in transitions.into_iter().enumerate() {
            let transition = net.add_transition(format!("t{index}"), label);
            for (place, kind, heavy) in arcs {
                net.add_arc(transition, PlaceId(place), kind, 1 + u64::from(heavy));
            }
        }
        net.merge_parallel_arcs();
        net
    })
}
