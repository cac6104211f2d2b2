//! Whether two labels are similar.

use super::endings::{self, Inflection, Language};
use super::lexicon;
use super::pairing::Pairing;
use super::reading::{LabelReadings, Reading, Term};
use super::tokens::TokenKind;
use super::vocabulary::Vocabulary;

/// The most that sets two similar labels apart. The closest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Difference {
    /// Case, accents, punctuation or word breaks.
    Typing,
    /// Word order, fillers or endings.
    Wording,
    Slip,
}

pub(super) fn difference<'a>(
    first: &'a LabelReadings,
    second: &'a LabelReadings,
    vocabulary: &Vocabulary,
) -> Option<Difference> {
    if first.runs.iter().any(|run| second.runs.iter().any(|other| run.matches(other))) {
        return Some(Difference::Typing);
    }
    // German endings would join `plan` with `plane`.
    let languages = if first.looks_german || second.looks_german { &Language::ALL[..] } else { &[Language::English] };
    // A reading with a compound meets only those without.
    let plain = |label: &'a LabelReadings| label.bags.iter().filter(|reading| !reading.has_compound);
    let compounds = first.bags.iter().filter(|reading| reading.has_compound);
    let pairs = plain(first).flat_map(|a| second.bags.iter().map(move |b| [a, b]));
    let pairs = pairs.chain(plain(second).flat_map(|b| compounds.clone().map(move |a| [a, b])));
    let pairs = pairs.filter(|[a, b]| a.terms.len() == b.terms.len());
    pairs
        .flat_map(|readings| languages.iter().map(move |&language| ReadingPair { readings, language, vocabulary }))
        .filter_map(|comparison| comparison.difference())
        .min()
}

struct ReadingPair<'a> {
    readings: [&'a Reading; 2],
    language: Language,
    vocabulary: &'a Vocabulary,
}

impl ReadingPair<'_> {
    fn difference(&self) -> Option<Difference> {
        let [first, second] = self.readings.map(|reading| &reading.terms);
        let mut pairing = Pairing::new(first, second);
        pairing.pair_up(usize::MAX, |at, to| first[at].word == second[to].word);
        pairing.pair_up(usize::MAX, |at, to| self.inflection(at, to) == Some(Inflection::Number));
        let changed_verbs = pairing.pair_up(usize::MAX, |at, to| self.inflection(at, to).is_some());
        let slips = pairing.pair_up(1, |at, to| self.is_slip(&first[at], &second[to]));

        let partners = pairing.partners()?;
        // `Confirm cancellation` is not `Cancel confirmation`.
        let keeps_sense = partners.is_sorted() || (changed_verbs < 2 && !self.swaps_roles(partners));
        keeps_sense.then_some(if slips == 0 { Difference::Wording } else { Difference::Slip })
    }

    fn inflection(&self, at: usize, to: usize) -> Option<Inflection> {
        let terms = [&self.readings[0].terms[at], &self.readings[1].terms[to]];
        let [stem, other_stem] = terms.map(|term| self.vocabulary.stem(term.word, self.language));
        if stem != other_stem || !terms.iter().all(|term| matches!(term.kind, TokenKind::Word | TokenKind::Compound)) {
            return None;
        }
        let [first, second] = terms.map(|term| self.vocabulary.text(term.word));
        self.language.inflection(first, second).filter(|inflection| match inflection {
            Inflection::Noun { is_first: true } => self.heads_phrase(0, at) && self.acts_as_verb(1, to),
            Inflection::Noun { is_first: false } => self.heads_phrase(1, to) && self.acts_as_verb(0, at),
            Inflection::Number | Inflection::Tense => true,
        })
    }

    /// As in `order confirmation` and `confirmation of order`, but not in `production plan`.
    fn heads_phrase(&self, side: usize, at: usize) -> bool {
        let terms = &self.readings[side].terms;
        terms.get(at + 1).map_or(at > 0, |next| lexicon::has_genitive(next.fillers_before & !terms[at].fillers_before))
    }

    /// As in `confirm order` and `order confirmed`, but not in `check product`.
    fn acts_as_verb(&self, side: usize, at: usize) -> bool {
        at == 0 || self.language.shows_verb(self.vocabulary.text(self.readings[side].terms[at].word))
    }

    fn is_slip(&self, first: &Term, second: &Term) -> bool {
        [first.kind, second.kind] == [TokenKind::Word; 2] && self.vocabulary.is_slip(first.word, second.word)
    }

    /// Whether words pass one another around a third, as in `customer pays supplier` or `euros for dollars`.
    fn swaps_roles(&self, partners: &[usize]) -> bool {
        let [first, second] = self.readings;
        let (mut forwards, mut backwards) = (0, 0);
        for (term, &to) in first.terms.iter().zip(partners) {
            forwards |= !term.fillers_before & second.terms[to].fillers_before;
            backwards |= term.fillers_before & !second.terms[to].fillers_before;
        }
        let is_passed = |(at, to): (usize, &usize)| {
            // Three words are often just a compound noun turned round, unless the second may be a verb.
            let may_link =
                partners.len() > 3 || endings::may_be_finite_verb(self.vocabulary.text(first.terms[at].word));
            may_link && partners[..at].iter().any(|other| other > to) && partners[at..].iter().any(|other| other < to)
        };
        forwards & backwards & !lexicon::conjunctions() != 0
            || (!lexicon::has_genitive(first.fillers ^ second.fillers) && partners.iter().enumerate().any(is_passed))
    }
}
