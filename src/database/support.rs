//! Counting support: the one place that knows that a net counts once, however often it holds a pattern.

use std::hash::Hash;

use dashmap::DashMap;
use foldhash::fast::RandomState;

/// Nets that have become indistinguishable, and so count together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Group {
    pub id: u32,
    /// The number of its nets.
    pub weight: u64,
}

/// The support of one thing so far. All that is met in one group must come in a row.
/// It has no padding, so that a count fits beside it in 16 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Tally {
    support: u64,
    last_group: u32,
}

impl Default for Tally {
    fn default() -> Self {
        Self { support: 0, last_group: u32::MAX }
    }
}

impl Tally {
    /// Counts `group` unless it is the last one counted, and says whether it did.
    #[inline]
    pub fn add(&mut self, group: Group) -> bool {
        debug_assert!(self.last_group == u32::MAX || self.last_group <= group.id, "groups come in order");
        let is_new = self.last_group != group.id;
        self.last_group = group.id;
        self.support += std::hint::select_unpredictable(is_new, group.weight, 0);
        is_new
    }

    #[inline]
    pub fn support(self) -> u64 {
        self.support
    }
}

/// Each group once.
pub(crate) fn distinct(groups: impl Iterator<Item = Group>) -> impl Iterator<Item = Group> {
    let mut tally = Tally::default();
    groups.filter(move |&group| tally.add(group))
}

/// The sharded support table, where the tallies of parts meet. No group may lie in two parts.
/// Beside its support, each key has a `V` for what else the parts know of it.
pub(crate) struct SupportTable<K, V = ()>(DashMap<K, (u64, V), RandomState>);

impl<K: Eq + Hash, V> Default for SupportTable<K, V> {
    fn default() -> Self {
        Self(DashMap::default())
    }
}

impl<K: Eq + Hash + Clone, V: Default> SupportTable<K, V> {
    pub fn add(&self, key: K, tally: Tally, update: impl FnOnce(&mut V)) {
        let mut total = self.0.entry(key).or_default();
        total.0 += tally.support;
        update(&mut total.1);
    }

    /// Empties the table, and returns what has at least `min_support`.
    pub fn take_frequent(&self, min_support: u64) -> Vec<(K, u64, V)> {
        let frequent = self.0.iter_mut().filter(|total| total.0 >= min_support);
        let frequent = frequent.map(|mut total| (total.key().clone(), total.0, std::mem::take(&mut total.1))).collect();
        self.0.clear();
        frequent
    }
}
