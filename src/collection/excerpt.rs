//! Some of the nets of a collection, as a collection of their own.

use std::sync::{Arc, OnceLock};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::spill::{Spill, TemporaryShard};
use super::{Collection, IN_MEMORY, Stored};
use crate::Result;
use crate::shard::{Shard, ShardBuilder};

/// Some nets of a shard. They are packed on first use, which kept counts or other workers may make needless.
pub(super) struct Excerpt {
    pub source: Arc<Stored>,
    pub positions: Vec<u32>,
    /// It follows from the source and the positions, so it holds on other machines and in later runs.
    pub checksum: u64,
    spill: Arc<Spill>,
    packed: OnceLock<TemporaryShard>,
}

impl Excerpt {
    fn new(source: Arc<Stored>, positions: Vec<u32>, spill: Arc<Spill>) -> Self {
        let bytes: Vec<_> = positions.iter().flat_map(|position| position.to_le_bytes()).collect();
        let checksum = xxh3_64_with_seed(&bytes, source.checksum());
        Self { source, positions, checksum, spill, packed: OnceLock::new() }
    }

    pub fn load(&self) -> Result<Shard> {
        if let Some(packed) = self.packed.get() {
            return packed.load();
        }
        let source = self.source.load()?;
        let nets = self.positions.iter().map(|&position| source.net(position as usize));
        let packed = self.spill.store(&ShardBuilder::of(nets)?)?;
        self.packed.get_or_init(|| packed).load()
    }
}

impl Collection {
    /// The nets at these `positions`, counted from 0. The report stays that of all.
    ///
    /// # Panics
    /// Unless the positions rise, and lie within the collection.
    #[must_use]
    pub fn only(&self, positions: &[u64]) -> Self {
        assert!(positions.is_sorted_by(|a, b| a < b), "the positions do not rise");
        let spill = Arc::new(Spill::after(IN_MEMORY));
        let mut shards = Vec::new();
        let mut rest = positions;
        let mut first = 0;
        for source in &self.shards {
            let end = first + source.len() as u64;
            let (own, later) = rest.split_at(rest.partition_point(|&position| position < end));
            if own.len() == source.len() {
                shards.push(source.clone());
            } else if !own.is_empty() {
                let own = own.iter().map(|position| (position - first) as u32).collect();
                shards.push(Arc::new(Stored::Excerpt(Excerpt::new(source.clone(), own, spill.clone()))));
            }
            rest = later;
            first = end;
        }
        assert!(rest.is_empty(), "a position lies past the {first} nets");
        let among_inputs = |&position: &u64| self.chosen.as_ref().map_or(position, |chosen| chosen[position as usize]);
        Self { shards, report: self.report.clone(), chosen: Some(positions.iter().map(among_inputs).collect()) }
    }

    /// The positions of its nets among those of the inputs, if it comes from [`Self::only`].
    pub(crate) fn chosen(&self) -> Option<&[u64]> {
        self.chosen.as_deref()
    }
}
