//! The ways to read a label: as one run of letters, and as a bag of terms.

use super::lexicon;
use super::pieces::{self, Gap, LabelPiece, PieceKind, Umlauts};
use super::tokens::{self, Token, TokenKind};
use super::vocabulary::{VocabularyBuilder, WordId};
use crate::net::Text;

/// A longer label is compared by its run of letters alone.
pub(super) const MOST_TOKENS: usize = 40;
/// A longer label is not read with compounds.
const MOST_TOKENS_JOINED: usize = 10;

/// The letters, numbers and symbols of a label, without word breaks.
pub(super) struct LetterRun {
    pub text: String,
    /// Where its pieces begin.
    starts: Vec<usize>,
    /// The ranges of `a`, `no` and `not`, where a space follows.
    free_prefixes: Vec<(usize, usize)>,
}

impl LetterRun {
    fn new(pieces: &[LabelPiece<'_>], umlauts: Umlauts) -> Self {
        let mut run = Self { text: String::new(), starts: Vec::new(), free_prefixes: Vec::new() };
        for piece in pieces {
            if piece.kind == PieceKind::Number && run.text.ends_with(char::is_numeric) {
                run.text.push(' ');
            }
            let (start, folded) = (run.text.len(), piece.folded(umlauts));
            run.starts.push(start);
            run.text.push_str(&folded);
            if piece.gap == Gap::Space && ["a", "no", "not"].contains(&folded.as_str()) {
                run.free_prefixes.push((start, run.text.len()));
            }
        }
        run
    }

    /// Whether the two differ only in word breaks. `a typical` is not `atypical`, nor `not able` `notable`.
    pub fn matches(&self, other: &Self) -> bool {
        let absorbs = |run: &Self, other: &Self| {
            let is_start = |at| run.starts.binary_search(at).is_ok();
            other.free_prefixes.iter().any(|(start, end)| is_start(start) && !is_start(end))
        };
        self.text == other.text && !absorbs(self, other) && !absorbs(other, self)
    }
}

/// The part of a label that a term stands in. Terms change places only within one scope.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct TermScope {
    /// The last relation before it, such as `from`, and how often that came earlier.
    relation: Option<(WordId, u8)>,
    /// The symbols and identifiers before it, where their order counts.
    identifiers: u8,
    is_negated: bool,
}

/// A token that is no filler.
pub(super) struct Term {
    pub word: WordId,
    pub kind: TokenKind,
    pub scope: TermScope,
    pub fillers_before: u64,
}

pub(super) struct Reading {
    pub terms: Vec<Term>,
    pub fillers: u64,
    pub has_compound: bool,
}

impl Reading {
    fn new(tokens: &[Token], vocabulary: &mut VocabularyBuilder) -> Self {
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        let is_formula = count(TokenKind::Symbol) > 0 || count(TokenKind::Identifier) > 1;
        let mut reading = Self { terms: Vec::new(), fillers: 0, has_compound: count(TokenKind::Compound) > 0 };
        let mut scope = TermScope::default();
        for &Token { ref text, kind } in tokens {
            if let TokenKind::Filler(bit) = kind {
                reading.fillers |= bit;
                continue;
            }
            let word = vocabulary.add(text, kind == TokenKind::Word);
            match kind {
                TokenKind::Relation => {
                    let earlier = reading.terms.iter().filter(|term| term.word == word).count();
                    scope.relation = Some((word, earlier as u8));
                }
                TokenKind::Identifier | TokenKind::Symbol if is_formula => scope.identifiers += 1,
                _ => {}
            }
            reading.terms.push(Term { word, kind, scope, fillers_before: reading.fillers });
            scope.is_negated = kind == TokenKind::Negation;
        }
        reading
    }
}

/// All readings of one label.
#[derive(Default)]
pub(super) struct LabelReadings {
    pub runs: Vec<LetterRun>,
    pub bags: Vec<Reading>,
    pub looks_german: bool,
}

impl LabelReadings {
    /// A label of nothing but punctuation has none.
    pub fn new(label: &str, vocabulary: &mut VocabularyBuilder) -> Self {
        let pieces = pieces::cut(label);
        let mut readings = Self { looks_german: label.contains(['ä', 'ö', 'ü', 'ß']), ..Self::default() };
        for &umlauts in Umlauts::of(label).iter().filter(|_| !pieces.is_empty()) {
            readings.runs.push(LetterRun::new(&pieces, umlauts));
            if pieces.len() <= MOST_TOKENS {
                let tokens = tokens::tokens(&pieces, umlauts);
                readings.looks_german |= tokens.iter().any(|token| lexicon::looks_german(&token.text));
                readings.bags.push(Reading::new(&tokens, vocabulary));
                readings.bags.extend(with_a_compound(&tokens).map(|tokens| Reading::new(&tokens, vocabulary)));
            }
        }
        readings
    }
}

/// The tokens with each two neighbours in turn read as one word: `e-mail`, `log in`, `deliv- ery`.
fn with_a_compound(tokens: &[Token]) -> impl Iterator<Item = Vec<Token>> {
    // Or `Model S` would be a plural.
    const ENDINGS: [&str; 8] = ["ed", "em", "en", "er", "es", "et", "ing", "ung"];
    let joins = |first: &Token, second: &Token| {
        let is_part = |token: &Token| matches!(token.kind, TokenKind::Word | TokenKind::Relation);
        let is_letter = first.kind == TokenKind::Identifier && first.text.len() == 1 && first.text != "a";
        let is_word = first.text.starts_with(char::is_alphabetic);
        is_word && (is_part(first) || is_letter) && is_part(second) && !ENDINGS.contains(&second.text.as_str())
    };
    let pairs = tokens.windows(2).enumerate().filter(|_| tokens.len() <= MOST_TOKENS_JOINED);
    pairs.filter(move |(_, pair)| joins(&pair[0], &pair[1])).map(|(at, pair)| {
        let compound = Token { text: Text::from_iter([&*pair[0].text, &*pair[1].text]), kind: TokenKind::Compound };
        [&tokens[..at], &[compound], &tokens[at + 2..]].concat()
    })
}
