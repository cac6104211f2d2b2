use super::*;

#[test]
fn the_files_depend_on_neither_threads_nor_batches_nor_the_kind_of_input() {
    let nets = nets(900, 1);
    let sandbox = Sandbox::with(&nets);
    store(&nets, &sandbox.path("whole"), IfExists::Refuse, 200).unwrap();
    let mut writer = ReservoirWriter::create(sandbox.path("batched"), &options(IfExists::Refuse, 200)).unwrap();
    nets.chunks(7).for_each(|batch| writer.write(Batch::new(batch).unwrap()).unwrap());
    writer.commit(&Control::default()).unwrap();
    sandbox.run("pack in.jsonl -o one --shard-size 200 --threads 1").succeeds();
    sandbox.run("pack in.jsonl -o seven --shard-size 200 --threads 7").succeeds();
    sandbox.run("pack in.jsonl -o repacked --shard-size 77").succeeds();
    sandbox.run("pack repacked -o repacked --force --shard-size 200").succeeds();

    let expected = files(&sandbox.path("whole"));
    assert_eq!(expected.len(), 5 + 1);
    for dir in ["batched", "one", "seven", "repacked"] {
        assert!(files(&sandbox.path(dir)) == expected, "{dir}");
    }
}

#[test]
fn a_shard_of_large_nets_ends_early() {
    let (sandbox, large) = (Sandbox::new(), Net::new("n".repeat(17 << 20)));
    let summary = store(&[large.clone(), large, Net::new("small")], &sandbox.path("r"), IfExists::Refuse, 100).unwrap();
    assert_eq!((summary.nets, summary.shards), (3, 2));
}

#[test]
fn appending_adds_shards_and_rewrites_none() {
    use std::os::unix::fs::MetadataExt;
    let (sandbox, nets) = (Sandbox::new(), nets(5, 1));
    let dir = sandbox.path("r");
    store(&nets, &dir, IfExists::Append, 3).unwrap();
    let inodes = || names(&dir).iter().take(2).map(|name| dir.join(name).metadata().unwrap().ino()).collect::<Vec<_>>();
    let (inodes_before, before) = (inodes(), open(&dir).unwrap().fingerprint());

    let summary = store(&nets, &dir, IfExists::Append, 3).unwrap();
    assert_eq!((summary.nets, summary.added, summary.shards), (10, 5, 4));
    assert_eq!(inodes(), inodes_before);
    assert_eq!(stored(&dir), [nets.clone(), nets].concat());
    assert_ne!(open(&dir).unwrap().fingerprint(), before);
}

#[test]
fn a_reservoir_is_replaced_only_by_force_and_keeps_the_users_files() {
    let sandbox = Sandbox::with(&nets(3, 2));
    let dir = sandbox.path("r");
    store(&nets(9, 1), &dir, IfExists::Refuse, 2).unwrap();
    sandbox.write("r/mine.shard", "not pspan's");
    let before = files(&dir);
    sandbox.run("pack in.jsonl -o r").fails(1, "use --append to add to it, or --force to replace it");
    assert_eq!(files(&dir), before);

    sandbox.run("pack in.jsonl -o r --force").succeeds();
    assert_eq!(stored(&dir), nets(3, 2));
    assert_eq!(names(&dir)[1..], ["manifest.pspan", "mine.shard"]);
}

#[test]
fn nothing_overwrites_a_file_a_foreign_folder_or_shards_that_lost_their_manifest() {
    let sandbox = Sandbox::with(&nets(3, 1));
    fs::create_dir(sandbox.path("thesis")).unwrap();
    sandbox.write("thesis/chapter.shard", "precious");
    sandbox.run("pack in.jsonl -o lost --shard-size 1").succeeds();
    fs::remove_file(sandbox.path("lost/manifest.pspan")).unwrap();
    let state = || (files(&sandbox.path("thesis")), files(&sandbox.path("lost")), sandbox.read("in.jsonl"));
    let before = state();
    for flag in ["", "--append", "--force"] {
        sandbox.run(&format!("pack in.jsonl -o thesis {flag}")).fails(1, "neither empty nor a reservoir");
        sandbox.run(&format!("pack in.jsonl -o lost {flag}")).fails(1, "shards but no manifest");
        sandbox.run(&format!("pack - -o in.jsonl {flag}")).fails(1, "it is a file");
    }
    assert_eq!(state(), before);
}

