//! Everything that can go wrong, as one type.

use std::fmt;
use std::io;
use std::path::PathBuf;

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system reported.
        source: io::Error,
    },
    /// Results could not be written to the caller's stream.
    #[error("cannot write the output: {0}")]
    Output(#[source] io::Error),
    /// A file is not a well-formed net of a kind that pspan reads.
    #[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    Invalid {
        /// The file, with the member's path if it lies in an archive.
        file: String,
        /// The line, counted from 1, where there is one.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// An input holds no net at all.
    #[error("{}: no nets found", path.display())]
    NoNets {
        /// The input.
        path: PathBuf,
    },
    /// A shard or manifest is not what was written.
    #[error("{}: damaged: {cause}", path.display())]
    Damaged {
        /// The shard or manifest.
        path: PathBuf,
        /// What does not hold.
        cause: String,
    },
    /// A shard or manifest is in a format that only a later release reads.
    #[error("{}: format version {format} is newer than this pspan reads: upgrade pspan", path.display())]
    NewerFormat {
        /// The shard or manifest.
        path: PathBuf,
        /// The version that it states.
        format: u32,
    },
    /// A folder is not in a state to be read or written as a reservoir. Nothing in it was changed.
    #[error("{}: {cause}", path.display())]
    Refused {
        /// The folder.
        path: PathBuf,
        /// What stands in the way.
        cause: String,
    },
    /// The options ask for something impossible. The text says what to change.
    #[error("{0}")]
    Settings(String),
    /// A limit was reached before there was anything to return.
    #[error("stopped at the {0}")]
    Limit(Limit),
    /// The caller cancelled the run.
    #[error("interrupted")]
    Cancelled,
    /// A check of pspan's own work has failed. Nothing that it doubts is passed on as a result.
    #[error("internal error: {0}; please report this, with the command")]
    Internal(String),
}

impl Error {
    /// For `map_err`: ties an I/O failure to its path. A map that does not fit is no fault of its file.
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |source| match source.kind() {
            io::ErrorKind::OutOfMemory => Self::Limit(Limit::Memory),
            _ => Self::Io { path: path.into(), source },
        }
    }

    /// For a failure with a temporary file, which has no name of its own.
    pub(crate) fn temporary(error: io::Error) -> Self {
        let advice = format!("cannot keep a temporary file here: {error}; set TMPDIR to another folder");
        Self::io(std::env::temp_dir())(io::Error::new(error.kind(), advice))
    }

    pub(crate) fn refused(path: impl Into<PathBuf>, cause: &str) -> Self {
        Self::Refused { path: path.into(), cause: cause.into() }
    }
}

/// A resource that a run can be limited in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Time on the clock.
    Time,
    /// Heap memory.
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "time limit",
            Self::Memory => "memory limit",
        })
    }
}
