//! What the command says of the nets that hold a pattern: `--examples`, `--occurrences`, and a search that stops.

use pspan::net::Net;
use serde_json::{Value, json};

use crate::storing::jsonl;
use crate::storing::sandbox::Sandbox;

/// So many equal transitions on one place.
fn star(name: &str, branches: usize) -> Net {
    let mut net: Net = "take(-hub) ".repeat(branches).parse().unwrap();
    net.name = name.into();
    net
}

fn searching(wanted: &[Net], nets: &[Net]) -> Sandbox {
    let sandbox = Sandbox::with(nets);
    sandbox.write("wanted.jsonl", jsonl(wanted));
    sandbox
}

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of each entry of `nets`.
fn of_nets(pattern: &Value, field: &str) -> Value {
    pattern["nets"].as_array().unwrap().iter().map(|net| net[field].clone()).collect()
}

#[test]
fn examples_are_the_first_entries_of_where_and_supports_count_all() {
    let sandbox = searching(&[star("pair", 2)], &[star("d", 3), star("b", 1), star("c", 2), star("a", 3)]);
    for command in ["mine in.jsonl --min-support 1", "search wanted.jsonl in.jsonl"] {
        let listed = |flags| sandbox.run(&format!("{command} {flags}")).succeeds().stdout;
        let mut all = objects(&listed("--format jsonl --where"));
        all.iter_mut().for_each(|pattern| pattern["nets"].as_array_mut().unwrap().truncate(2));
        assert_eq!(objects(&listed("--format jsonl --examples 2")), all);
        assert!(listed("--examples 2").contains("and in 1 more net\n"));
        sandbox.run(&format!("{command} --examples 0")).fails(2, "--examples");
    }
}

#[test]
fn occurrences_are_counted_as_sets_of_transitions() {
    let sandbox = searching(&[star("pair", 2)], &[star("b", 2), star("c", 1), star("a", 5)]);
    let search = |flags| sandbox.run(&format!("search wanted.jsonl in.jsonl --occurrences {flags}")).succeeds().stdout;
    let found = objects(&search("--format jsonl")).remove(0);
    assert_eq!((of_nets(&found, "name"), of_nets(&found, "occurrences")), (json!(["a", "b"]), json!([10, 1])));
    assert_eq!(of_nets(&found, "more"), json!([null, null]));
    assert!(search("--format text").contains("in a (10 times): "));
    let table = search("--format csv --examples 1");
    let cells: Vec<_> = table.lines().map(|row| row.rsplit(',').nth(1).unwrap()).collect();
    assert_eq!(cells, ["occurrences", "10"]);
}

#[test]
fn counting_stops_at_a_million() {
    let sandbox = searching(&[star("six", 6)], &[star("a", 40)]);
    let found = objects(&sandbox.run("search wanted.jsonl in.jsonl --occurrences --format jsonl").succeeds().stdout);
    assert_eq!((of_nets(&found[0], "occurrences"), of_nets(&found[0], "more")), (json!([1_000_000]), json!([true])));
}

#[test]
fn a_search_that_stops_writes_the_finished_patterns_and_says_how_many_are_left_out() {
    // Each net holds a million occurrences of the large pattern, and more.
    let nets: Vec<_> = (0..400).map(|number| star(&format!("n{number}"), 40)).collect();
    let sandbox = searching(&[star("large", 20), star("absent", 41)], &nets);
    let search = "search wanted.jsonl in.jsonl --occurrences --threads 1 --time-limit 5 --stats run.json -o found.txt";
    sandbox.run(search).fails(3, "left out 1 of 2 patterns");
    let found = String::from_utf8(sandbox.read("found.txt")).unwrap();
    assert!(found.contains("(absent): support 0") && found.contains("partial") && !found.contains("large"), "{found}");
    let record: Value = serde_json::from_slice(&sandbox.read("run.json")).unwrap();
    assert_eq!(
        ["status", "stopped_by", "patterns"].map(|field| &record[field]),
        [&json!(3), &json!("time"), &json!(1)]
    );
}

