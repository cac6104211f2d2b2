//! The bytes of a shard: a header, then two sections made of arrays.

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64;

use super::fault::ShardFault;

#[cfg(target_endian = "big")]
compile_error!("shards are little-endian and are read in place");

/// The version of the shards that this release writes. The manifest has its own.
const FORMAT: u32 = 1;
const MAGIC: [u8; 8] = *b"PSPANSHD";
const ALIGNMENT: usize = 8;

/// A fuzzer cannot forge checksums, and so would never reach the code behind them.
#[allow(unexpected_cfgs)]
pub(crate) fn checksums_agree(one: u64, other: u64) -> bool {
    one == other || cfg!(fuzzing)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    magic: [u8; 8],
    format: u32,
    /// Bytes in a word of the records.
    pub width: u32,
    pub nets: u64,
    scanned_len: u64,
    cold_len: u64,
    scanned_checksum: u64,
    cold_checksum: u64,
    /// Of the fields above, and through them of the whole shard.
    pub checksum: u64,
}

impl Header {
    const LEN: usize = size_of::<Self>();

    /// Reads the header and checks it against itself and the length of `shard`.
    pub fn read(shard: &[u8]) -> Result<Self, ShardFault> {
        let header: Self = bytemuck::pod_read_unaligned(shard.get(..Self::LEN).ok_or("it is cut short")?);
        if header.magic != MAGIC {
            return Err("it is not a shard".into());
        }
        if header.format > FORMAT {
            return Err(ShardFault::Newer(header.format));
        }
        if header.format != FORMAT || !checksums_agree(header.checksum, header.own_checksum()) {
            return Err("its header does not match its checksum".into());
        }
        if header.scanned_len.checked_add(header.cold_len) != Some((shard.len() - Self::LEN) as u64) {
            return Err("its length is not the one in its header".into());
        }
        Ok(header)
    }

    /// The scanned and the cold section of the shard that this header was read from.
    pub fn sections<'a>(&self, shard: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        shard[Self::LEN..].split_at(self.scanned_len as usize)
    }

    pub fn check_sections(&self, shard: &[u8]) -> Result<(), ShardFault> {
        let (scanned, cold) = self.sections(shard);
        if !checksums_agree(xxh3_64(scanned), self.scanned_checksum) {
            return Err("its nets do not match their checksum".into());
        }
        if !checksums_agree(xxh3_64(cold), self.cold_checksum) {
            return Err("its names do not match their checksum".into());
        }
        Ok(())
    }

    fn own_checksum(&self) -> u64 {
        xxh3_64(&bytemuck::bytes_of(self)[..Self::LEN - size_of::<u64>()])
    }
}

/// A whole shard in memory, aligned for its arrays.
pub(crate) struct Image(Vec<u64>);

impl Image {
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    /// Tells this shard from any other.
    pub fn checksum(&self) -> u64 {
        self.0[Header::LEN / ALIGNMENT - 1]
    }
}

/// Lays out arrays, each as its length in bytes, its items, and zeros up to a multiple of 8.
pub(super) struct ArrayWriter(Vec<u64>);

impl ArrayWriter {
    pub fn new() -> Self {
        Self(vec![0; Header::LEN / ALIGNMENT])
    }

    /// The bytes written after the header.
    pub fn position(&self) -> usize {
        self.0.len() * ALIGNMENT - Header::LEN
    }

    /// Makes room for about so many further bytes.
    pub fn reserve(&mut self, bytes: usize) {
        self.0.reserve(bytes / ALIGNMENT);
    }

    /// Adds an array of zeros for the caller to fill.
    pub fn blank<T: Pod>(&mut self, len: usize) -> &mut [T] {
        let bytes = len * size_of::<T>();
        self.0.push(bytes as u64);
        let start = self.0.len();
        self.0.resize(start + bytes.div_ceil(ALIGNMENT), 0);
        bytemuck::cast_slice_mut(&mut bytemuck::cast_slice_mut::<u64, u8>(&mut self.0[start..])[..bytes])
    }

    pub fn array<T: Pod>(&mut self, items: &[T]) {
        self.blank(items.len()).copy_from_slice(items);
    }

    /// Fills in the header.
    pub fn seal(mut self, width: u32, nets: usize, scanned_len: usize) -> Image {
        let (start, sections) = bytemuck::cast_slice_mut::<u64, u8>(&mut self.0).split_at_mut(Header::LEN);
        let (scanned, cold) = sections.split_at(scanned_len);
        let mut header = Header {
            magic: MAGIC,
            format: FORMAT,
            width,
            nets: nets as u64,
            scanned_len: scanned.len() as u64,
            cold_len: cold.len() as u64,
            scanned_checksum: xxh3_64(scanned),
            cold_checksum: xxh3_64(cold),
            checksum: 0,
        };
        header.checksum = header.own_checksum();
        start.copy_from_slice(bytemuck::bytes_of(&header));
        self.0.shrink_to_fit();
        Image(self.0)
    }
}

/// Takes arrays off the front of a section, in place.
pub(super) struct ArrayReader<'a>(pub &'a [u8]);

impl<'a> ArrayReader<'a> {
    pub fn array<T: Pod>(&mut self) -> Result<&'a [T], ShardFault> {
        let mut take = || {
            let (len, rest) = self.0.split_first_chunk()?;
            let len = usize::try_from(u64::from_le_bytes(*len)).ok()?;
            let (padded, rest) = rest.split_at_checked(len.checked_next_multiple_of(ALIGNMENT)?)?;
            self.0 = rest;
            bytemuck::try_cast_slice(&padded[..len]).ok()
        };
        Ok(take().ok_or("an array does not fit its section")?)
    }
}

#[cfg(test)]
impl Image {
    /// A copy with one byte after the header changed, under checksums that match.
    pub fn forged(&self, position: usize, byte: u8) -> Self {
        let header = Header::read(self.bytes()).unwrap();
        let mut words = self.0.clone();
        bytemuck::cast_slice_mut(&mut words)[Header::LEN..][position % (self.bytes().len() - Header::LEN)] = byte;
        ArrayWriter(words).seal(header.width, header.nets as usize, header.scanned_len as usize)
    }
}
