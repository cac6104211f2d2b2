//! Asking for some patterns, or for some nets, gives what filtering gives.

use std::fs;

use pspan::Control;
use pspan::collection::{Collection, NetNames};
use pspan::input::ReadOptions;
use pspan::mine::{Algorithm, Options, Selection};
use pspan::net::Net;
use pspan::pattern::Pattern;
use pspan::reservoir::{PackOptions, pack};

use super::nets::{Dice, for_seeds};
use super::{at_least, counting_tuning, drifting, jsonl, mine, parse};
use crate::storing::sandbox::Sandbox;

/// A third of the labels are silent.
fn some_nets(dice: &mut Dice) -> Vec<Net> {
    let mut nets = drifting(dice, 6);
    let silent = dice.below(3);
    for transition in nets.iter_mut().flat_map(|net| &mut net.transitions) {
        if transition.label.bytes().map(usize::from).sum::<usize>() % 3 == silent {
            transition.label.clear();
        }
    }
    nets.iter_mut().enumerate().for_each(|(index, net)| net.name = format!("all/n{index}").into());
    nets
}

fn some_options(dice: &mut Dice) -> Options {
    let mut options = at_least(dice.pick(&[2, 2, 3]));
    options.labels = dice.labels();
    options.selection = dice.pick(&[Selection::All, Selection::Closed, Selection::Maximal]);
    options.max_size = dice.pick(&[None, None, Some(3)]);
    options.examples = dice.pick(&[None, Some(2)]);
    options
}

fn labels_of(net: &Net) -> impl Iterator<Item = &str> {
    let transitions = net.transitions.iter().map(|transition| transition.label.as_str());
    transitions.chain(net.places.iter().map(|place| place.label.as_str())).filter(|label| !label.is_empty())
}

/// Mines the nets at `positions` of a reservoir with a state, cold and then warm, and after a run on all nets.
fn assert_kept_counts_give(expected: &[Pattern], nets: &[Net], positions: &[u64], options: &Options, dice: &mut Dice) {
    let folder = tempfile::tempdir().unwrap();
    let [text, reservoir, state] = ["in.jsonl", "nets", "state"].map(|name| folder.path().join(name));
    fs::write(&text, jsonl(nets)).unwrap();
    let mut packing = PackOptions::default();
    packing.shard_size = 4;
    pack(&[text], &reservoir, &packing, &Control::default()).unwrap();
    let control = Control::default().with_tuning(counting_tuning(dice));
    let whole = Collection::open(&[reservoir], &ReadOptions::default(), &control).unwrap();
    let mut options = options.clone();
    options.state = Some(state);
    for follows_whole in [false, false, true] {
        if follows_whole {
            pspan::mine::count(&whole, &options, &control).unwrap();
        }
        let part = whole.only(positions);
        let mined = pspan::mine::mine(&part, &options, &control).unwrap();
        assert!(mined.to_vec().unwrap() == expected);
        assert!(mined.summary().notes.iter().all(|note| !note.contains("reservoirs")));
    }
}

#[test]
fn hiding_by_labels_gives_what_filtering_the_result_gives() {
    for_seeds(60, |dice| {
        let nets = some_nets(dice);
        let mut options = some_options(dice);
        let mut expected = mine(&nets, &options);
        let labels: Vec<_> = expected.iter().flat_map(|one| labels_of(&one.net)).map(String::from).collect();
        options.containing = (!labels.is_empty() && dice.below(3) > 0).then(|| dice.pick(&labels));
        options.min_labelled = dice.below(3);
        options.top = dice.pick(&[None, Some(1), Some(4)]);
        expected.retain(|Pattern { net, .. }| {
            net.transitions.iter().filter(|transition| !transition.label.is_empty()).count() >= options.min_labelled
                && options.containing.as_ref().is_none_or(|sought| labels_of(net).any(|label| label == sought))
        });
        expected.truncate(options.top.map_or(usize::MAX, |top| top as usize));
        let shown = mine(&nets, &options);
        assert!(shown == expected, "{options:?}");
        assert_kept_counts_give(&shown, &nets, &Vec::from_iter(0..nets.len() as u64), &options, dice);
        if options.max_size.is_some() {
            options.algorithm = Algorithm::PSpan2;
            assert!(mine(&nets, &options) == shown);
        }
    });
}

