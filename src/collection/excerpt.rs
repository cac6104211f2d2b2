//! Some of the nets of a collection, as a collection of their own. No net is copied.

use super::{Collection, StoredShard};
use crate::shard::Excerpt;

impl Collection {
    /// The nets at these `positions`, counted from 0. The report stays that of all.
    ///
    /// # Panics
    /// Unless the positions rise, and lie within the collection.
    #[must_use]
    pub fn only(&self, positions: &[u64]) -> Self {
        assert!(positions.is_sorted_by(|a, b| a < b), "the positions do not rise");
        let mut rest = positions.iter().peekable();
        let mut first = 0;
        let narrow = |shard: &StoredShard| {
            let nets = shard.nets().filtered(|net| rest.next_if_eq(&&(first + net as u64)).is_some());
            first += shard.nets().len() as u64;
            shard.showing(nets)
        };
        let shards = self.with_emptied().map(narrow).collect();
        assert!(rest.next().is_none(), "a position lies past the {first} nets");
        let among_inputs = |&position: &u64| self.chosen.as_ref().map_or(position, |chosen| chosen[position as usize]);
        Self { chosen: Some(positions.iter().map(among_inputs).collect()), ..Self::of(shards, self.report.clone()) }
    }

    /// All nets that its shards store, also those that are dead or not chosen. Its own shards keep their numbers.
    pub(crate) fn unabridged(&self) -> Self {
        let shards = self.with_emptied().map(|shard| shard.showing(shard.nets().unabridged()));
        Self::of(shards.collect(), self.report.clone())
    }

    /// For each shard of [`Self::unabridged`], the nets that belong to this collection.
    pub(crate) fn excerpts(&self) -> impl Iterator<Item = &Excerpt> {
        self.with_emptied().map(StoredShard::nets).filter(|nets| nets.stored() > 0)
    }

    /// The positions of its nets among those of the inputs, if it comes from [`Self::only`].
    pub(crate) fn chosen(&self) -> Option<&[u64]> {
        self.chosen.as_deref()
    }
}
