//! Leaders by keys that similar labels share.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::SmallVec;

use super::endings::Language;
use super::reading::{LabelReadings, Reading};
use super::tokens::TokenKind;
use super::vocabulary::{Vocabulary, WordId};

/// The most leaders under one key, which keeps the time linear.
///
/// So many labels of the same words are no phrases but sequences, such as peptides, where order counts.
const MOST_LEADERS: usize = 16;

/// Whether a key depends on the order of the words.
#[derive(Clone, Copy)]
enum WordOrder {
    Free,
    /// For the leaders that found no room under their free key.
    Fixed,
}

pub(super) struct LeaderIndex<'a> {
    vocabulary: &'a Vocabulary,
    leaders: HashMap<u64, SmallVec<[u32; 2]>>,
}

impl<'a> LeaderIndex<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, leaders: HashMap::default() }
    }

    pub fn insert(&mut self, label: &LabelReadings, position: usize) {
        for key in run_keys(label) {
            self.insert_under(key, position);
        }
        for (reading, language) in bags(label) {
            if !self.insert_under(self.key(reading, language, WordOrder::Free), position) {
                self.insert_under(self.key(reading, language, WordOrder::Fixed), position);
            }
        }
    }

    /// The leaders that `label` is similar to, and a few more.
    pub fn candidates(&self, label: &LabelReadings) -> Vec<usize> {
        let mut found: Vec<_> = run_keys(label).filter_map(|key| self.leaders.get(&key)).collect();
        for (reading, language) in bags(label) {
            let under = |order| self.keys_with_slips(reading, language, order).filter_map(|key| self.leaders.get(&key));
            let before = found.len();
            found.extend(under(WordOrder::Free));
            if found[before..].iter().any(|leaders| leaders.len() == MOST_LEADERS) {
                found.extend(under(WordOrder::Fixed));
            }
        }
        // Most words have one stem in all languages.
        found.dedup_by_key(|leaders| leaders.as_ptr());
        let mut candidates: Vec<_> = found.into_iter().flatten().map(|&leader| leader as usize).collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// Whether there was room.
    fn insert_under(&mut self, key: u64, position: usize) -> bool {
        let leaders = self.leaders.entry(key).or_default();
        if leaders.len() < MOST_LEADERS && leaders.last() != Some(&(position as u32)) {
            leaders.push(position as u32);
        }
        leaders.last() == Some(&(position as u32))
    }

    /// A sum, so that one term is quickly replaced.
    fn key(&self, reading: &Reading, language: Language, order: WordOrder) -> u64 {
        let terms = reading.terms.iter().enumerate();
        terms.map(|(at, term)| self.share(reading, at, term.word, language, order)).fold(0, u64::wrapping_add)
    }

    /// The key itself, and those with a slip in one word.
    fn keys_with_slips(&self, reading: &Reading, language: Language, order: WordOrder) -> impl Iterator<Item = u64> {
        let key = self.key(reading, language, order);
        let words = reading.terms.iter().enumerate().filter(|(_, term)| term.kind == TokenKind::Word);
        let slipped = words.flat_map(move |(at, term)| {
            let share = move |word| self.share(reading, at, word, language, order);
            self.vocabulary
                .slips_of(term.word)
                .map(move |slip| key.wrapping_sub(share(term.word)).wrapping_add(share(slip)))
        });
        slipped.chain([key])
    }

    /// What `word` adds to a key as term number `at`.
    fn share(&self, reading: &Reading, at: usize, word: WordId, language: Language, order: WordOrder) -> u64 {
        let place = match order {
            WordOrder::Free => 0,
            WordOrder::Fixed => at + 1,
        };
        FixedState::default().hash_one((reading.terms[at].scope, place, self.vocabulary.stem(word, language)))
    }
}

fn run_keys(label: &LabelReadings) -> impl Iterator<Item = u64> {
    label.runs.iter().map(|run| FixedState::default().hash_one(&run.text))
}

fn bags(label: &LabelReadings) -> impl Iterator<Item = (&Reading, Language)> {
    label.bags.iter().flat_map(|reading| Language::ALL.map(|language| (reading, language)))
}

#[cfg(test)]
mod tests {
    use super::super::vocabulary::VocabularyBuilder;
    use super::*;

    #[test]
    fn labels_of_the_same_words_have_few_candidates_and_among_them_their_own_order() {
        let peptide = |bits: u32, last| {
            (0..14).map(|at| if bits >> at & 1 == 1 { "Ala " } else { "Gly " }).chain([last]).collect::<String>()
        };
        let orders: Vec<_> = (0..1u32 << 14).filter(|bits| bits.count_ones() == 7).collect();
        let mut vocabulary = VocabularyBuilder::default();
        let mut read = |last| -> Vec<_> {
            orders.iter().map(|&bits| LabelReadings::new(&peptide(bits, last), &mut vocabulary)).collect()
        };
        let (leaders, plurals, slips) = (read("peptide"), read("peptides"), read("peptdie"));
        let vocabulary = vocabulary.finish();
        let mut index = LeaderIndex::new(&vocabulary);
        leaders.iter().enumerate().for_each(|(position, label)| index.insert(label, position));
        for (position, label) in plurals.iter().enumerate().chain(slips.iter().enumerate()) {
            let candidates = index.candidates(label);
            assert!(candidates.len() <= MOST_LEADERS + 1 && candidates.contains(&position));
        }
    }
}
