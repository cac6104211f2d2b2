//! Cuts a label into words, numbers and symbols, and drops the punctuation between them.

use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use crate::net::Text;

const APOSTROPHES: [char; 4] = ['\'', '’', '`', '´'];
const DASHES: [char; 4] = ['-', '‐', '‑', '–'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PieceKind {
    Letters,
    Number,
    /// Such as `<`, `+` or `€`.
    Symbol,
}

/// What stands between a piece and the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Space,
    Apostrophe,
    /// Other punctuation, a change of case, or the end of the label.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct LabelPiece<'a> {
    pub text: &'a str,
    pub kind: PieceKind,
    pub gap: Gap,
}

pub(super) fn cut(label: &str) -> Vec<LabelPiece<'_>> {
    let mut pieces: Vec<LabelPiece<'_>> = Vec::new();
    let (mut start, mut gap_start) = (0, 0);
    while let Some(first) = label[start..].chars().next() {
        let Some((kind, len)) = piece_at(label[..start].chars().next_back(), first, &label[start..]) else {
            start += first.len_utf8();
            continue;
        };
        let text = &label[start..start + len];
        let gap = &label[gap_start..start];
        if matches!(gap, " - " | " / ") && is_operand(text) && pieces.last().is_some_and(|last| is_operand(last.text)) {
            pieces.push(LabelPiece { text: gap.trim(), kind: PieceKind::Symbol, gap: Gap::Space });
        } else if let Some(previous) = pieces.last_mut() {
            previous.gap = match gap {
                " " => Gap::Space,
                gap if gap.strip_prefix(APOSTROPHES) == Some("") => Gap::Apostrophe,
                // `PDFs` is read like `PDF's`.
                "" if text == "s" && previous.kind == PieceKind::Letters => Gap::Apostrophe,
                _ => Gap::Other,
            };
        }
        pieces.push(LabelPiece { text, kind, gap: Gap::Other });
        start += len;
        gap_start = start;
    }
    pieces
}

/// The kind and length of the piece that `rest` begins with, unless it begins with punctuation.
fn piece_at(before: Option<char>, first: char, rest: &str) -> Option<(PieceKind, usize)> {
    let after = rest[first.len_utf8()..].chars().next();
    let (is_attached, leads_number) = (before.is_some_and(char::is_alphanumeric), after.is_some_and(char::is_numeric));
    let is_symbol = match first {
        _ if first.is_numeric() => return Some((PieceKind::Number, number_len(rest))),
        _ if is_letter(first) => return Some((PieceKind::Letters, word_len(rest))),
        // `-5`, `.5` and `A-`
        _ if DASHES.contains(&first) => (leads_number && !is_attached) || (is_attached && after.is_none()),
        '.' => leads_number && before.is_none_or(char::is_whitespace),
        // `!=` and `!ready`
        '!' => after == Some('=') || (!is_attached && after.is_some_and(char::is_alphanumeric)),
        // `C#`, but not `#5`
        '#' => is_attached && !leads_number,
        '%' | '‰' | '*' | '@' | '&' | '{' | '}' => true,
        _ => !is_punctuation(first),
    };
    is_symbol.then_some((PieceKind::Symbol, first.len_utf8()))
}

/// Between two of these, a dash or a slash is arithmetic.
fn is_operand(text: &str) -> bool {
    text.starts_with(char::is_numeric) || text.len() == 1
}

fn is_letter(c: char) -> bool {
    !c.is_numeric() && (c.is_alphabetic() || is_combining_mark(c))
}

fn is_punctuation(c: char) -> bool {
    static CLASS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[\p{P}\p{Cf}´]").expect("it is well formed"));
    if c.is_ascii() { !"$+<=>^|~".contains(c) } else { CLASS.is_match(c.encode_utf8(&mut [0; 4])) }
}

/// A number keeps its inner punctuation: `1.5`, `1-5` and `15` differ.
fn number_len(rest: &str) -> usize {
    let is_inner = |at: usize, c: char| ".,:/-".contains(c) && rest[at + 1..].starts_with(char::is_numeric);
    rest.char_indices().find(|&(at, c)| !c.is_numeric() && !is_inner(at, c)).map_or(rest.len(), |(at, _)| at)
}

/// A word ends at a change of case: `check|Invoice`, `PDF|File`, `PDF|s`.
fn word_len(rest: &str) -> usize {
    let is_plural = |tail: &str| tail.strip_prefix('s').is_some_and(|tail| !tail.starts_with(char::is_lowercase));
    // `ß` has no capital in common use, so `GRÖßE` is one word.
    let is_small = |c: char| c.is_lowercase() && c != 'ß';
    let (mut capitals, mut has_small) = (0, false);
    for (at, c) in rest.char_indices() {
        let tail = &rest[at + c.len_utf8()..];
        let ends = if c.is_uppercase() {
            has_small || (capitals > 0 && tail.starts_with(is_small) && !is_plural(tail))
        } else {
            !is_letter(c) || (capitals > 1 && !has_small && is_plural(&rest[at..]))
        };
        if ends {
            return at;
        }
        capitals += usize::from(c.is_uppercase());
        has_small |= is_small(c);
    }
    rest.len()
}

/// The two ways to type `ü` without the dots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Umlauts {
    Dropped,
    Transcribed,
}

impl Umlauts {
    /// The ways that make a difference to `label`.
    pub fn of(label: &str) -> &'static [Self] {
        let has_umlaut = !label.is_ascii() && label.contains(['ä', 'ö', 'ü', 'å', 'ø', 'Ä', 'Ö', 'Ü', 'Å', 'Ø']);
        if has_umlaut { &[Self::Dropped, Self::Transcribed] } else { &[Self::Dropped] }
    }
}

impl LabelPiece<'_> {
    /// The text without case and accents.
    pub fn folded(&self, umlauts: Umlauts) -> Text {
        if self.kind != PieceKind::Letters {
            return if self.text.starts_with(DASHES) { "-".into() } else { self.text.into() };
        }
        let mut folded = Text::default();
        for c in self.text.chars().flat_map(char::to_lowercase) {
            match (c, umlauts) {
                ('a'..='z', _) => folded.push(c),
                ('ä', Umlauts::Transcribed) | ('æ', _) => folded.push_str("ae"),
                ('ö' | 'ø', Umlauts::Transcribed) | ('œ', _) => folded.push_str("oe"),
                ('ü', Umlauts::Transcribed) => folded.push_str("ue"),
                ('å', Umlauts::Transcribed) => folded.push_str("aa"),
                ('ß', _) => folded.push_str("ss"),
                ('ø', _) => folded.push('o'),
                ('ł', _) => folded.push('l'),
                ('đ', _) => folded.push('d'),
                ('ı', _) => folded.push('i'),
                ('ς', _) => folded.push('σ'),
                // Marks outside this block are vowels or voicing, not accents.
                _ => decompose_compatible(c, |c| folded.extend((!('\u{300}'..='\u{36f}').contains(&c)).then_some(c))),
            }
        }
        folded
    }
}
