use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::Control;
use pspan::collection::Collection;
use pspan::mine::{Options, Selection};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

use super::nets::{for_seeds, transition};
use super::workflows::{Ballast, near_copies};
use super::{at_least, jsonl, mine, parse};

#[test]
fn ids_and_the_order_of_nodes_and_nets_change_nothing() {
    for_seeds(40, |dice| {
        let nets = dice.collection(9);
        let mut options = at_least(2);
        options.labels = dice.labels();
        let shuffled: Vec<_> = nets.iter().rev().map(|net| dice.shuffled(net)).collect();
        assert_eq!(mine(&nets, &options), mine(&shuffled, &options));
    });
}

#[test]
fn a_pattern_is_the_same_in_every_collection() {
    for_seeds(30, |dice| {
        let nets = dice.collection(8);
        let all = mine(&nets, &at_least(1));
        for pattern in mine(&nets[..1], &at_least(1)) {
            assert_eq!(all.iter().find(|other| other.id == pattern.id).map(|other| &other.net), Some(&pattern.net));
        }
    });
}

#[test]
fn threads_shards_and_the_order_of_inputs_change_no_byte() {
    for_seeds(6, |dice| {
        let folder = tempfile::tempdir().unwrap();
        let mut nets: Vec<_> = (0..4).flat_map(|_| dice.collection(7)).collect();
        nets.iter_mut().enumerate().for_each(|(index, net)| net.name = format!("n{index}").into());
        fs::write(folder.path().join("a.jsonl"), jsonl(&nets[..7])).unwrap();
        fs::write(folder.path().join("b.jsonl"), jsonl(&nets[7..])).unwrap();
        let run = |words: &str| {
            cargo_bin_cmd!("pspan")
                .current_dir(&folder)
                .args(words.split(' '))
                .assert()
                .success()
                .get_output()
                .stdout
                .clone()
        };
        run("pack b.jsonl a.jsonl --shard-size 3 -o packed");
        let flags = "--min-support 2 --labels transitions --where --format jsonl";
        let expected = run(&format!("mine a.jsonl b.jsonl --threads 1 {flags}"));
        assert!(!expected.is_empty());
        assert_eq!(run(&format!("mine b.jsonl a.jsonl --threads 5 {flags}")), expected);
        assert_eq!(run(&format!("mine packed --threads 2 {flags}")), expected);
    });
}

#[test]
fn patterns_rendered_from_their_codes_have_the_bytes_of_their_nets() {
    let wide: String = (0..120).map(|step| format!("\"é(-#{step},+#{}) ", step + 1)).collect();
    let same = |nets: &[Net], options: &Options| {
        let collection = Collection::from_nets(nets).unwrap();
        let mined = pspan::mine::mine(&collection, options, &Control::default()).unwrap();
        let [mut direct, mut rebuilt] =
            [(); 2].map(|()| Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap());
        direct.mined(&mined).unwrap();
        rebuilt.patterns(&mined.to_vec().unwrap()).unwrap();
        assert_eq!(direct.finish().unwrap(), rebuilt.finish().unwrap());
    };
    same(&parse(&[&wide, "lonely()"]), &at_least(1));
    for_seeds(20, |dice| same(&dice.collection(7), &at_least(1)));
}

#[test]
fn idle_steps_that_make_a_net_too_large_for_each_table_of_contacts_change_no_other_pattern() {
    for_seeds(20, |dice| {
        let mut nets = if dice.below(2) == 0 { dice.collection(8) } else { near_copies(dice, 9, Ballast::None) };
        let mut options = at_least(2);
        options.selection = dice.pick(&[Selection::All, Selection::Closed]);
        let expected = mine(&nets, &options);
        for net in &mut nets {
            let size = dice.pick(&[64, 65, 256, 257]);
            (net.transitions.len()..size).for_each(|_| _ = transition(net, "idle"));
            *net = dice.shuffled(net);
        }
        let mut patterns = mine(&nets, &options);
        patterns.retain(|pattern| pattern.net.transitions[0].label != "idle");
        assert_eq!(patterns, expected);
    });
}
