//! Gives each piece of a label its part: a word, a filler, a negation, a relation or a number.

use super::lexicon::{self, Function};
use super::pieces::{Gap, LabelPiece, PieceKind, Umlauts};
use crate::net::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// May take an ending, or hold a slip.
    Word,
    /// Two pieces read as one word, which may take an ending.
    Compound,
    /// A number or a single letter.
    Identifier,
    Symbol,
    Filler(u64),
    Negation,
    Relation,
}

#[derive(Clone)]
pub(super) struct Token {
    pub text: Text,
    pub kind: TokenKind,
}

pub(super) fn tokens(pieces: &[LabelPiece<'_>], umlauts: Umlauts) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::with_capacity(pieces.len());
    let token = |text: &str, kind| Token { text: text.into(), kind };
    for (at, piece) in pieces.iter().enumerate() {
        let text = piece.folded(umlauts);
        let follows_apostrophe = at > 0 && pieces[at - 1].gap == Gap::Apostrophe;
        match (text.as_str(), tokens.last_mut()) {
            ("s", _) if follows_apostrophe => {}
            ("l" | "d", _) if piece.gap == Gap::Apostrophe => {}
            ("t", Some(verb)) if follows_apostrophe && verb.text.ends_with('n') => {
                *verb = match verb.text.as_str() {
                    "can" => token("can", TokenKind::Word),
                    "won" => token("will", TokenKind::Word),
                    other => classify(other[..other.len() - 1].into(), PieceKind::Letters, true),
                };
                tokens.push(token("not", TokenKind::Negation));
            }
            ("cannot", _) => tokens.extend([token("can", TokenKind::Word), token("not", TokenKind::Negation)]),
            ("a", _) if !piece.text.is_ascii() => tokens.push(token("au", TokenKind::Relation)),
            ("an", _) if pieces.get(at + 1).is_some_and(cannot_follow_article_an) => {
                tokens.push(token("ans", TokenKind::Relation));
            }
            (word, _) => {
                let may_be_filler = may_be_filler(word, pieces, at);
                tokens.push(classify(text, piece.kind, may_be_filler));
            }
        }
    }
    tokens
}

fn classify(text: Text, kind: PieceKind, may_be_filler: bool) -> Token {
    let (text, kind) = match (lexicon::look_up(&text), kind) {
        (Some((_, Function::Filler(bit))), _) if may_be_filler => (text, TokenKind::Filler(bit)),
        (Some((first, Function::Negation)), _) => (first.into(), TokenKind::Negation),
        (Some((first, Function::Relation)), _) => (first.into(), TokenKind::Relation),
        (Some((first, Function::Number)), _) => (first.into(), TokenKind::Identifier),
        (_, PieceKind::Symbol) => (text, TokenKind::Symbol),
        (_, PieceKind::Letters) if text.chars().count() > 1 => (text, TokenKind::Word),
        _ => (text, TokenKind::Identifier),
    };
    Token { text, kind }
}

/// Then `an` is the German for `to`.
fn cannot_follow_article_an(next: &LabelPiece<'_>) -> bool {
    let word = next.folded(Umlauts::Dropped);
    let is_vowel = |c| "aeiou".contains(c);
    !word.starts_with(|c| is_vowel(c) || c == 'h') && word.contains(is_vowel) && !is_capitals(next.text)
}

/// Short fillers look like names and prefixes: `Plan A`, `IS audit`, `un-lock`.
fn may_be_filler(word: &str, pieces: &[LabelPiece<'_>], at: usize) -> bool {
    let (piece, Some(next)) = (pieces[at], pieces.get(at + 1)) else { return false };
    let stands_out = || is_capitals(piece.text) && pieces.iter().any(|piece| piece.text.contains(char::is_lowercase));
    match word {
        "a" => {
            let is_article = if at == 0 { piece.gap == Gap::Space } else { !stands_out() };
            let next_word = next.folded(Umlauts::Dropped);
            let leads_noun = next.kind == PieceKind::Letters && lexicon::look_up(&next_word).is_none();
            is_article && leads_noun && (piece.gap == Gap::Space || pieces[at - 1].gap == Gap::Other)
        }
        "un" | "de" => piece.gap == Gap::Space && !stands_out(),
        _ => word.len() > 2 || !stands_out(),
    }
}

fn is_capitals(text: &str) -> bool {
    text.chars().all(char::is_uppercase)
}
