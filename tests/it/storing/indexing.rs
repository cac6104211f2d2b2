//! What a sync reads, what it rewrites, and what it reports.

use serde_json::{Value, json};

use super::*;

/// The net in the file `m/{name}.json`, which is named by that path.
fn put(sandbox: &Sandbox, name: impl std::fmt::Display, label: &str) {
    let net = json!({"places": [{"id": "p"}], "transitions": [{"id": "t", "label": label}], "arcs": [{"source": "p", "target": "t"}]});
    sandbox.write(&format!("m/{name}.json"), net.to_string());
}

/// So many files, synced into `r` in shards of 20.
fn synced(files: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("m")).unwrap();
    (0..files).for_each(|number| put(&sandbox, format!("{number:03}"), &format!("old {number:03}")));
    assert_eq!(sync(&sandbox, ""), [files as u64, 0, files as u64]);
    sandbox
}

/// The nets added and dropped, and the files read. The reservoir must then be as good as the folder.
#[track_caller]
fn sync(sandbox: &Sandbox, flags: &str) -> [u64; 3] {
    settle(&sandbox.path("m"));
    sandbox.run(&format!("pack m -o r --sync --shard-size 20 --stats run.json {flags}")).succeeds();
    let mut options = ReadOptions::default();
    options.skip_invalid = true;
    let control = Control::default();
    let fresh = Collection::open(&[sandbox.path("m")], &options, &control).unwrap();
    let mut expected = nets_of(&fresh).unwrap();
    let home = sandbox.path("").display().to_string();
    expected.iter_mut().for_each(|net| net.name = net.name.trim_start_matches(&home).into());
    assert_eq!(sorted(&stored(&sandbox.path("r"))), sorted(&expected));
    assert_eq!(open(&sandbox.path("r")).unwrap().totals(&control).unwrap(), fresh.totals(&control).unwrap());
    let record = record(sandbox);
    assert_eq!(record["kept"].as_u64().unwrap() + record["added"].as_u64().unwrap(), fresh.len());
    ["added", "dropped", "files_read"].map(|field| record[field].as_u64().unwrap())
}

fn record(sandbox: &Sandbox) -> Value {
    serde_json::from_slice(&sandbox.read("run.json")).unwrap()
}

fn shards(sandbox: &Sandbox) -> Vec<String> {
    names(&sandbox.path("r")).into_iter().filter(|name| name.ends_with(".shard")).collect()
}

fn index(sandbox: &Sandbox) -> String {
    format!("r/{}", names(&sandbox.path("r")).into_iter().find(|name| name.starts_with("files-")).unwrap())
}

#[test]
fn only_files_that_may_have_changed_are_read_and_no_shard_is_rewritten() {
    let sandbox = synced(60);
    let (before, first_shards) = (files(&sandbox.path("r")), shards(&sandbox));
    assert_eq!(sync(&sandbox, ""), [0, 0, 0]);
    assert_eq!(files(&sandbox.path("r")), before);
    for (change, expected) in [
        ("sed -i s/old/newer/ m/001.json", [1, 1, 1]),
        ("touch m/002.json", [0, 0, 1]),
        ("sed s/old/new/ m/021.json > x && touch -r m/021.json x && cp -p x m/021.json", [1, 1, 1]),
        ("sed s/old/new/ m/022.json > x && touch -r m/022.json x && mv x m/022.json", [1, 1, 1]),
        ("mv m/041.json m/moved.json && rm m/042.json", [1, 2, 1]),
        ("echo notes > m/README", [0, 0, 1]),
        ("mkdir disk && cp m/003.json disk && ln -s ../disk m/link", [1, 0, 1]),
        ("cp m/004.json disk/003.json", [1, 1, 1]),
        ("true", [0, 0, 0]),
    ] {
        sandbox.shell(change).succeeds();
        assert_eq!(sync(&sandbox, ""), expected, "{change}");
    }
    assert_eq!(shards(&sandbox)[..3], first_shards);
    sandbox.run("pack ./m/ -o r --sync --stats run.json").succeeds();
    assert_eq!(record(&sandbox)["files_read"], 0);
}