#[test]
fn bad_input_leaves_everything_as_it_was() {
    let sandbox = Sandbox::with(&nets(20, 1));
    sandbox.write("cut.jsonl", "{\"places\":[");
    sandbox.run("pack in.jsonl -o old --shard-size 4").succeeds();
    fs::create_dir(sandbox.path("empty")).unwrap();
    let before = files(&sandbox.path("old"));
    for target in ["new/nested", "empty", "old --append", "old --force"] {
        sandbox.run(&format!("pack in.jsonl cut.jsonl --shard-size 4 -o {target}")).fails(1, "cut.jsonl");
    }
    assert_eq!(files(&sandbox.path("old")), before);
    assert_eq!(sandbox.names(), ["cut.jsonl", "empty", "in.jsonl", "old"]);
    assert!(names(&sandbox.path("empty")).is_empty());
}

#[test]
fn a_second_writer_is_turned_away_and_disturbs_nothing() {
    let sandbox = Sandbox::with(&nets(3, 2));
    let dir = sandbox.path("r");
    let mut first = ReservoirWriter::create(&dir, &options(IfExists::Refuse, 1)).unwrap();
    first.write(Batch::new(&nets(4, 1)).unwrap()).unwrap();
    for flag in ["", "--append", "--force"] {
        sandbox.run(&format!("pack in.jsonl -o r {flag}")).fails(1, "another pspan is writing");
    }
    sandbox.run("info r").fails(1, "unfinished");
    first.commit(&Control::default()).unwrap();
    sandbox.run("pack in.jsonl -o r --append").succeeds();
    assert_eq!(stored(&dir), [nets(4, 1), nets(3, 2)].concat());
}

#[test]
fn racing_appends_all_arrive_whole_and_readers_see_only_whole_appends() {
    let (sandbox, batch) = (Sandbox::new(), nets(3, 1));
    let dir = sandbox.path("r");
    store(&batch, &dir, IfExists::Refuse, 1).unwrap();
    let append = || match store(&batch, &dir, IfExists::Append, 1) {
        Err(pspan::Error::Refused { .. }) => false,
        outcome => outcome.unwrap().added == 3,
    };
    std::thread::scope(|scope| {
        let writers = [(); 3].map(|()| scope.spawn(|| (0..4).for_each(|_| wait_until(append))));
        wait_until(|| {
            assert!(stored(&dir).chunks(3).all(|appended| appended == batch));
            writers.iter().all(|writer| writer.is_finished())
        });
    });
    // It clears what was kept for the reader.
    wait_until(append);
    assert_eq!(stored(&dir).len(), 3 * 14);
    assert_eq!(names(&dir).len(), 3 * 14 + 1);
}

#[test]
fn an_open_collection_ignores_appends_and_replacements() {
    let sandbox = Sandbox::new();
    let dir = sandbox.path("r");
    store(&nets(4, 1), &dir, IfExists::Refuse, 2).unwrap();
    let collection = open(&dir).unwrap();
    store(&nets(4, 2), &dir, IfExists::Append, 2).unwrap();
    assert_eq!(nets_of(&collection).unwrap(), nets(4, 1));
    store(&nets(4, 3), &dir, IfExists::Replace, 2).unwrap();
    assert_eq!(nets_of(&collection).unwrap(), nets(4, 1));
    // This is what a reader meets where the file system has no locks or links.
    fs::remove_file(dir.join(names(&dir).iter().find(|name| name.starts_with("retired-")).unwrap())).unwrap();
    store(&nets(1, 4), &dir, IfExists::Append, 2).unwrap();
    assert!(nets_of(&collection).unwrap_err().to_string().ends_with("replaced while it was being read"));
}

#[test]
fn reservoirs_mix_with_text_and_each_counts_once() {
    let sandbox = Sandbox::with(&nets(2, 2));
    store(&nets(2, 1), &sandbox.path("a"), IfExists::Refuse, 9).unwrap();
    store(&nets(2, 3), &sandbox.path("b"), IfExists::Refuse, 9).unwrap();
    let converted = sandbox.run("convert a in.jsonl b ./a/ in.jsonl").succeeds();
    assert_eq!(converted.stdout.as_bytes(), jsonl(&[nets(2, 1), nets(2, 2), nets(2, 3)].concat()));
}

#[test]
fn there_may_be_more_shards_than_descriptors() {
    let sandbox = Sandbox::with(&nets(200, 1));
    let script = r#"ulimit -n 32; "$0" pack in.jsonl -o r --shard-size 1 --threads 2 && "$0" convert r --threads 2"#;
    assert_eq!(sandbox.shell(script).succeeds().stdout.as_bytes(), sandbox.read("in.jsonl"));
}
