//! `mine --since`.

use std::collections::BTreeMap;

use pspan::Control;
use pspan::collection::Collection;
use pspan::mine::{Options, Selection, mine};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use pspan::since::{self, EarlierList};
use serde_json::{Value, json};

use crate::engine::nets::for_seeds;
use crate::storing::jsonl;
use crate::storing::sandbox::Sandbox;

/// The lists of all frequent patterns say what each support is, whether its pattern is closed or not.
#[test]
fn the_changes_are_the_listed_patterns_whose_true_supports_differ() {
    for_seeds(24, |dice| {
        let old = dice.collection(6);
        let mut new = old.clone();
        new.push(dice.pick(&old));
        for _ in 0..2 {
            let at = dice.below(new.len());
            dice.mutate(&mut new[at]);
        }
        let control = Control::default();
        let mut all = Options::new("2".parse().unwrap());
        all.max_size = Some(4);
        all.labels = dice.labels();
        let mut options = all.clone();
        options.selection = dice.pick(&[Selection::All, Selection::Closed, Selection::Closed]);
        options.min_size = dice.pick(&[1, 1, 2]);
        let [old, new] = [old, new].map(|nets| Collection::from_nets(&nets).unwrap());
        let list = |nets, options: &Options| mine(nets, options, &control).unwrap().to_vec().unwrap();
        let [before, now] =
            [&old, &new].map(|nets| BTreeMap::from_iter(list(nets, &all).iter().map(|one| (one.id, one.support))));

        let listed = [list(&old, &options), list(&new, &options)];
        let supports = |id| (id, (before.get(&id).copied(), now.get(&id).copied()));
        let mut expected: BTreeMap<_, _> = listed.iter().flatten().map(|pattern| supports(pattern.id)).collect();
        expected.retain(|_, (before, now)| before != now);

        let file = tempfile::NamedTempFile::new().unwrap();
        let mut writer = Writer::new(file.as_file(), Format::Jsonl, RunInfo::default()).unwrap();
        writer.patterns(&listed[0]).unwrap();
        writer.finish().unwrap();
        options.occurrences = true;
        let (changes, _) = since::mine(EarlierList::read(&file, &control).unwrap(), &new, &options, &control).unwrap();
        assert_eq!(changes.len(), expected.len());
        for change in &changes {
            assert_eq!((change.before, change.now), expected[&change.pattern.id]);
            assert_eq!(Some(change.pattern.support), change.now.or(change.before));
            let holders = change.pattern.occurrences.as_ref().unwrap().len() as u64;
            assert!(change.now.map_or(holders < 2, |now| holders == now));
        }
        assert!(changes.is_sorted_by_key(|one| (!one.difference(), !one.pattern.size(), one.pattern.id)));
    });
}

/// `a` ceases to be closed and keeps its support. `a` with `b` gains a net, `x` goes, and `y` comes.
fn two_nights(flags: &str) -> Sandbox {
    let nets = |notations: &[&str]| -> Vec<Net> { notations.iter().map(|net| net.parse().unwrap()).collect() };
    let sandbox = Sandbox::with(&nets(&["a(+p) b(-p)", "a(+p) b(-p)", "a(+p)", "x(-p)", "x(-p)"]));
    sandbox.run(&format!("mine in.jsonl --min-support 2 --closed -o old.jsonl {flags}")).succeeds();
    sandbox.write("in.jsonl", jsonl(&nets(&[["a(+p) b(-p)"; 3], ["y(-p)"; 3]].concat())));
    sandbox
}

const SINCE: &str = "mine in.jsonl --min-support 2 --closed --since old.jsonl";

#[test]
fn each_format_has_both_supports() {
    let sandbox = two_nights("");
    let output = |flags: &str| sandbox.run(&format!("{SINCE} {flags}")).says("3 changed patterns").stdout;
    let figures = |line: &str| {
        let pattern: Value = serde_json::from_str(line).unwrap();
        json!([pattern["support"], pattern["supports"], pattern["size"]])
    };
    let expected = json!([[3, [null, 3], 1], [2, [2, null], 1], [3, [2, 3], 2]]);
    assert_eq!(Value::from_iter(output("--format jsonl").lines().map(figures)), expected);

    let table = output("--format csv --examples 1");
    let cells = table.lines().map(|row| row.split(',').skip(1).take(5).collect::<Vec<_>>().join(","));
    let rows = ["support,size,labels,support_before,support_now", "3,1,y,,3", "2,1,x,2,", "3,2,a | b,2,3"];
    assert_eq!(Vec::from_iter(cells), rows);

    let text = output("");
    for heading in ["1: support infrequent -> 3 of 6 nets (50%)", "2: support 2 -> infrequent,", "3: support 2 -> 3 of"]
    {
        assert!(text.contains(heading), "{text}");
    }
    assert!(output("--format pnml").contains(r#"support="2" size="1" support_before="2"/>"#));
    assert!(output("--format html").contains("3 changed patterns in 6 nets"));
    assert_eq!(output("--count"), "3\n");
}

#[test]
fn an_empty_file_is_an_empty_list_and_an_unchanged_list_gives_nothing() {
    let sandbox = two_nights("");
    for empty in ["", "\u{feff}\r\n"] {
        sandbox.write("old.jsonl", empty);
        assert_eq!(sandbox.run(&format!("{SINCE} --count")).succeeds().stdout, "2\n");
    }
    let saved = sandbox.run("mine in.jsonl --min-support 2 --closed --where --format jsonl").stdout;
    sandbox.write("old.jsonl", format!("\u{feff}{}", saved.replace('\n', "\r\n")));
    let table = sandbox.run(&format!("{SINCE} --format csv --stats run.json")).succeeds().stdout;
    assert_eq!(table, "\u{feff}id,support,size,labels,support_before,support_now,structure\n");
    assert_eq!(serde_json::from_slice::<Value>(&sandbox.read("run.json")).unwrap()["patterns"], 0);
}

#[test]
fn labels_are_rewritten_once_and_as_in_the_earlier_run() {
    let sandbox = two_nights("--relabel ^ new-");
    sandbox.run(SINCE).fails(2, "old.jsonl was found with the label options");
    let text = sandbox.run(&format!("{SINCE} --relabel ^ new- --where")).succeeds().stdout;
    assert_eq!(text.matches("\n    in ").count(), 6, "{text}");
}

#[test]
fn what_is_no_earlier_list_is_refused() {
    let sandbox = two_nights("");
    for flags in ["--maximal --since old.jsonl", "--top 3 --since old.jsonl", "--since old.jsonl -o old.jsonl"] {
        sandbox.run(&format!("mine in.jsonl --min-support 2 {flags}")).fails(2, "error");
    }
    sandbox.shell("mv old.jsonl sound.jsonl").succeeds();
    sandbox.run(SINCE).fails(1, "old.jsonl: No such file");
    for (make, complaint) in [
        ("cat in.jsonl", "old.jsonl:1: not a pattern"),
        ("$0 mine in.jsonl --min-support 2 --format csv", "old.jsonl:1: not a pattern"),
        (
            "$0 mine in.jsonl --min-support 2 --since sound.jsonl --format jsonl",
            "old.jsonl:1: this is a list of changes",
        ),
        ("head -c -9 sound.jsonl", "old.jsonl:3: not a pattern"),
        ("cat sound.jsonl sound.jsonl", "old.jsonl:4: the pattern"),
        (r#"sed '2s/"target":"/&no/' sound.jsonl"#, "old.jsonl:2: "),
    ] {
        sandbox.shell(&format!("{make} > old.jsonl")).succeeds();
        sandbox.run(SINCE).fails(1, complaint);
    }
}