#[test]
fn other_reading_options_read_all_again_and_a_bad_file_is_reported_every_time() {
    let sandbox = synced(5);
    for flags in ["--directed", "--sbml-labels ids", ""] {
        assert_eq!(sync(&sandbox, flags), [0, 0, 5]);
    }
    sandbox.write("m/cut.pnml", "<pnml><net>");
    for _ in 0..2 {
        assert_eq!(sync(&sandbox, "--skip-invalid"), [0, 0, 1]);
        assert_eq!(record(&sandbox)["skipped"], 1);
    }
    sandbox.run("pack m -o r --sync").fails(1, "cut.pnml");
}

#[test]
fn a_damaged_index_costs_time_and_no_net() {
    let sandbox = synced(5);
    for damage in ["rm", "truncate -s 50", "sed -i s/PSPAN/pspan/"] {
        sandbox.shell(&format!("{damage} {}", index(&sandbox))).succeeds();
        sandbox.run("verify r").says("index of files is missing or damaged");
        assert_eq!(stored(&sandbox.path("r")).len(), 5);
        assert_eq!(sync(&sandbox, ""), [0, 0, 5]);
        assert_eq!(sync(&sandbox, ""), [0, 0, 0]);
    }
}

#[test]
fn nets_that_were_appended_go_unless_a_file_has_them() {
    let sandbox = synced(5);
    put(&sandbox, "new", "new");
    sandbox.write("other.jsonl", jsonl(&nets(1, 1)));
    sandbox.run("pack m/new.json other.jsonl -o r --append").succeeds();
    assert_eq!(sync(&sandbox, ""), [0, 1, 1]);
}

#[test]
fn a_shard_is_rewritten_once_much_of_it_is_dead() {
    let sandbox = synced(100);
    let before = shards(&sandbox);
    sandbox.shell("rm m/00[0-4].json m/02[0-3].json").succeeds();
    assert_eq!(sync(&sandbox, ""), [0, 9, 0]);
    assert_eq!(shards(&sandbox), before, "kept counts may still need the nets that have just gone");
    sandbox.shell("rm m/005.json").succeeds();
    assert_eq!(sync(&sandbox, ""), [0, 1, 0]);
    assert_eq!(shards(&sandbox)[..4], before[1..]);
    sandbox.shell("rm m/0[456]?.json && touch m/006.json m/099.json").succeeds();
    assert_eq!(sync(&sandbox, ""), [0, 30, 2]);
    assert_eq!(shards(&sandbox).len(), 5 - 1);
    assert!(!shards(&sandbox).contains(&before[3]), "so many go at once");
    sandbox.shell("sed -i s/old/new/ m/006.json m/075.json").succeeds();
    assert_eq!(sync(&sandbox, ""), [2, 2, 2]);
}

#[test]
fn small_shards_are_merged() {
    let sandbox = synced(40);
    for night in 0..20 {
        put(&sandbox, format!("new-{night}"), "new");
        put(&sandbox, "daily", &night.to_string());
        assert_eq!(sync(&sandbox, ""), [2, u64::from(night > 0), 2]);
        assert!(shards(&sandbox).len() <= 10, "{:?}", shards(&sandbox));
    }
}

#[test]
fn a_reader_keeps_its_nets_through_any_syncs_and_the_next_writer_clears_up() {
    let sandbox = synced(60);
    let before = stored(&sandbox.path("r"));
    let reader = open(&sandbox.path("r")).unwrap();
    for change in ["rm m/000.json", "sed -i s/old/new/ m/*", "rm m/001.json"] {
        sandbox.shell(change).succeeds();
        sync(&sandbox, "");
    }
    assert_eq!(nets_of(&reader).unwrap(), before);
    drop(reader);
    sync(&sandbox, "");
    assert_eq!(names(&sandbox.path("r")).len(), 3 + 2);
}