#[test]
fn an_occurrence_does_not_depend_on_which_other_patterns_are_listed() {
    let nets: Vec<_> = (0..40).map(|number| workflow(number, 0)).collect();
    let sandbox = Sandbox::with(&nets);
    let mine =
        |flags| objects(&sandbox.run(&format!("mine in.jsonl --where --format jsonl {flags}")).succeeds().stdout);
    let all = mine("--min-support 2");
    let few = mine("--min-support 4 --closed --min-size 3");
    assert!(few.len() > 3 && few.len() < all.len() && few.iter().all(|pattern| all.contains(pattern)));

    // Nets of over 128 transitions are matched pattern by pattern, and those of over 255 need wider positions.
    let ballasted: Vec<_> = (0..40).map(|number| workflow(number, 300)).collect();
    sandbox.write("in.jsonl", jsonl(&ballasted));
    let mut beside_ballast = mine("--min-support 2");
    beside_ballast.retain(|pattern| pattern["transitions"][0]["label"] != "ballast");
    assert!(beside_ballast == all);
}

/// A ring of steps with chords and few labels, so that most patterns occur several times. `ballast` comes first.
fn workflow(number: usize, ballast: usize) -> Net {
    let step = |at: usize| {
        let label = ["a", "b"][(number >> (at % 5)) % 2];
        format!("{label}(-#{},+#{}) ", at % 5, (at + 1 + at / 5 * (number % 3)) % 5)
    };
    let text = (0..ballast).map(|at| format!("ballast(-#own{at}) ")).chain((0..7).map(step)).collect::<String>();
    let mut net: Net = text.parse().unwrap();
    net.name = format!("n{}", number * 7 % 40).into();
    net.transitions.iter_mut().rev().zip(0..).for_each(|(transition, at)| transition.id = format!("s{at}").into());
    net
}

#[test]
fn a_long_list_is_written_whole_and_in_order_of_name() {
    let awkward = ["=sum", "a,b", "say \"hi\"", "tab\there", "é"];
    let name = |number: usize| format!("{}{}", awkward.get(number % 500).unwrap_or(&"n"), number);
    let nets: Vec<_> = (0..2500).map(|number| star(&name(number), 1)).collect();
    let mut names: Vec<_> = (0..2500).map(name).collect();
    names.sort();
    let sandbox = Sandbox::with(&nets);
    let mine = |flags| sandbox.run(&format!("mine in.jsonl --min-support 2 {flags}")).succeeds().stdout;

    let [pattern] = &objects(&mine("--where --format jsonl"))[..] else { panic!("one pattern is frequent") };
    assert_eq!(of_nets(pattern, "name"), json!(names));
    let shown: Vec<_> = names.iter().map(|name| name.replace('\t', "\\u{9}")).collect();
    let table = mine("--where --format csv");
    let cells = csv::Reader::from_reader(table.as_bytes()).into_records().map(|row| row.unwrap()[4].to_owned());
    assert!(cells.eq(shown.iter().map(|name| name.replace('=', "'="))));
    let text = mine("--examples 2400");
    let listed = text.lines().filter_map(|line| line.strip_prefix("    in ")?.rsplit_once(": "));
    assert!(listed.map(|(name, _)| name).eq(&shown[..2400]));
    assert_eq!([text.matches("Pattern 1").count(), text.matches("and in 100 more nets").count()], [1, 1]);
}

#[test]
fn ids_are_written_alike_whether_or_not_all_of_their_shard_are_plain() {
    let named = |name: &str, id: &str| {
        let mut net = star(name, 1);
        net.transitions[0].id = id.into();
        net
    };
    let ids = [
        ("t-1.a:_", "t-1.a:_"),
        ("sixteen_bytes_id", "sixteen_bytes_id"),
        ("seventeen_bytes_x", "seventeen_bytes_x"),
        ("-1x", "'-1x"),
        ("a,b", "\"a,b\""),
        ("a\"b", "\"a\"\"b\""),
        ("größe", "größe"),
    ];
    for (id, cell) in ids {
        let sandbox = Sandbox::with(&[named("a", "t0"), named("b", id)]);
        let mine =
            |format| sandbox.run(&format!("mine in.jsonl --min-support 2 --where --format {format}")).succeeds().stdout;
        assert_eq!(of_nets(&objects(&mine("jsonl"))[0], "transitions"), json!([["t0"], [id]]));
        let table = mine("csv");
        assert!(table.contains(",a,t0,") && table.contains(&format!(",b,{cell},")), "{table}");
    }
}
