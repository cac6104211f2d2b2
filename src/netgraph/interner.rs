//! Numbers for values, in order of first appearance.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::net::Text;
use crate::util::hash::{short_key, whole};
use crate::util::key_table::KeyTable;

/// Among more values than this, a second table would cost more memory than it saves time.
const MOST_KEYS: usize = 1 << 15;

/// A table that holds each value once.
pub(crate) struct Interner<T> {
    values: Vec<T>,
    /// Half of each value's hash, and its number. So the table grows without a look at the values.
    numbers: HashTable<(u32, u32)>,
    hasher: RandomState,
    by_key: KeyTable,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            numbers: HashTable::new(),
            hasher: RandomState::default(),
            by_key: KeyTable::default(),
        }
    }
}

impl<T: Hash + Eq + Clone> Interner<T> {
    /// The position of `value` in the table, which gains it if it is new.
    #[inline]
    pub fn number(&mut self, value: &T) -> u32 {
        self.number_hashed(self.hasher.hash_one(value) as u32, value)
    }

    #[inline(always)]
    fn number_hashed(&mut self, half: u32, value: &T) -> u32 {
        let is_same = |&(other, number): &(u32, u32)| other == half && self.values[number as usize] == *value;
        match self.numbers.find(whole(half), is_same) {
            Some(&(_, number)) => number,
            None => self.insert(half, value),
        }
    }

    /// Like [`Self::number`], but `value` is mostly built, hashed and compared only when `key` is new.
    #[inline(always)]
    pub fn number_by_key(&mut self, key: Option<u64>, value: impl FnOnce() -> T) -> u32 {
        match key.and_then(|key| self.by_key.find(key, |_| true)) {
            Some(number) => number,
            None => self.learn(key, &value()),
        }
    }

    #[inline(never)]
    fn learn(&mut self, key: Option<u64>, value: &T) -> u32 {
        let number = self.number(value);
        if let Some(key) = key.filter(|_| self.by_key.len() < MOST_KEYS) {
            self.by_key.insert(key, number, |_| false);
        }
        number
    }

    /// Makes room for so many further values, as growing leaves the old tables behind.
    pub fn reserve(&mut self, count: usize) {
        self.values.reserve(count);
        self.numbers.reserve(count, |&(half, _)| whole(half));
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    #[inline(never)]
    fn insert(&mut self, half: u32, value: &T) -> u32 {
        let number = self.values.len() as u32;
        self.values.push(value.clone());
        self.numbers.insert_unique(whole(half), (half, number), |&(half, _)| whole(half));
        number
    }
}

impl Interner<Text> {
    /// Like [`Self::number`], and quicker for short text.
    #[inline(always)]
    pub fn number_text(&mut self, text: &Text) -> u32 {
        match short_key(text) {
            None => self.number_hashed(self.hasher.hash_one(text.as_str()) as u32, text),
            key => self.number_by_key(key, || text.clone()),
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_any_byte_or_in_length_get_different_numbers() {
        let spell = |len: u32, bits: u32| (0..len).map(|at| if bits >> at & 1 == 1 { 'a' } else { '\0' }).collect();
        let texts: Vec<Text> = (0..10).flat_map(|len| (0..1 << len).map(move |bits| spell(len, bits))).collect();
        let mut interner = Interner::default();
        for _ in 0..2 {
            assert!(texts.iter().map(|text| interner.number_text(text)).eq(0..texts.len() as u32));
        }
    }
}