#[test]
fn the_changes_are_listed_by_name_unless_the_sync_fails() {
    let sandbox = synced(5);
    sandbox.shell("rm m/000.json && touch m/001.json && sed -i s/old/new/ m/002.json").succeeds();
    put(&sandbox, "a,b", "new");
    sync(&sandbox, "--changes m/changes.csv");
    let table = "\u{feff}net,change\nm/000.json,removed\nm/002.json,edited\n\"m/a,b.json\",added\n";
    assert_eq!(sandbox.read("m/changes.csv"), table.as_bytes());
    sandbox.run("pack m nowhere -o r --sync --changes m/changes.csv").fails(1, "nowhere");
    assert_eq!(sandbox.read("m/changes.csv"), table.as_bytes());
    sync(&sandbox, "--changes m/changes.csv");
    assert_eq!(sandbox.read("m/changes.csv"), "\u{feff}net,change\n".as_bytes());

    sandbox.run("pack m -o r --append --changes x.csv").fails(2, "--changes");
    for victim in ["m/001.json", "r/manifest.pspan", &index(&sandbox)] {
        sandbox.run(&format!("pack m -o r --sync --changes {victim}")).fails(2, "would replace");
    }
}

#[test]
fn a_sync_goes_on_when_the_reader_of_its_changes_has_left() {
    let sandbox = synced(2);
    let mut pack = sandbox.spawn("pack m - -o r --sync --changes -");
    drop(pack.stdout.take());
    std::io::Write::write_all(&mut pack.stdin.take().unwrap(), &jsonl(&nets(1, 1))).unwrap();
    assert!(pack.wait().unwrap().success());
    assert_eq!(stored(&sandbox.path("r")).len(), 3);
}

#[test]
fn no_command_sees_a_dead_net() {
    let sandbox = synced(30);
    sandbox.write("m/015.json", jsonl(&["dead(-buried)".parse().unwrap()]));
    sandbox.run("mine m --min-support 1 -o patterns.jsonl").succeeds();
    sync(&sandbox, "");
    sandbox.shell("rm m/000.json m/015.json m/029.json").succeeds();
    sync(&sandbox, "");
    sandbox.write("groups.csv", "net,group\n001.json,a\n016.json,b\n028.json,b\n");
    for command in [
        "convert @",
        "labels @",
        "mine @ --min-support 1 --where",
        "mine @ --min-support 1 --examples 1 --nets *1?.json",
        "mine @ --min-support 1 --containing dead",
        "mine @ --min-support 1 --algorithm dspan --labels none",
        "search patterns.jsonl @ --occurrences",
        "search patterns.jsonl @ --format svmlight",
        "summarize @ --labels none --where",
        "compare @ --groups groups.csv",
    ] {
        let [packed, text] = ["r", "m"].map(|input| sandbox.run(&(command.replace('@', input) + " -q")).succeeds());
        assert_eq!((packed.stdout, packed.stderr), (text.stdout, text.stderr), "{command}");
    }
    sandbox.run("pack r -o r --force").says("(now 27 nets, 1 shard");
}

#[test]
fn a_pack_that_fails_replaces_the_record_of_the_last() {
    let sandbox = synced(2);
    let good = record(&sandbox);
    assert_eq!((&good["status"], &good["nets"], &good["output"]), (&json!(0), &json!(2), &json!("r")));
    let shape = good["started"].as_str().unwrap().replace(|c: char| c.is_ascii_digit(), "0");
    assert_eq!(shape, "0000-00-00T00:00:00Z");
    sandbox.run("pack nowhere -o r --sync --stats run.json").fails(1, "nowhere");
    let bad = record(&sandbox);
    assert_eq!((&bad["status"], &bad["added"]), (&json!(1), &Value::Null));
    assert!(bad["error"].as_str().unwrap().contains("nowhere"));
}
