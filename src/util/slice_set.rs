//! Distinct slices, numbered as they come.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::hash::whole;

/// The slices lie in one buffer, and are compared in full: the hash only proposes.
#[derive(Default)]
pub(crate) struct SliceSet<T> {
    items: Vec<T>,
    ends: Vec<usize>,
    /// Half of each slice's hash, and its number.
    table: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> SliceSet<T> {
    #[inline]
    pub fn find(&self, slice: &[T]) -> Option<u32> {
        self.find_hashed(FixedState::default().hash_one(slice) as u32, slice)
    }

    #[inline]
    fn find_hashed(&self, half: u32, slice: &[T]) -> Option<u32> {
        self.table.find(whole(half), |&(other, at)| other == half && self.get(at) == slice).map(|&(_, number)| number)
    }

    /// The number of `slice`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, slice: &[T]) -> (u32, bool) {
        let half = FixedState::default().hash_one(slice) as u32;
        if let Some(number) = self.find_hashed(half, slice) {
            return (number, false);
        }
        let number = self.ends.len() as u32;
        self.items.extend_from_slice(slice);
        self.ends.push(self.items.len());
        self.table.insert_unique(whole(half), (half, number), |&(half, _)| whole(half));
        (number, true)
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        let start = self.ends.get((number as usize).wrapping_sub(1)).copied().unwrap_or(0);
        &self.items[start..self.ends[number as usize]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.ends.len() as u32).map(|number| self.get(number))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The length of all slices together.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        self.table.clear();
    }
}
