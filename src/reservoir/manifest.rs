//! The list of shards that make up a reservoir. This is the only module that knows `bincode`.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use bincode::config::{self, Configuration, Fixint, LittleEndian};
use xxhash_rust::xxh3::xxh3_64;

use crate::shard::{FORMAT, ShardFault, checksums_agree};
use crate::{Error, Result};

pub(super) const MANIFEST: &str = "manifest.pspan";
const MAGIC: [u8; 8] = *b"PSPANMAN";
const ENCODING: Configuration<LittleEndian, Fixint> = config::legacy();

/// What the manifest knows of a shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub(crate) struct ManifestEntry {
    pub nets: u32,
    pub bytes: u64,
    pub checksum: u64,
}

impl ManifestEntry {
    /// With the checksum in it, a name never stands for other bytes, even across a replacement.
    pub fn file_name(&self, position: usize) -> String {
        format!("{position:06}-{:016x}.shard", self.checksum)
    }

    /// Whether [`Self::file_name`] could have made `name`.
    pub fn is_file_name(name: &str) -> bool {
        name.strip_suffix(".shard").and_then(|stem| stem.split_once('-')).is_some_and(|(position, checksum)| {
            position.len() >= 6
                && position.bytes().all(|byte| byte.is_ascii_digit())
                && checksum.len() == 16
                && checksum.bytes().all(|byte| byte.is_ascii_hexdigit())
        })
    }
}

/// The shards of a reservoir, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub shards: Vec<ManifestEntry>,
}

impl Manifest {
    /// The manifest in `dir`, if it has one.
    pub fn read(dir: &Path) -> Result<Option<Self>> {
        let path = dir.join(MANIFEST);
        match fs::read(&path) {
            Ok(bytes) => Self::decode(&bytes).map(Some).map_err(|fault| fault.at(&path)),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            Err(error) => Err(Error::io(path)(error)),
        }
    }

    pub fn nets(&self) -> u64 {
        self.shards.iter().map(|shard| u64::from(shard.nets)).sum()
    }

    pub fn file_names(&self) -> impl Iterator<Item = String> {
        self.shards.iter().enumerate().map(|(position, shard)| shard.file_name(position))
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = bincode::encode_to_vec((MAGIC, FORMAT, &self.shards), ENCODING).expect("numbers always encode");
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        bytes
    }

    fn decode(bytes: &[u8]) -> Result<Self, ShardFault> {
        let (mut rest, checksum) = bytes.split_last_chunk().ok_or("it is cut short")?;
        let intact = checksums_agree(xxh3_64(rest), u64::from_le_bytes(*checksum));
        let (magic, format): ([u8; 8], u32) = take(&mut rest)?;
        if magic != MAGIC {
            return Err("it is not a manifest".into());
        }
        if format > FORMAT {
            return Err(ShardFault::Newer(format));
        }
        if format != FORMAT || !intact {
            return Err("it does not match its checksum".into());
        }
        // One by one, so that a false count reserves no memory.
        let shards = (0..take::<u64>(&mut rest)?).map(|_| take(&mut rest)).collect::<Result<_, _>>()?;
        if rest.is_empty() { Ok(Self { shards }) } else { Err("it goes on after its last shard".into()) }
    }
}

fn take<T: bincode::Decode<()>>(bytes: &mut &[u8]) -> Result<T, ShardFault> {
    bincode::decode_from_std_read(bytes, ENCODING).map_err(|_| "it is cut short".into())
}
