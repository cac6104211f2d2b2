//! What the coordinator asks of the parts.

use serde::{Deserialize, Serialize};

use crate::code::{Code, NodeType};
use crate::filter::Sieve;
use crate::net::Labels;
use crate::{Error, Result, codec};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A minimal code, its support in one part, and the numbers of its nets there if they were asked for.
pub(super) type Counted = (Code, u64, Vec<u32>);

/// Which nets are meant, and how they are compared.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub fingerprint: u64,
    pub labels: Labels,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Replies with `Buckets`.
    CountTypes { job: Job, min_support: u64 },
    /// Replies with each passing type's support, and the size of the `ReducedPart` that the part then keeps.
    Reduce { job: Job, sieve: Sieve, lists_nets: bool },
    /// Replies with the kept `ReducedPart`.
    Fetch,
    /// Replies with every child of `parents`, [`Counted`].
    CountChildren { types: Vec<NodeType>, parents: Vec<Code> },
    /// Replies with each of `patterns`, which are of one size, [`Counted`] and with its nets.
    Locate { types: Vec<NodeType>, patterns: Vec<Code> },
}

impl Request {
    /// The first byte is all that the runner reads: `K` if a part keeps what follows its reply,
    /// `U` if it uses what it kept, and `-` otherwise.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![match self {
            Self::CountTypes { .. } => b'-',
            Self::Reduce { .. } => b'K',
            Self::Fetch | Self::CountChildren { .. } | Self::Locate { .. } => b'U',
        }];
        codec::append(&(VERSION, self), &mut bytes);
        bytes
    }

    pub fn decode(bytes: &mut &[u8]) -> Result<Self> {
        let (_, version): (u8, String) = codec::take(bytes, "the request")?;
        if version != VERSION {
            let cause = format!("it comes from pspan {version}, and this is {VERSION}; install one version everywhere");
            return Err(Error::Invalid { file: "the request".into(), line: None, cause });
        }
        codec::take(bytes, "the request")
    }
}

/// Messages travel with their length in front.
pub(super) fn framed(message: &[u8]) -> Vec<u8> {
    [&(message.len() as u64).to_le_bytes(), message].concat()
}
