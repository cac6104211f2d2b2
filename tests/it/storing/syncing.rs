//! `pack --sync`.

use std::os::unix::fs::MetadataExt;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use pspan::reservoir::{pack, verify};

use super::*;

/// The inode of each file, which tells whether it was written again.
fn inodes(dir: &Path) -> BTreeMap<String, u64> {
    names(dir).into_iter().map(|name| (name.clone(), dir.join(name).metadata().unwrap().ino())).collect()
}

fn folder_of(sandbox: &Sandbox, nets: &[Net]) {
    fs::create_dir(sandbox.path("m")).unwrap();
    for (number, net) in nets.iter().enumerate() {
        sandbox.write(&format!("m/{number}.jsonl"), jsonl(std::slice::from_ref(net)));
    }
}

#[test]
fn a_reservoir_follows_edits_additions_and_removals() {
    let (sandbox, mut all) = (Sandbox::new(), nets(9, 1));
    folder_of(&sandbox, &all[..8]);
    settle(&sandbox.path("m"));
    sandbox.run("pack m -o r --sync --shard-size 2").says("added 8 nets to r, dropped 0, kept 0 (now 8 nets, 4 sh");
    let before = inodes(&sandbox.path("r"));
    sandbox.run("pack m -o r --sync").says("added 0 nets to r, dropped 0, kept 8");
    assert_eq!(inodes(&sandbox.path("r")), before);

    all[0].transitions[0].label = "edited".into();
    sandbox.write("m/0.jsonl", jsonl(&all[..1]));
    sandbox.write("m/8.jsonl", jsonl(&all[8..]));
    sandbox.shell("rm m/2.jsonl m/3.jsonl").succeeds();
    all.drain(2..4);
    sandbox.run("pack m -o r --sync --shard-size 2").says("added 2 nets to r, dropped 3, kept 5");
    assert_eq!(sorted(&stored(&sandbox.path("r"))), sorted(&all));
    let after = inodes(&sandbox.path("r"));
    assert!(before.iter().skip(2).take(2).all(|(name, inode)| after.get(name) == Some(inode)), "{before:?} {after:?}");
}

#[test]
fn an_input_with_no_nets_empties_nothing() {
    let sandbox = Sandbox::with(&nets(2, 2));
    folder_of(&sandbox, &nets(2, 1));
    sandbox.run("pack in.jsonl m -o r").succeeds();
    let before = files(&sandbox.path("r"));
    for loss in ["for f in m/*; do echo '<pnml><net>' > $f; done", "rm m/*", "rmdir m"] {
        sandbox.shell(loss).succeeds();
        for inputs in ["m", "in.jsonl m", "in.jsonl m --skip-invalid"] {
            sandbox.run(&format!("pack {inputs} -o r --sync")).fails(1, "error: m");
        }
    }
    assert_eq!(files(&sandbox.path("r")), before);
}

/// The models `m/0.xml` to `m/5.xml`. Their nets are named by their paths.
fn models() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("m")).unwrap();
    for number in 0..6 {
        let model = format!("<definitions><process><task id='t{number}'/></process></definitions>");
        sandbox.write(&format!("m/{number}.xml"), model);
    }
    sandbox
}

#[test]
fn a_file_or_link_that_no_longer_gives_its_nets_is_refused() {
    let linked = "mkdir disk && mv m/0.xml disk && ln -s ../disk m/0";
    let archived = "tar cf m/0.tar -C m 0.xml 1.xml && rm m/0.xml";
    for (setup, fault, culprit) in [
        ("true", "head -c 600 /dev/zero > m/0.xml", "m/0.xml"),
        ("true", "echo '<html><body>Sign in</body></html>' > m/0.xml", "m/0.xml"),
        ("true", "echo '<error>denied</error>' > m/0.xml", "m/0.xml"),
        ("true", "echo '<definitions><process/></definitions>' > m/0.xml", "m/0.xml"),
        ("mv m/0.xml m/0", "head -c 600 /dev/zero > m/0", "m/0"),
        (linked, "rm -r disk", "m/0"),
        (linked, "mv disk/0.xml gone && echo 'not mounted' > disk/README", "m/0"),
        (archived, "echo '<error/>' > 0.xml && tar cf m/0.tar 0.xml -C m 1.xml", "m/0.tar/0.xml"),
        ("tar cf m/0.tar -C m 0.xml && rm m/0.xml", "tar cf m/0.tar -T /dev/null", "m/0.tar"),
    ] {
        let sandbox = models();
        sandbox.shell(&format!("{setup} && $0 pack m -o r --sync --shard-size 2 && {fault}")).succeeds();
        let before = files(&sandbox.path("r"));
        sandbox.run("pack m -o r --sync --quiet").fails(1, &format!("error: {culprit}: "));
        sandbox.run("pack ./m -o r --sync --force").fails(1, &format!("error: ./{culprit}: "));
        assert_eq!(files(&sandbox.path("r")), before, "{fault}");
        sandbox.run("pack m -o r --sync --skip-invalid").says("dropped 1,");
    }
}

