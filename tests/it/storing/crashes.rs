use super::*;

const SHARDS: u64 = 12;

/// Kills `pack` when it has made 0, 1, 2, … files, up to and including its manifest.
fn kill_at_every_stage(flag: &str, old: &[Net], offered: &[Net], new: &[Net]) {
    let sandbox = Sandbox::with(offered);
    let dir = sandbox.path("r");
    for made in 0..=offered.len() + 2 {
        let _ = fs::remove_dir_all(&dir);
        if !old.is_empty() {
            store(old, &dir, IfExists::Refuse, 2).unwrap();
        }
        let files_before = names(&dir).len();
        let mut pack = sandbox.spawn(&format!("pack in.jsonl -o r --shard-size 1 {flag}"));
        wait_until(|| names(&dir).len() >= files_before + made || pack.try_wait().unwrap().is_some());
        pack.kill().unwrap();
        pack.wait().unwrap();

        let survivors = if dir.join("manifest.pspan").exists() { stored(&dir) } else { Vec::new() };
        assert!(survivors == old || survivors == new, "killed after {made} files");

        let summary = store(&nets(1, 3), &dir, IfExists::Append, 2).unwrap();
        assert_eq!(stored(&dir), [survivors, nets(1, 3)].concat());
        assert_eq!(names(&dir).len() as u64, summary.shards + 1, "leftovers in {:?}", names(&dir));
    }
}

#[test]
fn a_killed_pack_leaves_no_reservoir_or_a_complete_one() {
    kill_at_every_stage("", &[], &nets(SHARDS, 2), &nets(SHARDS, 2));
}

#[test]
fn a_killed_append_leaves_the_old_nets_or_all() {
    kill_at_every_stage("--append", &nets(4, 1), &nets(SHARDS, 2), &[nets(4, 1), nets(SHARDS, 2)].concat());
}

#[test]
fn a_killed_replacement_leaves_the_old_nets_or_the_new() {
    kill_at_every_stage("--force", &nets(4, 1), &nets(SHARDS, 2), &nets(SHARDS, 2));
}

/// The sync adds three shards, marks a net in one, rewrites three, drops one and replaces the index. It is killed
/// once it has changed the names in the folder 0, 1, 2, … times, up to the last file that it clears away.
#[test]
fn a_killed_sync_or_compaction_leaves_the_old_nets_or_the_new() {
    let old = nets(36, 1);
    let new = [&old[1..6], &old[8..12], &old[14..18], &old[20..24], &old[30..], &nets(13, 2)].concat();
    let sandbox = Sandbox::with(&old);
    sandbox.run("pack in.jsonl -o old --sync --shard-size 6").succeeds();
    sandbox.write("in.jsonl", jsonl(&new));
    let dir = sandbox.path("r");
    for changes in 0..28 {
        sandbox.shell("rm -rf r && cp -r old r").succeeds();
        let mut seen = vec![names(&dir)];
        let mut pack = sandbox.spawn("pack in.jsonl -o r --sync --shard-size 6");
        while seen.len() <= changes && pack.try_wait().unwrap().is_none() {
            seen.push(names(&dir));
            seen.dedup();
        }
        pack.kill().unwrap();
        pack.wait().unwrap();

        let survivors = sorted(&stored(&dir));
        assert!(survivors == sorted(&old) || survivors == sorted(&new), "killed after {changes} changes");
        assert!(!pspan::reservoir::verify(&dir, &Control::default()).unwrap().has_damaged_index);
        sandbox.run("pack in.jsonl -o r --sync --shard-size 6").says("(now 36 nets, 8 shards");
        assert_eq!(sorted(&stored(&dir)), sorted(&new));
        assert_eq!(names(&dir).len(), 8 + 2, "leftovers in {:?}", names(&dir));
    }
}

#[test]
fn the_rerun_of_a_killed_pack_needs_no_flag() {
    use std::io::Write;
    let sandbox = Sandbox::with(&nets(2, 1));
    let mut pack = sandbox.spawn("pack in.jsonl - -o r --shard-size 100");
    let more = jsonl(&nets(500, 2));
    wait_until(|| {
        pack.stdin.as_mut().unwrap().write_all(&more).unwrap();
        names(&sandbox.path("r")).iter().any(|name| name.ends_with(".shard"))
    });
    pack.kill().unwrap();
    pack.wait().unwrap();
    sandbox.run("verify r").fails(1, "unfinished");
    sandbox.run("pack in.jsonl -o r").succeeds();
    assert_eq!(names(&sandbox.path("r")).len(), 2);
}

/// A limit on the size of files makes writes fail as a full disk does: after some of the bytes.
#[test]
fn running_out_of_disk_leaves_everything_as_it_was() {
    let sandbox = Sandbox::with(&nets(150, 2));
    store(&nets(4, 1), &sandbox.path("old"), IfExists::Refuse, 2).unwrap();
    sandbox.write("out.jsonl", "earlier");
    let before = files(&sandbox.path("old"));
    let without_room = |arguments: &str| sandbox.shell(&format!("ulimit -f 2; \"$0\" {arguments}"));
    for target in ["new", "old --append", "old --force", "old --sync"] {
        without_room(&format!("pack in.jsonl -o {target}")).fails(1, ".shard: File too large");
        without_room(&format!("pack in.jsonl --shard-size 1 -o {target}")).fails(1, "manifest.pspan: File too large");
    }
    without_room("convert in.jsonl -o out.jsonl").fails(1, "out.jsonl: File too large");
    assert_eq!(files(&sandbox.path("old")), before);
    assert_eq!(sandbox.read("out.jsonl"), b"earlier");
    assert_eq!(sandbox.names(), ["in.jsonl", "old", "out.jsonl"]);
}
