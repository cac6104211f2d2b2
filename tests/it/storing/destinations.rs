use std::io::Read;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use super::*;

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&nets(1500, 1));
    for command in ["convert in.jsonl", "convert in.jsonl -o /dev/stdout"] {
        let mut child = sandbox.spawn(command);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(Outcome::from(child.wait_with_output().unwrap()).succeeds().stderr, "");
    }
}

#[test]
fn the_names_of_standard_output_write_where_the_shell_left_off() {
    let sandbox = Sandbox::with(&nets(2, 1));
    for name in ["-", "/dev/stdout", "/dev/fd/1"] {
        sandbox.shell(&format!("{{ echo before; \"$0\" convert in.jsonl -o {name}; echo after; }} > log")).succeeds();
        assert_eq!(sandbox.read("log"), [b"before\n".into(), sandbox.read("in.jsonl"), b"after\n".into()].concat());
    }
}

#[test]
fn a_named_pipe_is_written_to_and_stays_a_pipe() {
    let sandbox = Sandbox::with(&nets(2, 1));
    let outcome = sandbox.shell(r#"mkfifo pipe; cat pipe & "$0" convert in.jsonl -o pipe && wait"#).succeeds();
    assert_eq!(outcome.stdout.as_bytes(), sandbox.read("in.jsonl"));
    assert!(sandbox.path("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_link_is_followed_and_stays_a_link_even_if_it_dangles() {
    let sandbox = Sandbox::with(&nets(2, 1));
    fs::create_dir(sandbox.path("links")).unwrap();
    sandbox.write("old", "earlier");
    for target in ["old", "new"] {
        let link = sandbox.path(&format!("links/{target}"));
        symlink(format!("../{target}"), &link).unwrap();
        sandbox.run(&format!("convert in.jsonl -o links/{target}")).succeeds();
        assert!(link.is_symlink());
        assert_eq!(sandbox.read(target), sandbox.read("in.jsonl"));
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_new_one_follows_the_umask() {
    let sandbox = Sandbox::with(&nets(2, 1));
    let script = r#"umask 027; : > old; chmod 600 old; "$0" convert in.jsonl -o old; "$0" convert in.jsonl -o new"#;
    sandbox.shell(script).succeeds();
    assert_eq!(
        ["old", "new"].map(|name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777),
        [0o600, 0o640]
    );
}

#[test]
fn a_file_can_be_converted_onto_itself() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.run("convert in.jsonl -o in.jsonl").succeeds();
    assert_eq!(sandbox.read("in.jsonl"), jsonl(&nets(2, 1)));
}

#[test]
fn a_destination_that_cannot_work_fails_before_any_input_is_read() {
    let sandbox = Sandbox::new();
    sandbox.run("convert absent -o nowhere/out.jsonl").fails(1, "nowhere/out.jsonl: No such file");
    sandbox.run("convert absent -o .").fails(1, ".: Is a directory");
    sandbox.run("convert absent -o folder/").fails(1, "folder/: is a directory");
    sandbox.run("convert absent -o out.jsonl.gz").fails(2, "compressor");
    assert!(sandbox.names().is_empty());
}

#[test]
fn the_extension_picks_the_format_unless_the_flag_does() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.run("convert in.jsonl -o a.PNML").succeeds();
    sandbox.run("convert in.jsonl -o b.pnml --format jsonl").succeeds();
    assert!(sandbox.read("a.PNML").starts_with(b"<?xml"));
    assert_eq!(sandbox.read("b.pnml"), sandbox.read("in.jsonl"));
}
