use std::io::{Read, Write};

use super::*;

const SIGNALS: [i32; 2] = [libc::SIGINT, libc::SIGTERM];

fn send(signal: i32, child: &Child) {
    // SAFETY: `kill` touches no memory, and the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// The child's pipes stay open, so only the signal can end it.
#[track_caller]
fn assert_stopped_by(signal: i32, mut child: Child) {
    send(signal, &child);
    wait_until(|| child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(128 + signal));
}

/// Writes more than a pipe holds, so the child is reading by the time this returns.
fn feed(child: &mut Child) {
    child.stdin.as_mut().unwrap().write_all(&jsonl(&nets(1500, 2))).unwrap();
}

#[test]
fn a_signal_during_a_wait_for_input_leaves_everything_as_it_was() {
    let sandbox = Sandbox::new();
    store(&nets(4, 1), &sandbox.path("old"), IfExists::Refuse, 2).unwrap();
    sandbox.write("out.jsonl", "earlier");
    let before = files(&sandbox.path("old"));
    let commands = [
        "convert - -o out.jsonl",
        "mine - --min-support 2 -o out.jsonl",
        "pack - --shard-size 100 -o new",
        "pack - --shard-size 100 -o old --append",
        "pack - --shard-size 100 -o old --force",
    ];
    for (command, signal) in commands.into_iter().zip(SIGNALS.into_iter().cycle()) {
        let mut child = sandbox.spawn(command);
        feed(&mut child);
        assert_stopped_by(signal, child);
        assert_eq!(sandbox.names(), ["old", "out.jsonl"]);
        assert_eq!(sandbox.read("out.jsonl"), b"earlier");
        assert_eq!(files(&sandbox.path("old")), before);
    }
}

#[test]
fn a_signal_during_writing_leaves_the_old_file_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("out.jsonl", "earlier");
    for signal in SIGNALS {
        let child = sandbox.spawn("generate --nets 1000000000 --transitions 4 --degree 3 --seed 1 -o out.jsonl");
        let is_begun = |name: &String| sandbox.path(name).metadata().is_ok_and(|file| file.len() > 100);
        wait_until(|| sandbox.names().iter().any(is_begun));
        assert_stopped_by(signal, child);
        assert_eq!((sandbox.names(), sandbox.read("out.jsonl")), (vec!["out.jsonl".into()], b"earlier".into()));
    }
}

#[test]
fn a_signal_ends_a_run_whose_output_nobody_reads() {
    let sandbox = Sandbox::with(&nets(1500, 1));
    for signal in SIGNALS {
        let mut child = sandbox.spawn("convert in.jsonl");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert_stopped_by(signal, child);
    }
}

#[test]
fn input_that_ends_because_of_the_same_signal_is_not_committed() {
    let sandbox = Sandbox::new();
    for command in ["pack - -o r", "convert - -o out.jsonl"] {
        let mut child = sandbox.spawn(command);
        feed(&mut child);
        send(libc::SIGINT, &child);
        Outcome::from(child.wait_with_output().unwrap()).fails(130, "interrupted");
        assert!(sandbox.names().is_empty());
    }
}

#[test]
fn a_cancelled_writer_commits_nothing() {
    let (sandbox, control) = (Sandbox::new(), Control::default());
    let mut writer = ReservoirWriter::create(sandbox.path("r"), &options(IfExists::Refuse, 2)).unwrap();
    writer.write(Batch::new(&nets(5, 1)).unwrap()).unwrap();
    control.cancel();
    assert!(matches!(writer.commit(&control), Err(pspan::Error::Cancelled)));
    assert!(sandbox.names().is_empty());
}
