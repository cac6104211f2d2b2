//! Summaries of blocks, against the definition.

use std::cell::Cell;
use std::collections::BTreeSet;

use pspan::Control;
use pspan::generate::ProcessGenerator;
use pspan::net::{Arc, ArcKind, Net, PlaceId, TransitionId};
use pspan::summarize::{Fragment, SummarizeOptions};

use super::{checked, sequence, with_uses};
use crate::engine::nets::{Dice, for_seeds, place, transition};

/// The definition, word for word.
pub fn is_block(net: &Net, members: &[usize]) -> bool {
    let members = BTreeSet::from_iter(members.iter().copied());
    let places = net.arcs.iter().filter(|arc| members.contains(&arc.transition.index())).map(|arc| arc.place);
    let ways = |place| {
        let at_place = net.arcs.iter().filter(|arc| arc.place == place);
        let (into, out_of): (Vec<_>, Vec<_>) = at_place.partition(|arc| arc.kind == ArcKind::Output);
        let [into, out_of] =
            [into, out_of].map(|arcs| BTreeSet::from_iter(arcs.iter().map(|a: &&Arc| a.transition.index())));
        let is_entry = into.is_disjoint(&members) || out_of.is_subset(&members);
        let is_exit = out_of.is_disjoint(&members) || into.is_subset(&members);
        (into.is_empty() || out_of.is_empty() || !(&into | &out_of).is_subset(&members)).then_some((is_entry, is_exit))
    };
    let boundary: Vec<_> = BTreeSet::from_iter(places).into_iter().filter_map(ways).collect();
    matches!(boundary[..], [(true, _), (_, true)] | [(_, true), (true, _)])
}

fn only_blocks() -> SummarizeOptions {
    let mut options = with_uses();
    options.blocks = true;
    options
}

/// The sorted labels and the uses of each fragment.
fn found(nets: &[Net]) -> Vec<(String, u64)> {
    let labels = |fragment: &Fragment| {
        let mut labels = Vec::from_iter(fragment.net.transitions.iter().map(|transition| transition.label.as_str()));
        labels.sort_unstable();
        labels.join(" ")
    };
    checked(nets, &only_blocks(), &Control::default()).0.iter().map(|found| (labels(found), found.uses)).collect()
}

fn copy(net: &Net, number: usize) -> Net {
    let mut copy = net.clone();
    copy.name = format!("n{number}").into();
    copy
}

/// Three nets, in which each `%` is the net's number.
fn three(notation: &str) -> Vec<Net> {
    let net = |number: usize| copy(&notation.replace('%', &number.to_string()).parse().unwrap(), number);
    (0..3).map(net).collect()
}

/// Damaged process nets, which have many sets that are nearly blocks, or else nets of any kind.
fn some_nets(dice: &mut Dice) -> Vec<Net> {
    if dice.below(2) == 0 {
        return dice.collection(12);
    }
    let mut base = ProcessGenerator::new(1).net(dice.below(1000) as u64);
    (0..dice.below(4)).for_each(|_| dice.mutate(&mut base));
    let variant = |index| {
        let mut net = copy(&base, index);
        (0..dice.below(4)).for_each(|_| dice.mutate(&mut net));
        dice.shuffled(&net)
    };
    (0..3).map(variant).collect()
}

#[test]
fn every_use_is_a_block_and_a_plain_summary_counts_those_that_are() {
    let (blocks, others) = (Cell::new(0), Cell::new(0));
    for_seeds(24, |dice| {
        let (nets, mut options) = (some_nets(dice), only_blocks());
        (options.labels, options.min_size) = (dice.labels(), dice.pick(&[0, 0, 3]));
        // `checked` compares `block_uses` with the definition.
        for fragment in checked(&nets, &options, &Control::default()).0 {
            assert_eq!(fragment.block_uses, Some(fragment.uses));
            blocks.set(blocks.get() + fragment.uses);
        }
        options.blocks = false;
        for fragment in checked(&nets, &options, &Control::default()).0 {
            others.set(others.get() + fragment.uses - fragment.block_uses.unwrap());
        }
    });
    assert!(blocks.get() >= 80 && others.get() >= 40, "{blocks:?} {others:?}");
}

