//! `pack --append --skip-stored`, and the warning without it.

use super::*;

fn named(name: &str, notation: &str) -> Net {
    let mut net: Net = notation.parse().unwrap();
    net.name = name.into();
    net
}

fn append(sandbox: &Sandbox, nets: &[Net], flags: &str) -> Outcome {
    sandbox.write("new.jsonl", jsonl(nets));
    sandbox.run(&format!("pack new.jsonl -o r --append {flags}"))
}

#[test]
fn a_second_try_adds_only_what_is_missing() {
    let (sandbox, all) = (Sandbox::new(), nets(900, 1));
    let said = append(&sandbox, &all[..600], "--skip-stored --shard-size 70").succeeds().stderr;
    assert!(said.contains("added 600 nets to r, passed over 0 already stored"), "{said}");
    let said = append(&sandbox, &all[100..], "--skip-stored --threads 3").succeeds().stderr;
    assert!(
        said.contains("added 300 nets to r, passed over 500 already stored") && !said.contains("warning"),
        "{said}"
    );
    assert_eq!(stored(&sandbox.path("r")), all);

    let before = files(&sandbox.path("r"));
    append(&sandbox, &all, "--skip-stored").succeeds();
    sandbox.run("pack r -o r --append --skip-stored").succeeds();
    assert_eq!(files(&sandbox.path("r")), before);
}

#[test]
fn any_change_of_name_or_content_makes_a_new_net() {
    let original = named("n", "a(-p,+q) b(-q,+r)");
    let changes: [fn(&mut Net); 9] = [
        |net| net.name = "m".into(),
        |net| net.transitions[0].id = "other".into(),
        |net| net.transitions[0].label = "other".into(),
        |net| net.places[0].id = "other".into(),
        |net| net.places[0].label = "other".into(),
        |net| net.places[0].capacity = Some(1),
        |net| net.arcs[0].weight = 2,
        |net| net.arcs[0].kind = pspan::net::ArcKind::Read,
        |net| net.arcs[0].place.0 = 2,
    ];
    let mut offered = vec![original.clone(); changes.len() + 1];
    offered.iter_mut().zip(changes).for_each(|(net, change)| change(net));
    let sandbox = Sandbox::new();
    append(&sandbox, &[original], "").succeeds();
    for counts in ["added 9 nets to r, passed over 1 ", "added 0 nets to r, passed over 10 "] {
        let said = append(&sandbox, &offered, "--skip-stored").succeeds().stderr;
        assert!(said.contains(counts), "{said}");
    }
}