#[test]
fn a_json_file_that_no_longer_gives_its_named_net_is_refused() {
    for (fault, first, cause) in [
        ("<html><body>Sign in</body></html>", "--sync", "it is still there"),
        (r#"{"error":"denied"}"#, "--sync", "it is still there"),
        (r#"{"error":"denied"}"#, "--force", "it gives no net"),
    ] {
        let sandbox = models();
        sandbox.write("m/own.json", jsonl(&nets(1, 1)));
        sandbox.run(&format!("pack m -o r {first}")).says("now 7 nets");
        sandbox.write("m/own.json", fault);
        let before = files(&sandbox.path("r"));
        sandbox.run("pack m -o r --sync --quiet").fails(1, &format!("error: m/own.json: {cause}"));
        assert_eq!(files(&sandbox.path("r")), before);
        sandbox.run("pack m -o r --sync --skip-invalid").says("dropped 1,");
    }
}

#[test]
fn the_index_knows_the_file_of_a_net_that_names_itself() {
    for (setup, fault, culprit) in [
        ("mv own m/own.txt", "echo denied > m/own.txt", "m/own.txt"),
        ("mkdir disk && mv own disk && ln -s ../disk m/link", "rm -r disk", "m/link"),
        ("tar cf m/x.tar own -C m 0.xml", "echo denied > own && tar cf m/x.tar own -C m 0.xml", "m/x.tar/own"),
    ] {
        let sandbox = models();
        sandbox.write("own", jsonl(&nets(1, 1)));
        sandbox.write("m/settings.json", r#"{"theme":"dark"}"#);
        sandbox.shell(setup).succeeds();
        settle(&sandbox.path("m"));
        sandbox.shell(&format!("$0 pack m -o r --sync && $0 pack m -o r --sync && {fault}")).succeeds();
        sandbox.run("pack m -o r --sync --quiet").fails(1, &format!("error: {culprit}: it is still there"));
        sandbox
            .shell("rm -f m/own.txt m/link m/x.tar && touch m/settings.json && $0 pack m -o r --sync")
            .says("kept 6");
    }
}

#[test]
fn what_was_removed_or_never_gave_a_net_is_no_loss() {
    let sandbox = models();
    sandbox.shell("echo notes > m/0 && ln -s nowhere m/link && tar cf m/x.tar -C m 1.xml 2.xml").succeeds();
    sandbox.run("pack m -o r --sync").says("added 8 nets");
    sandbox.shell("mv m/0.xml m/0.xml.bak && tar cf m/x.tar -C m 1.xml").succeeds();
    sandbox.run("pack m -o r --sync").says("dropped 2, kept 6");
}

#[test]
fn more_than_half_of_the_names_go_only_by_force() {
    let sandbox = models();
    sandbox.run("pack m -o r --sync --shard-size 2").succeeds();
    sandbox.shell("sed -i \"s/id='t/id='u/\" m/*").succeeds();
    sandbox.run("pack ./m -o r --sync").says("added 6 nets to r, dropped 6");
    sandbox.shell("rm m/[0-2].xml").succeeds();
    sandbox.run("pack m -o r --sync").says("dropped 3, kept 3");
    sandbox.shell("rm m/[34].xml").succeeds();
    let before = files(&sandbox.path("r"));
    for flags in ["--quiet", "--skip-invalid"] {
        sandbox.run(&format!("pack m -o r --sync {flags}")).fails(1, "lack 2 of its 3 names, such as \"m/3.xml\"");
    }
    assert_eq!(files(&sandbox.path("r")), before);
    sandbox.run("pack m -o r --sync --force").says("dropped 2, kept 1");
}

#[test]
fn bad_input_a_damaged_shard_or_another_writer_changes_nothing() {
    let sandbox = Sandbox::with(&nets(6, 2));
    store(&nets(4, 1), &sandbox.path("r"), IfExists::Refuse, 2).unwrap();
    let mut before = files(&sandbox.path("r"));
    sandbox.write("cut.pnml", "<pnml><net>");
    sandbox.run("pack in.jsonl cut.pnml -o r --sync --shard-size 1").fails(1, "cut.pnml");
    let writer = ReservoirWriter::create(sandbox.path("r"), &options(IfExists::Append, 1)).unwrap();
    sandbox.run("pack in.jsonl -o r --sync").fails(1, "another pspan is writing");
    drop(writer);
    sandbox.run("pack in.jsonl -o . --sync").fails(1, "neither empty nor a reservoir");
    for flag in ["--append", "--skip-stored"] {
        sandbox.run(&format!("pack in.jsonl -o r --sync {flag}")).fails(2, flag);
    }
    assert_eq!(files(&sandbox.path("r")), before);

    let mut shard = before.first_entry().unwrap();
    shard.get_mut()[200] ^= 1;
    sandbox.write(&format!("r/{}", shard.key()), shard.get());
    sandbox.run("pack in.jsonl -o r --sync").fails(1, ".shard: damaged");
    assert_eq!(files(&sandbox.path("r")), before);
}

#[test]
fn the_files_do_not_depend_on_the_threads() {
    let (old, new) = (nets(700, 1), nets(700, 2));
    let offered = old[100..].iter().zip(&new).flat_map(|(old, new)| [old.clone(), new.clone(), old.clone()]);
    let sandbox = Sandbox::with(&offered.collect::<Vec<_>>());
    settle(&sandbox.path(""));
    let [one, four] = ["1", "4"].map(|threads| {
        store(&old, &sandbox.path(threads), IfExists::Refuse, 64).unwrap();
        sandbox.run(&format!("pack in.jsonl -o {threads} --sync --shard-size 64 --threads {threads}")).succeeds();
        files(&sandbox.path(threads))
    });
    assert!(one == four);
}

#[test]
fn a_writer_by_itself_ends_with_exactly_its_nets() {
    let sandbox = Sandbox::new();
    for seed in [1, 2] {
        store(&nets(3, seed), &sandbox.path("r"), IfExists::Sync, 2).unwrap();
        assert_eq!(stored(&sandbox.path("r")), nets(3, seed));
    }
}

#[derive(Clone, Debug)]
enum Change {
    Add(Index),
    Remove(Index),
    Edit(Index),
}

/// Changes to the inputs, and how they are then packed.
fn night() -> impl Strategy<Value = (Vec<Change>, IfExists, bool, usize)> {
    let change = prop_oneof![
        3 => any::<Index>().prop_map(Change::Add),
        2 => any::<Index>().prop_map(Change::Remove),
        1 => any::<Index>().prop_map(Change::Edit),
    ];
    let mode = prop_oneof![6 => Just(IfExists::Sync), 2 => Just(IfExists::Append), 1 => Just(IfExists::Replace)];
    (prop::collection::vec(change, 0..8), mode, any::<bool>(), 1..5usize)
}

/// Removes from `nets` one copy of each of `wanted`, and counts those that were there.
fn take(nets: &mut Vec<Net>, wanted: &[Net]) -> usize {
    wanted.iter().filter_map(|net| nets.iter().position(|other| other == net).map(|at| nets.remove(at))).count()
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_history_leaves_the_right_nets(history in prop::collection::vec(night(), 8)) {
        // Few enough for copies to be common.
        let stock = nets(8, 1);
        let (sandbox, mut inputs, control) = (Sandbox::new(), stock[..5].to_vec(), Control::default());
        let dir = sandbox.path("r");
        for (changes, if_exists, skip_stored, shard_size) in history {
            for change in changes {
                match change {
                    Change::Add(which) => inputs.push(which.get(&stock).clone()),
                    Change::Remove(which) if inputs.len() > 1 => drop(inputs.remove(which.index(inputs.len()))),
                    Change::Remove(which) | Change::Edit(which) => which.get_mut(&mut inputs).arcs[0].weight += 1,
                }
            }
            sandbox.write("in.jsonl", jsonl(&inputs));
            let old = if dir.exists() { stored(&dir) } else { Vec::new() };
            let mut options = options(if_exists, shard_size);
            options.skip_stored = skip_stored;
            options.force = true;
            let (summary, _) = pack(&[sandbox.path("in.jsonl")], &dir, &options, &control).unwrap();

            let mut expected = inputs.clone();
            if if_exists == IfExists::Append {
                expected.retain(|net| !skip_stored || !old.contains(net));
                expected.extend(old.clone());
            }
            prop_assert_eq!(sorted(&stored(&dir)), sorted(&expected));
            let files = names(&dir).into_iter().filter(|name| !name.starts_with("files-"));
            prop_assert_eq!(verify(&dir, &control).unwrap().shards + 1, files.count() as u64);
            if if_exists == IfExists::Sync {
                let kept = take(&mut inputs.clone(), &old);
                let counts = [summary.added, summary.dropped, summary.already_stored].map(|count| count as usize);
                prop_assert_eq!(counts, [inputs.len() - kept, old.len() - kept, kept]);
            }
        }
    }
}
