//! What can be wrong with stored bytes.

use std::path::Path;

use crate::Error;

/// Why some bytes cannot be read as a shard or a manifest.
#[derive(Debug)]
pub(crate) enum ShardFault {
    Damaged(&'static str),
    Newer(u32),
}

impl From<&'static str> for ShardFault {
    fn from(cause: &'static str) -> Self {
        Self::Damaged(cause)
    }
}

impl ShardFault {
    pub fn at(self, path: &Path) -> Error {
        match self {
            Self::Damaged(cause) => Error::Damaged { path: path.into(), cause: cause.into() },
            Self::Newer(format) => Error::NewerFormat { path: path.into(), format },
        }
    }
}
