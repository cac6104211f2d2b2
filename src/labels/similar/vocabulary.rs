//! The distinct words of all labels, each stemmed once and listed with those that are a slip away.

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::endings::Language;
use super::slips;
use crate::net::Text;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct WordId(u32);

/// Numbers words as they come.
#[derive(Default)]
pub(super) struct VocabularyBuilder {
    ids: HashMap<Text, WordId>,
    /// Each word, and whether it may hold a slip anywhere.
    words: Vec<(Text, bool)>,
}

impl VocabularyBuilder {
    pub fn add(&mut self, text: &Text, may_hold_slip: bool) -> WordId {
        let id = *self.ids.entry(text.clone()).or_insert_with(|| {
            self.words.push((text.clone(), false));
            WordId(self.words.len() as u32 - 1)
        });
        self.words[id.0 as usize].1 |= may_hold_slip;
        id
    }

    pub fn finish(self) -> Vocabulary {
        let open = (0..).zip(&self.words).filter(|(_, (_, may_hold_slip))| *may_hold_slip);
        let slips = slips::pairs(&open.map(|(id, (text, _))| (id, text.as_str())).collect::<Vec<_>>());
        let stems = |text: &str| Language::ALL.map(|language| xxh3_64(language.stem(text).as_bytes()));
        Vocabulary { words: self.words.into_par_iter().map(|(text, _)| (stems(&text), text)).collect(), slips }
    }
}

pub(super) struct Vocabulary {
    words: Vec<([u64; 2], Text)>,
    /// Sorted.
    slips: Vec<(u32, u32)>,
}

impl Vocabulary {
    pub fn text(&self, word: WordId) -> &str {
        &self.words[word.0 as usize].1
    }

    /// A hash of the stem.
    pub fn stem(&self, word: WordId, language: Language) -> u64 {
        self.words[word.0 as usize].0[language as usize]
    }

    pub fn slips_of(&self, WordId(word): WordId) -> impl Iterator<Item = WordId> {
        let from = &self.slips[self.slips.partition_point(|pair| pair.0 < word)..];
        from.iter().take_while(move |pair| pair.0 == word).map(|pair| WordId(pair.1))
    }

    pub fn is_slip(&self, first: WordId, second: WordId) -> bool {
        self.slips.binary_search(&(first.0, second.0)).is_ok()
    }
}
