use std::collections::BTreeSet;

use pspan::generate::{Class, Planting, Shape};
use pspan::mine::Options;
use pspan::net::Net;
use pspan::{Control, MinSupport};

use super::{generated, mined, net, shape};

fn plant(nets: &mut [Net], patterns: u32, shape: &Shape, support: u64, seed: u64) -> Planting {
    let support = MinSupport::nets(support);
    let planting = Planting::new(patterns, shape, support, nets.len() as u64, seed, &Control::default()).unwrap();
    nets.iter_mut().zip(0..).for_each(|(net, index)| planting.apply(index, net));
    planting
}

fn assert_recovered(mut nets: Vec<Net>, patterns: u32, shape: &Shape, seed: u64) {
    let support = nets.len() as u64 / 2;
    let planting = plant(&mut nets, patterns, shape, support, seed);
    let mut options = Options::new(MinSupport::nets(support));
    options.max_size = Some(shape.transitions as usize);
    let found = mined(&nets, &options);
    assert_eq!(planting.truth().len(), patterns as usize);
    for planted in planting.truth() {
        let pattern = found.iter().find(|pattern| pattern.id == planted.id).expect("a planted net is lost");
        assert!(pattern.support >= planted.support && pattern.net == planted.net, "seed {seed}: {planted:?}");
    }
}

#[test]
fn planted_nets_are_recovered_from_the_papers_small_hosts() {
    for seed in 0..25 {
        assert_recovered(generated(Shape::new(6, 8), 20, seed), 10, &Shape::new(5, 8), seed);
    }
}

#[test]
fn planted_nets_are_recovered_from_hosts_of_every_class() {
    for &class in Class::ALL {
        for seed in 0..4 {
            let hosts = generated(shape(class, 8, 4, 3), 12, seed);
            assert_recovered(hosts.clone(), 5, &Shape::new(4, 4), seed);
            assert_recovered(hosts, 5, &shape(class, 4, 4, 3), seed);
        }
    }
}

#[test]
fn hosts_with_few_places_or_none_still_get_whole_copies() {
    let hosts = ["", "a()", "a(-p/1,+p)", "a(-p) b(--p)"].map(net);
    for seed in 0..10 {
        assert_recovered(hosts.to_vec(), 6, &Shape::new(3, 3), seed);
    }
}

#[test]
fn the_truth_counts_the_copies_and_every_count_above_the_support_is_drawn() {
    let mut counts = BTreeSet::new();
    for seed in 0..60 {
        let mut nets = vec![net("a(-p)"); 9];
        let copies = plant(&mut nets, 1, &Shape::new(3, 3), 4, seed).truth()[0].support;
        assert_eq!(nets.iter().filter(|net| net.transitions.len() > 1).count() as u64, copies);
        counts.insert(copies);
    }
    assert_eq!(counts, (5..=9).collect());
}

#[test]
fn a_copy_is_joined_to_its_host_under_new_ids() {
    let mut host = Net::default();
    let transition = host.add_transition("p1", "host");
    let place = host.add_place("t1", "own", None);
    host.add_arc(transition, place, pspan::net::ArcKind::Input, 1);
    let mut nets = [host.clone(), host];
    plant(&mut nets, 3, &Shape::new(3, 3), 1, 1);
    for net in nets {
        assert!(net.arcs.iter().filter(|arc| arc.place == place).count() > 1);
        let ids: BTreeSet<_> = net.places.iter().map(|p| &p.id).chain(net.transitions.iter().map(|t| &t.id)).collect();
        assert_eq!(ids.len(), net.places.len() + net.transitions.len());
    }
}
