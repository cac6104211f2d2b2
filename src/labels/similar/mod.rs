//! Groups similar labels without comparing all pairs. `docs/labels.md` gives the rules.
//!
//! A label is cut into `pieces`, which become `tokens` and then a few `reading`s. Each reading has
//! keys that similar labels share. A key only proposes a leader, and `compare` decides.

mod compare;
mod endings;
mod lexicon;
mod pieces;
mod reading;
mod slips;
mod tokens;
mod vocabulary;

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::SmallVec;

use endings::Language;
use reading::{LabelReadings, Reading, Term};
use tokens::TokenKind;
use vocabulary::{Vocabulary, VocabularyBuilder, WordId};

use crate::{Control, Result};

/// The position of each label's leader.
///
/// Labels take their turns in order. Each joins the closest earlier leader that it is similar to, or
/// else leads a group. Those from `guests` on may join a group, but no label joins them.
pub(super) fn leaders(labels: &[&str], guests: usize, control: &Control) -> Result<Vec<usize>> {
    let mut vocabulary = VocabularyBuilder::default();
    let read = |label: &&str| control.check().map(|()| LabelReadings::new(label, &mut vocabulary));
    let readings: Vec<_> = labels.iter().map(read).collect::<Result<_>>()?;
    let vocabulary = vocabulary.finish();

    let mut index = LeaderIndex { vocabulary: &vocabulary, leaders: HashMap::default() };
    let mut take_turn = |(position, label): (usize, &LabelReadings)| {
        control.check()?;
        let compared = |leader: usize| Some((compare::difference(&readings[leader], label, &vocabulary)?, leader));
        let closest = index.candidates(label).into_iter().filter_map(compared).min();
        if closest.is_none() && position < guests {
            index.insert(label, position);
        }
        Ok(closest.map_or(position, |(_, leader)| leader))
    };
    readings.iter().enumerate().map(&mut take_turn).collect()
}

/// Leaders by their keys.
struct LeaderIndex<'a> {
    vocabulary: &'a Vocabulary,
    leaders: HashMap<u64, SmallVec<[u32; 2]>>,
}

impl LeaderIndex<'_> {
    fn insert(&mut self, label: &LabelReadings, position: usize) {
        for key in self.keys(label) {
            self.leaders.entry(key).or_default().push(position as u32);
        }
    }

    /// Every leader that `label` is similar to, and a few more.
    fn candidates(&self, label: &LabelReadings) -> Vec<usize> {
        let mut keys = self.keys(label);
        for reading in &label.bags {
            Language::ALL.into_iter().for_each(|language| keys.extend(self.keys_with_slip(reading, language)));
        }
        let found = keys.iter().filter_map(|key| self.leaders.get(key)).flatten();
        let mut candidates: Vec<_> = found.map(|&leader| leader as usize).collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    fn keys(&self, label: &LabelReadings) -> Vec<u64> {
        let runs = label.runs.iter().map(|run| FixedState::default().hash_one(&run.text));
        let bags = label.bags.iter().flat_map(|reading| Language::ALL.map(|language| self.key(reading, language)));
        let mut keys: Vec<_> = runs.chain(bags).collect();
        keys.dedup();
        keys
    }

    /// A sum, so that the order of the terms plays no part and one of them is quickly replaced.
    fn key(&self, reading: &Reading, language: Language) -> u64 {
        reading.terms.iter().map(|term| self.share(term, term.word, language)).fold(0, u64::wrapping_add)
    }

    fn keys_with_slip(&self, reading: &Reading, language: Language) -> impl Iterator<Item = u64> {
        let key = self.key(reading, language);
        reading.terms.iter().filter(|term| term.kind == TokenKind::Word).flat_map(move |term| {
            let rest = key.wrapping_sub(self.share(term, term.word, language));
            self.vocabulary.slips_of(term.word).map(move |slip| rest.wrapping_add(self.share(term, slip, language)))
        })
    }

    /// What `word` adds to a key in the place of `term`.
    fn share(&self, term: &Term, word: WordId, language: Language) -> u64 {
        FixedState::default().hash_one((term.scope, self.vocabulary.stem(word, language)))
    }
}
