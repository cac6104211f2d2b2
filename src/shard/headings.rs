//! Which nets a shard holds, at less than the cost of loading it.

use super::body::Graphs;
use super::fault::ShardFault;
use super::layout::{ArrayReader, Header};
use super::strings::Strings;
use super::tables::ShardTables;
use crate::net::Net;

/// What two nets must share to be the same, and is known without reading their records.
pub(crate) struct NetHeading<'a> {
    pub name: &'a [u8],
    pub places: u32,
    pub transitions: u32,
}

impl<'a> NetHeading<'a> {
    pub fn of(net: &'a Net) -> Self {
        Self { name: net.name.as_bytes(), places: net.places.len() as u32, transitions: net.transitions.len() as u32 }
    }
}

/// Checks every byte of a shard against its checksum, but not what the bytes say. Returns the shard's checksum.
pub(crate) fn check_checksums(shard: &[u8]) -> Result<u64, ShardFault> {
    let header = Header::read(shard)?;
    header.check_sections(shard).map(|()| header.checksum)
}

/// The shard's checksum and the heading of each net. The pages of records and ids are not touched.
pub(crate) fn headings(shard: &[u8]) -> Result<(u64, impl ExactSizeIterator<Item = NetHeading<'_>>), ShardFault> {
    let header = Header::read(shard)?;
    let (scanned, cold) = header.sections(shard);
    let mut arrays = ArrayReader(scanned);
    ShardTables::skip(&mut arrays)?;
    let extents = Graphs::read(&mut arrays, header.width, Default::default())?.extents();
    let names = Strings::read(&mut ArrayReader(cold))?;
    names.check()?;
    if names.len() != extents.len() {
        return Err("it has not one name for each net".into());
    }
    let headings = extents.iter().enumerate().map(move |(net, extent)| NetHeading {
        name: names.bytes(net),
        places: extent.places,
        transitions: extent.transitions,
    });
    Ok((header.checksum, headings))
}
