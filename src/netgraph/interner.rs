//! Numbers for values, in order of first appearance.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A table that holds each value once.
pub(crate) struct Interner<T> {
    values: Vec<T>,
    numbers: HashTable<u32>,
    hasher: RandomState,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: HashTable::new(), hasher: RandomState::default() }
    }
}

impl<T: Hash + Eq + Clone> Interner<T> {
    /// The position of `value` in the table, which gains it if it is new.
    #[inline]
    pub fn number(&mut self, value: &T) -> u32 {
        let hash = self.hasher.hash_one(value);
        match self.numbers.find(hash, |&number| self.values[number as usize] == *value) {
            Some(&number) => number,
            None => self.insert(hash, value),
        }
    }

    /// Like [`Self::number`], but without hashing if `guess` is right.
    #[inline]
    pub fn number_near(&mut self, value: &T, guess: u32) -> u32 {
        if self.values.get(guess as usize) == Some(value) { guess } else { self.number(value) }
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    #[cold]
    fn insert(&mut self, hash: u64, value: &T) -> u32 {
        let number = self.values.len() as u32;
        self.values.push(value.clone());
        self.numbers.insert_unique(hash, number, |&number| self.hasher.hash_one(&self.values[number as usize]));
        number
    }
}

/// Translates positions in one table into positions in another, which gains only the values in use.
pub(crate) struct Renumbering<'a, T> {
    from: &'a [T],
    to: &'a mut Interner<T>,
    known: Vec<u32>,
}

impl<'a, T: Hash + Eq + Clone> Renumbering<'a, T> {
    const UNKNOWN: u32 = u32::MAX;

    pub fn new(from: &'a Interner<T>, to: &'a mut Interner<T>) -> Self {
        Self { from: &from.values, to, known: vec![Self::UNKNOWN; from.values.len()] }
    }

    /// Appends the new number of each of `numbers` to `out`.
    pub fn translate(&mut self, numbers: &[u32], out: &mut Vec<u32>) {
        out.extend(numbers.iter().map(|&number| {
            let known = &mut self.known[number as usize];
            if *known == Self::UNKNOWN {
                *known = self.to.number(&self.from[number as usize]);
            }
            *known
        }));
    }
}
