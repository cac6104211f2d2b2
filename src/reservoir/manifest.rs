//! The list of shards that make up a reservoir, and of their nets that are alive.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use bincode::config::{self, Configuration, Fixint, LittleEndian};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::sums::Sums;
use crate::input::MANIFEST;
use crate::shard::{Excerpt, ShardFault, checksums_agree};
use crate::{Error, Result};

const MAGIC: [u8; 8] = *b"PSPANMAN";

/// The version of the manifest that this release writes. Shards have their own.
pub(super) const FORMAT: u32 = 2;

pub(super) const ENCODING: Configuration<LittleEndian, Fixint> = config::legacy();

/// What the manifest knows of a shard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ManifestEntry {
    /// No other shard of the manifest has it.
    pub number: u64,
    pub bytes: u64,
    /// Those that are alive.
    pub nets: Excerpt,
    /// Whether it ended because it had no more room. Such a shard is not merged with others.
    pub is_full: bool,
    /// Of all that it stores, dead nets too.
    pub sums: Option<Sums>,
    /// If it was copied from earlier shards, their nets that it stores, in turn. Kept counts follow them here.
    pub origins: Vec<Excerpt>,
}

impl ManifestEntry {
    /// With the checksum in it, a name never stands for other bytes, even across a replacement.
    pub fn file_name(&self) -> String {
        format!("{:06}-{:016x}.shard", self.number, self.nets.checksum())
    }

    /// Whether [`Self::file_name`] could have made `name`.
    pub fn is_file_name(name: &str) -> bool {
        name.strip_suffix(".shard").and_then(|stem| stem.split_once('-')).is_some_and(|(number, checksum)| {
            number.len() >= 6 && number.bytes().all(|byte| byte.is_ascii_digit()) && is_checksum(checksum)
        })
    }

    fn of_format_1(number: u64, (nets, bytes, checksum): (u32, u64, u64)) -> Self {
        let nets = Excerpt::whole(checksum, nets as usize);
        Self { number, bytes, nets, is_full: false, sums: None, origins: Vec::new() }
    }
}

fn is_checksum(text: &str) -> bool {
    text.len() == 16 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The name of the index of files that has this checksum.
pub(super) fn index_name(checksum: u64) -> String {
    format!("files-{checksum:016x}.pspan")
}

pub(super) fn is_index_name(name: &str) -> bool {
    name.strip_prefix("files-").and_then(|rest| rest.strip_suffix(".pspan")).is_some_and(is_checksum)
}

/// The state of a reservoir.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub shards: Vec<ManifestEntry>,
    /// The checksum of the index of files, if a sync has made one.
    pub index: Option<u64>,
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
        self.shards.iter().map(|shard| shard.nets.len() as u64).sum()
    }

    /// The number for a further shard.
    pub fn next_number(&self) -> u64 {
        self.shards.iter().map(|shard| shard.number + 1).max().unwrap_or(0)
    }

    pub fn shard_names(&self) -> impl Iterator<Item = String> {
        self.shards.iter().map(ManifestEntry::file_name)
    }

    pub fn encode(&self) -> Vec<u8> {
        let fields = (MAGIC, FORMAT, &self.shards, self.index);
        let mut bytes = bincode::serde::encode_to_vec(fields, ENCODING).expect("numbers always encode");
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, ShardFault> {
        let (mut rest, checksum) = bytes.split_last_chunk().ok_or("it is cut short")?;
        let intact = checksums_agree(xxh3_64(rest), u64::from_le_bytes(*checksum));
        let (magic, format): ([u8; 8], u32) = take(&mut rest)?;
        if magic != MAGIC {
            return Err("it is not a manifest".into());
        }
        let manifest = match format {
            _ if format > FORMAT => return Err(ShardFault::Newer(format)),
            1 if intact => {
                let shards = (0..).zip(take::<Vec<_>>(&mut rest)?);
                Self { shards: shards.map(|(at, shard)| ManifestEntry::of_format_1(at, shard)).collect(), index: None }
            }
            FORMAT if intact => Self { shards: take(&mut rest)?, index: take(&mut rest)? },
            _ => return Err("it does not match its checksum".into()),
        };
        let has_room =
            |shard: &ManifestEntry| shard.origins.iter().map(Excerpt::len).sum::<usize>() <= shard.nets.stored();
        if !manifest.shards.iter().all(has_room) {
            return Err("a shard has fewer nets than were copied to it".into());
        }
        if rest.is_empty() { Ok(manifest) } else { Err("it goes on after its last shard".into()) }
    }
}

/// Serde reserves little for a list before it has read the items, so a false count costs no memory.
pub(super) fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T, ShardFault> {
    let (value, used) =
        bincode::serde::decode_from_slice(bytes, ENCODING).map_err(|_| "it is cut short or malformed")?;
    *bytes = &bytes[used..];
    Ok(value)
}
