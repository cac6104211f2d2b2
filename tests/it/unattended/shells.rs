use std::fs::{self, File};
use std::io::Write;
use std::os::fd::FromRawFd;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::ptr::null_mut;

use super::*;

const PSPAN: &str = env!("CARGO_BIN_EXE_pspan");

/// Starts `command` with a new terminal as its controlling one, and returns the keyboard too.
fn at_a_terminal(command: &mut Command) -> (Child, File) {
    let (mut keyboard, mut terminal) = (0, 0);
    // SAFETY: both numbers are there to be written, and the other arguments may be null.
    assert_eq!(unsafe { libc::openpty(&mut keyboard, &mut terminal, null_mut(), null_mut(), null_mut()) }, 0);
    // SAFETY: both were just opened, and nothing else owns them.
    let [keyboard, terminal] = [keyboard, terminal].map(|descriptor| unsafe { File::from_raw_fd(descriptor) });
    // SAFETY: these calls are safe between `fork` and `exec`.
    unsafe {
        on_its_own(command).stdin(terminal).pre_exec(|| {
            libc::setsid();
            libc::ioctl(libc::STDIN_FILENO, libc::TIOCSCTTY as _, 0);
            Ok(())
        })
    };
    (command.stderr(Stdio::null()).spawn().unwrap(), keyboard)
}

/// Presses Ctrl-C once a partial file shows that pspan is at work.
fn interrupt(sandbox: &Sandbox, command: &mut Command) -> std::process::ExitStatus {
    let (mut child, mut keyboard) = at_a_terminal(command.current_dir(sandbox.path("")));
    wait_until(|| sandbox.names().iter().any(|name| sandbox.path(name).metadata().is_ok_and(|file| file.len() > 0)));
    keyboard.write_all(b"\x03").unwrap();
    child.wait().unwrap()
}

const ENDLESS: &str = "generate --nets 1000000000 --transitions 4 --degree 3 --seed 1 -o out.jsonl";

#[test]
fn ctrl_c_cleans_up_and_ends_the_process_by_the_signal() {
    let sandbox = Sandbox::new();
    assert_eq!(interrupt(&sandbox, Command::new(PSPAN).args(ENDLESS.split(' '))).signal(), Some(libc::SIGINT));
    assert!(sandbox.names().is_empty());
}

#[test]
fn ctrl_c_ends_a_shell_script() {
    let sandbox = Sandbox::new();
    interrupt(&sandbox, Command::new("bash").args(["-c", &format!(r#""$0" {ENDLESS}; touch went-on"#), PSPAN]));
    assert!(sandbox.names().is_empty());
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let sandbox = Sandbox::with(&stars(3));
    // The pipe opens only once pspan reads, which is after it has set up its signals.
    let script = r#"trap '' INT TERM HUP; mkfifo pipe; "$0" mine pipe --min-support 2 --count & exec 3> pipe
        kill -INT $!; kill -TERM $!; kill -HUP $!; cat in.jsonl >&3; exec 3>&-; wait $!"#;
    assert_eq!(sandbox.shell(script).succeeds().stdout, "7\n");
}

#[test]
fn an_interrupted_run_writes_no_record() {
    let sandbox = Sandbox::new();
    let script = r#"mkfifo pipe; "$0" mine pipe --min-support 2 --stats run.json & exec 3> pipe; kill $!; wait $!"#;
    sandbox.shell(script).fails(128 + libc::SIGTERM, "interrupted");
    assert_eq!(sandbox.names(), ["pipe"]);
}

#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    let sandbox = Sandbox::with(&stars(2));
    sandbox.write("out.txt", "earlier");
    // Only root may do this. For others, the file is their own.
    let _ = chown(sandbox.path("out.txt"), Some(4321), Some(8765));
    let owners = || fs::metadata(sandbox.path("out.txt")).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owners();
    sandbox.run("mine in.jsonl --min-support 2 --count -o out.txt").succeeds();
    assert_eq!((owners(), sandbox.read("out.txt")), (before, b"3\n".into()));
}