#[test]
fn chosen_nets_give_what_they_give_alone() {
    for_seeds(25, |dice| {
        let nets = some_nets(dice);
        let mut options = some_options(dice);
        options.top = dice.pick(&[None, Some(4)]);
        let chosen: Vec<_> = nets.iter().filter(|net| net.name.ends_with('1') || dice.below(2) == 0).cloned().collect();
        let mut names = NetNames::default();
        names.add_glob("a*1").unwrap();
        chosen.iter().filter(|net| !net.name.ends_with('1')).for_each(|net| names.add_name(&net.name["all/".len()..]));
        let (positions, warning) = names.find(&Collection::from_nets(&nets).unwrap(), &Control::default()).unwrap();
        assert_eq!((positions.len(), warning), (chosen.len(), None));
        assert_kept_counts_give(&mine(&chosen, &options), &nets, &positions, &options, dice);
    });
}

fn sandbox() -> Sandbox {
    let mut nets = parse(&["Pay(+x) Ship(-x)", "Pay(+x)", "Ship(-x)", "Pay(+x) Bill(-x)"]);
    nets[2].name = "n1".into();
    let sandbox = Sandbox::new();
    sandbox.write("in.jsonl", jsonl(&nets));
    sandbox
}

#[test]
fn the_table_of_one_command_chooses_the_nets_of_the_next() {
    let sandbox = sandbox();
    sandbox.run("mine in.jsonl --min-support 2 --containing Ship --where -o hits.csv").succeeds();
    let run = sandbox.run("mine in.jsonl --nets-from hits.csv --min-support 100% --count").succeeds();
    assert!(run.stdout == "1\n" && run.stderr.starts_with("2 of 4 nets"), "{}", run.stderr);
    fs::write(sandbox.path("list.txt"), "\u{feff}n0\r\n\r\nn3\r\ngone, for good\r\n").unwrap();
    let run = sandbox.run("convert in.jsonl --nets-from list.txt").succeeds();
    assert!(run.stdout.lines().count() == 2 && run.stderr.contains(r#"no net matches "gone, for good""#));
}

#[test]
fn a_miss_names_what_there_is() {
    let sandbox = sandbox();
    let said = sandbox.run("mine in.jsonl --min-support 1 --containing ship").succeeds().stderr;
    assert!(said.contains(r#"no net has the label "ship"; the closest: "Ship""#), "{said}");
    sandbox.run("info in.jsonl --nets m*").fails(1, r#"no net matches "m*"; nets have names such as "n0""#);
    sandbox.write("empty.csv", "id,net\n");
    sandbox.run("info in.jsonl --nets-from empty.csv").fails(1, "empty.csv: it names no net");
    sandbox.run("pack in.jsonl -o packed --nets n0").fails(2, "--nets");
}

#[test]
fn a_silent_head_gets_a_hint_if_the_nets_have_labels() {
    let mut nets = parse(&["t(+x) t(-x) a(-y)", "t(+x) t(-x) b(-y)"]);
    nets.iter_mut().flat_map(|net| &mut net.transitions[..2]).for_each(|transition| transition.label.clear());
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("in.jsonl"), jsonl(&nets)).unwrap();
    let hints = |flags| sandbox.run(&format!("mine in.jsonl {flags}")).succeeds().stderr.contains("--min-labelled");
    assert!(hints("--min-support 2"));
    assert!(!hints("--min-support 2 --labels none") && !hints("--min-support 1 --min-labelled 1"));
}
