//! Runs the command in a folder of its own.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use pspan::net::Net;

use super::{jsonl, names};

/// Gives a child the usual signals, though the tests may run under `nohup` or in the background, and ends it with its test.
pub fn on_its_own(command: &mut Command) -> &mut Command {
    // SAFETY: these calls are safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
                libc::signal(signal, libc::SIG_DFL);
            }
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        })
    }
}

/// A folder to run the command in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `nets` in `in.jsonl`.
    pub fn with(nets: &[Net]) -> Self {
        let sandbox = Self::new();
        sandbox.write("in.jsonl", jsonl(nets));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        names(self.0.path())
    }

    /// Starts `pspan` with all three streams piped.
    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pspan"));
        on_its_own(&mut command).args(arguments.split_terminator(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.spawn(arguments).wait_with_output().unwrap().into()
    }

    /// Runs a script in which `$0` is `pspan`.
    pub fn shell(&self, script: &str) -> Outcome {
        let mut shell = Command::new("sh");
        on_its_own(&mut shell)
            .args(["-c", script, env!("CARGO_BIN_EXE_pspan")])
            .current_dir(&self.0)
            .output()
            .unwrap()
            .into()
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, Some(0), "{self:?}");
        self
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(self.stderr.contains(message), "{self:?}");
        self.succeeds()
    }

    #[track_caller]
    pub fn fails(self, status: i32, message: &str) -> Self {
        assert!(self.status == Some(status) && self.stderr.contains(message), "{self:?}");
        self
    }
}
