//! The generator of process nets.

use std::collections::{BTreeSet, HashMap};

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::MinSupport;
use pspan::generate::ProcessGenerator;
use pspan::mine::Options;
use pspan::net::{ArcKind, Class, Net};

use super::mined;

fn process_nets(seed: u64, nets: u64) -> Vec<Net> {
    let generator = ProcessGenerator::new(seed);
    (0..nets).map(|index| generator.net(index)).collect()
}

/// Plays the token game from one token on the first place. No place may ever get a second token, every
/// transition must be able to fire, and the only marking that allows nothing is one token on the second place.
fn assert_runs_to_its_end(net: &Net) {
    let places = |transition: usize, kind| {
        let arcs = net.arcs.iter().filter(|arc| (arc.transition.index(), arc.kind) == (transition, kind));
        arcs.map(|arc| arc.place.0).collect::<BTreeSet<_>>()
    };
    let steps: Vec<_> =
        (0..net.transitions.len()).map(|t| [ArcKind::Input, ArcKind::Output].map(|kind| places(t, kind))).collect();
    let (mut seen, mut fired, mut open) = (BTreeSet::new(), BTreeSet::new(), vec![BTreeSet::from([0])]);
    while let Some(marking) = open.pop() {
        let enabled: Vec<_> = (0..steps.len()).filter(|&t| steps[t][0].is_subset(&marking)).collect();
        assert_eq!(enabled.is_empty(), marking == BTreeSet::from([1]), "{}", net.name);
        for transition in enabled {
            let [inputs, outputs] = &steps[transition];
            let rest = &marking - inputs;
            assert!(rest.is_disjoint(outputs), "{}", net.name);
            fired.insert(transition);
            open.extend(Some(&rest | outputs).filter(|next| seen.insert(next.clone())));
        }
    }
    assert_eq!(fired.len(), steps.len());
}

#[test]
fn process_nets_are_safe_workflow_nets_without_deadlocks() {
    for net in process_nets(3, 30) {
        assert!(Class::ConditionEvent.contains(&net) && net.places.iter().all(|place| place.label.is_empty()));
        assert_runs_to_its_end(&net);
    }
}

#[test]
fn a_process_net_depends_on_its_seed_and_index_alone() {
    assert_eq!(ProcessGenerator::new(1).net(7), process_nets(1, 8)[7]);
    assert_ne!(ProcessGenerator::new(1).net(7), ProcessGenerator::new(2).net(7));
}

#[test]
fn each_seed_has_a_library_of_its_own() {
    let common_activities = |seed| {
        let mut labels: Vec<_> =
            process_nets(seed, 100).into_iter().flat_map(|net| net.transitions).map(|t| t.label).collect();
        labels.sort_unstable();
        let common = labels.chunk_by(|a, b| a == b).filter(|uses| uses.len() >= 15 && !uses[0].is_empty());
        common.map(|uses| uses[0].clone()).collect::<BTreeSet<_>>()
    };
    let [one, other] = [1, 2].map(common_activities);
    assert!(one.len().min(other.len()) >= 8 && one.is_disjoint(&other));
}

#[test]
fn a_seed_gives_the_nets_that_it_gave_in_every_release() {
    let output = cargo_bin_cmd!("pspan").args("generate --model process --nets 50 --seed 1 -o -".split(' ')).unwrap();
    assert_eq!(
        output.stdout.iter().fold(0u64, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into())),
        6704810226005533858
    );
}

#[test]
fn a_few_blocks_are_in_many_nets_and_most_activities_in_few() {
    let nets = process_nets(1, 300);
    let mut uses = HashMap::<&str, usize>::new();
    nets.iter()
        .flat_map(|net| &net.transitions)
        .for_each(|transition| *uses.entry(&transition.label).or_default() += 1);
    let silent_share = uses[""] as f64 / uses.values().sum::<usize>() as f64;
    assert!((0.2..0.5).contains(&silent_share), "{silent_share}");
    assert!(uses.values().filter(|&&count| count <= 3).count() * 2 > uses.len());

    let labelled = |net: &Net| net.transitions.iter().filter(|transition| !transition.label.is_empty()).count();
    assert!(mined(&nets, &Options::new(MinSupport::nets(60))).iter().any(|pattern| labelled(&pattern.net) >= 4));
}
