use pspan::mine::Options;
use pspan::{Error, MinSupport};

use super::*;

/// A reservoir of two shards, with the names of its files.
fn reservoir() -> (Sandbox, Vec<String>) {
    let sandbox = Sandbox::new();
    store(&nets(4, 1), &sandbox.path("r"), IfExists::Refuse, 2).unwrap();
    let names = names(&sandbox.path("r")).iter().map(|name| format!("r/{name}")).collect();
    (sandbox, names)
}

/// Verifying and mining both fail, and blame `file`.
#[track_caller]
fn assert_blamed(sandbox: &Sandbox, file: &str) -> String {
    let (dir, control) = (sandbox.path("r"), Control::default());
    let verified = pspan::reservoir::verify(&dir, &control).unwrap_err();
    let mined = open(&dir).and_then(|nets| pspan::mine::count(&nets, &Options::new(MinSupport::nets(1)), &control));
    assert_eq!(mined.err().map(|error| error.to_string()), Some(verified.to_string()));
    match &verified {
        Error::Damaged { path, .. } | Error::NewerFormat { path, .. } => assert_eq!(*path, sandbox.path(file)),
        other => panic!("{other}"),
    }
    verified.to_string()
}

#[test]
fn any_flipped_byte_is_found() {
    let (sandbox, names) = reservoir();
    for name in &names[1..] {
        let intact = sandbox.read(name);
        let file = fs::File::options().write(true).open(sandbox.path(name)).unwrap();
        let put = |byte, position| std::os::unix::fs::FileExt::write_all_at(&file, &[byte], position).unwrap();
        for (position, &byte) in (0..).zip(&intact) {
            put(byte ^ 1 << (position % 7), position);
            assert_blamed(&sandbox, name);
            put(byte, position);
        }
    }
    sandbox.run("verify r").succeeds();
}

#[test]
fn any_other_length_is_found() {
    let (sandbox, names) = reservoir();
    for name in &names[1..] {
        let intact = sandbox.read(name);
        let file = fs::File::options().write(true).open(sandbox.path(name)).unwrap();
        for len in (0..intact.len() + 9).rev().filter(|&len| len != intact.len()) {
            file.set_len(len as u64).unwrap();
            assert_blamed(&sandbox, name);
        }
        sandbox.write(name, intact);
    }
}

#[test]
fn a_missing_file_is_named() {
    let (sandbox, names) = reservoir();
    for name in &names {
        fs::rename(sandbox.path(name), sandbox.path("aside")).unwrap();
        assert!(assert_blamed(&sandbox, name).ends_with("it is missing"));
        sandbox.run("pack r -o copy").fails(1, "it is missing");
        fs::rename(sandbox.path("aside"), sandbox.path(name)).unwrap();
    }
}

#[test]
fn a_sound_shard_in_the_place_of_another_is_found() {
    let sandbox = Sandbox::new();
    store(&["a(-p)", "b(-p)"].map(|net| net.parse().unwrap()), &sandbox.path("r"), IfExists::Refuse, 1).unwrap();
    let [first, second] = [0, 1].map(|shard| format!("r/{}", names(&sandbox.path("r"))[shard]));
    sandbox.write(&second, sandbox.read(&first));
    assert!(assert_blamed(&sandbox, &second).ends_with("not the shard that the manifest lists"));
}

#[test]
fn a_newer_format_asks_for_an_upgrade() {
    for file in [0, 2] {
        let (sandbox, names) = reservoir();
        let mut bytes = sandbox.read(&names[file]);
        bytes[8] = 3;
        sandbox.write(&names[file], bytes);
        assert!(
            assert_blamed(&sandbox, &names[file]).ends_with("version 3 is newer than this pspan reads: upgrade pspan")
        );
    }
}

#[test]
fn a_shard_that_changes_after_its_check_is_checked_again() {
    let (sandbox, names) = reservoir();
    let file = fs::File::options().write(true).open(sandbox.path(&names[0])).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    let collection = open(&sandbox.path("r")).unwrap();
    nets_of(&collection).unwrap();
    std::os::unix::fs::FileExt::write_all_at(&file, b"\xff", 100).unwrap();
    assert!(matches!(nets_of(&collection), Err(Error::Damaged { .. })));
}

#[test]
fn every_command_reports_damage_with_status_1_and_no_output() {
    let (sandbox, names) = reservoir();
    let mut bytes = sandbox.read(&names[1]);
    *bytes.last_mut().unwrap() ^= 1;
    sandbox.write(&names[1], bytes);
    for command in ["verify r", "mine r --min-support 1", "info r", "convert r -o out.jsonl", "pack r -o copy"] {
        assert_eq!(sandbox.run(command).fails(1, &format!("{}: damaged", names[1])).stdout, "");
    }
    assert_eq!(sandbox.names(), ["r"]);
}

#[test]
fn a_damaged_reservoir_can_be_replaced_but_not_appended_to() {
    for file in [0, 2] {
        let (sandbox, names) = reservoir();
        let dir = sandbox.path("r");
        sandbox.write(&names[file], "cut");
        let before = files(&dir);
        assert!(matches!(store(&nets(1, 2), &dir, IfExists::Append, 2), Err(Error::Damaged { .. })));
        assert_eq!(files(&dir), before);
        store(&nets(1, 2), &dir, IfExists::Replace, 2).unwrap();
        assert_eq!((stored(&dir), files(&dir).len()), (nets(1, 2), 2));
    }
}
