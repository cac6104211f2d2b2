//! Distinct strings of words, numbered as they come.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

/// The strings lie in one buffer, and are compared in full: the hash only proposes.
#[derive(Default)]
pub(crate) struct WordSet {
    words: Vec<u32>,
    ends: Vec<usize>,
    /// Half of each string's hash, and its number.
    table: HashTable<(u32, u32)>,
}

impl WordSet {
    /// The number of `string`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, string: &[u32]) -> (u32, bool) {
        let half = FixedState::default().hash_one(string) as u32;
        let whole = |half: u32| u64::from(half) << 32 | u64::from(half);
        if let Some(&(_, number)) = self.table.find(whole(half), |&(other, at)| other == half && self.get(at) == string)
        {
            return (number, false);
        }
        let number = self.ends.len() as u32;
        self.words.extend_from_slice(string);
        self.ends.push(self.words.len());
        self.table.insert_unique(whole(half), (half, number), |&(half, _)| whole(half));
        (number, true)
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[u32] {
        let start = self.ends.get((number as usize).wrapping_sub(1)).copied().unwrap_or(0);
        &self.words[start..self.ends[number as usize]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.ends.len() as u32).map(|number| self.get(number))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The length of all strings together.
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.table.clear();
    }
}