#[test]
fn a_block_of_any_structure_is_found_whole_in_surroundings_that_differ() {
    for_seeds(40, |dice| {
        // Each transition lies on a path between the first two places.
        let mut block: Net = "first(-#in,+#a) last(-#b,+#out) between(-#a,+#b)".parse().unwrap();
        let mut inner = vec![PlaceId(1), PlaceId(2)];
        for step in 0..2 + dice.below(8) {
            let (work, from, to) = (transition(&mut block, &format!("w{step}")), dice.pick(&inner), dice.pick(&inner));
            block.add_arc(work, from, ArcKind::Input, 1);
            block.add_arc(work, to, ArcKind::Output, 1);
            if dice.below(2) == 0 {
                inner.push(place(&mut block, "", None));
                block.add_arc(work, inner[inner.len() - 1], ArcKind::Output, 1);
                block.add_arc(TransitionId(dice.below(3 + step) as u32), inner[inner.len() - 1], ArcKind::Input, 1);
            }
        }
        let surrounded = |index| {
            let mut net = copy(&block, index);
            let outer = [PlaceId(0), PlaceId(3), place(&mut net, "", None), place(&mut net, "", None)];
            for step in 0..5 {
                let work = transition(&mut net, &format!("s{index}{step}"));
                net.add_arc(work, outer[step % 4], ArcKind::Input, 1);
                net.add_arc(work, dice.pick(&outer), ArcKind::Output, 1);
                let end = place(&mut net, "", None);
                net.add_arc(work, end, ArcKind::Output, 1);
            }
            dice.shuffled(&net)
        };
        let nets: Vec<_> = (0..3).map(surrounded).collect();
        let (fragments, _) = checked(&nets, &only_blocks(), &Control::default());
        assert_eq!(Vec::from_iter(fragments.iter().map(|one| (one.size(), one.uses))), [(block.transitions.len(), 3)]);
    });
}

#[test]
fn a_run_of_a_sequence_is_a_block() {
    assert_eq!(found(&[sequence("n", "s a b c t a b c u a b c v")]), [("a b c".into(), 3)]);
}

#[test]
fn some_branches_of_a_choice_are_a_block() {
    let nets = three("s%(-#0,+#1) a(-#1,+#2) x%(-#1,+#2) b(-#1,+#3) c(-#3,+#2) e%(-#2,+#4)");
    assert_eq!(found(&nets), [("a b c".into(), 3)]);
}

#[test]
fn half_of_a_parallel_section_is_none_but_what_lies_in_its_branch_is() {
    let nets = three("split(-#0,+#1,+#2) a(-#1,+#3) b(-#3,+#4) x%(-#2,+#5) join(-#4,-#5,+#6)");
    assert_eq!(checked(&nets, &with_uses(), &Control::default()).0[0].size(), 4);
    assert_eq!(found(&nets), [("a b".into(), 3)]);
}

#[test]
fn two_places_are_not_enough_if_both_lead_in_and_out() {
    let nets = three("s%(-#0,+#1,+#2) forth(-#1,+#2) back(-#2,+#1) e%(-#1,-#2,+#3)");
    assert_eq!(found(&nets), []);
    let nets = three("s%(-#0,+#1) forth(-#1,+#2) back(-#2,+#1) e%(-#2,+#3)");
    assert_eq!(found(&nets), [("back forth".into(), 3)]);
}

#[test]
fn the_way_to_a_dead_end_holds_blocks() {
    let nets = three("stop%(-#4) c(-#3,+#4) b(-#2,+#3) a(-#1,+#2) s%(-#0,+#1)");
    assert_eq!(found(&nets), [("a b c".into(), 3)]);
}

#[test]
fn a_net_without_start_or_end_has_blocks_too() {
    let nets = three("x%(-#4,+#0) split(-#0,+#1,+#2) a(-#1,+#3) join(-#2,-#3,+#5) y%(-#5,+#4)");
    assert_eq!(found(&nets), [("a join split".into(), 3)]);
}