#[test]
fn the_order_of_nodes_and_the_splitting_of_arcs_are_no_content() {
    let sandbox = Sandbox::new();
    let net = |places: &str, arcs: &str| {
        format!(r#"{{"name":"n","places":[{places}],"transitions":[{{"id":"t"}}],"arcs":[{arcs}]}}"#)
    };
    let arc = r#"{"source":"p","target":"t"}"#;
    sandbox.write("a.jsonl", net(r#"{"id":"p"},{"id":"q"}"#, r#"{"source":"p","target":"t","weight":2}"#));
    sandbox.write("b.jsonl", net(r#"{"id":"q"},{"id":"p"}"#, &format!("{arc},{arc}")));
    sandbox.run("pack a.jsonl -o r").succeeds();
    sandbox.run("pack b.jsonl -o r --append --skip-stored").succeeds();
    assert_eq!(stored(&sandbox.path("r")).len(), 1);
}

#[test]
fn copies_within_one_run_all_count() {
    let (sandbox, twins) = (Sandbox::new(), vec![named("n", "a(-p)"); 2]);
    for _ in 0..2 {
        append(&sandbox, &twins, "--skip-stored").succeeds();
        assert_eq!(stored(&sandbox.path("r")), twins);
    }
}

#[test]
fn a_reservoir_of_the_first_release_knows_its_nets() {
    let sandbox = Sandbox::new();
    let released = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/storing/format-1");
    let before = files(released.as_ref());
    fs::create_dir(sandbox.path("r")).unwrap();
    before.iter().for_each(|(name, bytes)| sandbox.write(&format!("r/{name}"), bytes));
    sandbox.run("convert r -o again.jsonl").succeeds();
    sandbox.run("pack again.jsonl -o r --append --skip-stored").succeeds();
    assert_eq!(files(&sandbox.path("r")), before);
}

#[test]
fn bad_input_or_a_damaged_shard_changes_nothing() {
    let (sandbox, all) = (Sandbox::new(), nets(20, 1));
    append(&sandbox, &all[..10], "").succeeds();
    let mut before = files(&sandbox.path("r"));
    sandbox.write("cut.pnml", "<pnml><net>");
    append(&sandbox, &all, "--skip-stored --shard-size 1 cut.pnml").fails(1, "cut.pnml");
    assert_eq!(files(&sandbox.path("r")), before);

    let mut shard = before.first_entry().unwrap();
    shard.get_mut()[200] ^= 1;
    sandbox.write(&format!("r/{}", shard.key()), shard.get());
    append(&sandbox, &all[10..], "--skip-stored").fails(1, ".shard: damaged");
    assert_eq!(files(&sandbox.path("r")), before);
}

#[test]
fn the_flag_needs_an_append() {
    let sandbox = Sandbox::with(&nets(1, 1));
    sandbox.run("pack in.jsonl -o r --skip-stored").fails(2, "--append");
    sandbox.run("pack in.jsonl -o r --skip-stored --force").fails(2, "--force");
}

#[test]
fn a_plain_append_warns_once_of_stored_names_and_stores_them() {
    let (sandbox, all) = (Sandbox::new(), nets(30, 1));
    for new in [&all[..10], &all[10..20]] {
        assert_eq!(append(&sandbox, new, "--quiet").succeeds().stderr, "");
    }
    let said = append(&sandbox, &all[10..], "--quiet").succeeds().stderr;
    assert!(said.starts_with("warning: r: 10 of the added names") && said.contains("--skip-stored"), "{said}");
    assert_eq!((said.lines().count(), stored(&sandbox.path("r")).len()), (1, 40));
}

#[test]
fn an_append_of_nets_that_are_mostly_stored_takes_force() {
    let (sandbox, all) = (Sandbox::new(), nets(1500, 1));
    append(&sandbox, &all[600..], "--shard-size 100").succeeds();
    let before = files(&sandbox.path("r"));
    for again in [&all[..], &all[600..601], &all[595..606]] {
        append(&sandbox, again, "--quiet").fails(1, "--skip-stored adds only the others, and --force adds all");
    }
    assert_eq!(files(&sandbox.path("r")), before);
    append(&sandbox, &all[600..610], "--force").says("10 of the added names").says("now 910 nets");
    append(&sandbox, &nets(1500, 2)[600..700], "").says("now 1,010 nets");
}

/// A folder `m` of files, whose nets are named by their paths.
fn folder(sandbox: &Sandbox, nets: &[Net]) {
    fs::create_dir_all(sandbox.path("m")).unwrap();
    for (number, net) in nets.iter().enumerate() {
        let mut pnml = pspan::output::Writer::new(Vec::new(), Format::Pnml, RunInfo::default()).unwrap();
        pnml.nets(std::slice::from_ref(net)).unwrap();
        sandbox.write(&format!("m/{number}.pnml"), pnml.finish().unwrap());
    }
}

#[test]
fn a_leading_dot_makes_no_other_name() {
    let sandbox = Sandbox::new();
    folder(&sandbox, &nets(3, 1));
    for (first, second) in [("m", "./m"), ("./m", "m/"), ("m", ".//./m"), ("m", ".")] {
        sandbox.run(&format!("pack {first} -o r --force")).succeeds();
        sandbox.run(&format!("pack {second} -o r --append --skip-stored")).says("added 0 nets");
        sandbox.run(&format!("pack {second} -o r --sync")).says("added 0 nets to r, dropped 0, kept 3");
        sandbox.run(&format!("pack {second} -o r --append")).fails(1, "stored already");
    }
}

#[test]
fn an_append_warns_if_most_of_its_nets_are_stored_under_other_names() {
    let (sandbox, all) = (Sandbox::new(), nets(240, 1));
    for flags in ["--append", "--append --skip-stored"] {
        for (stored, warnings) in [(&all[70..], 1), (&all[..70], 0)] {
            let mut renamed = stored.to_vec();
            renamed.iter_mut().for_each(|net| net.name.insert_str(0, "/data/"));
            store(&renamed, &sandbox.path("r"), IfExists::Replace, 50).unwrap();
            sandbox.write("in.jsonl", jsonl(&all));
            let said = sandbox.run(&format!("pack in.jsonl -o r --quiet --shard-size 3 {flags}")).succeeds().stderr;
            assert_eq!(said.matches("stored already under other names").count(), warnings, "{said}");
        }
    }
}

#[test]
fn another_path_to_the_same_files_is_noticed_however_long_ago_they_were_stored() {
    let (sandbox, mut old) = (Sandbox::new(), nets(10, 1));
    old.iter_mut().for_each(|net| net.name = format!("models/{}.pnml", net.name).into());
    let later = vec!["t(-p)".parse().unwrap(); 9000];
    store(&[&old[..], &later].concat(), &sandbox.path("r"), IfExists::Replace, 500).unwrap();
    old.iter_mut().for_each(|net| net.name.insert_str(0, "/data/"));
    sandbox.write("in.jsonl", jsonl(&old));
    sandbox.run("pack in.jsonl -o r --append --skip-stored").says("stored already under other names");
}

#[test]
fn a_folder_with_nothing_in_it_is_a_quiet_night() {
    let (sandbox, night) = (Sandbox::with(&nets(2, 1)), "-o r --append --skip-stored");
    sandbox.shell("mkdir -p drop/done && touch drop/.gitkeep").succeeds();
    sandbox.run(&format!("pack drop in.jsonl {night}")).says("added 2 nets");
    let before = files(&sandbox.path("r"));
    assert_eq!(sandbox.run(&format!("pack drop {night} --quiet")).succeeds().stderr, "");
    sandbox.run("pack drop -o r --append").fails(1, "no nets found");
    sandbox.run(&format!("pack absent {night}")).fails(1, "No such file");
    sandbox.write("drop/done/nets.7z", "of a kind that is not read");
    sandbox.run(&format!("pack drop {night}")).fails(1, "no nets found");
    assert_eq!(files(&sandbox.path("r")), before);
}
