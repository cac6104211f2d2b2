//! Which labels count, and how they are rewritten before nets are compared.

use std::borrow::Cow;
use std::collections::BTreeMap;

use regex::Regex;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use unicode_normalization::UnicodeNormalization;

use super::{LabelMode, Net, Text};
use crate::{Error, Result};

/// A regular expression that can travel to a cluster's workers.
#[derive(Clone, Debug)]
struct Expression(Regex);

impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.as_str())
    }
}

impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Regex::new(&String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
    }
}

/// Turns stored labels into the labels that are compared.
///
/// To merge spellings as well, pass it through a [`LabelTable`](crate::labels::LabelTable) last of all.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Labels {
    mode: LabelMode,
    rules: Vec<(Expression, String)>,
    ignore_case: bool,
    /// Acts last, and once.
    map: BTreeMap<Text, Text>,
    /// Whether the map only leads from spellings to their leaders, and so does no harm a second time.
    #[serde(skip)]
    maps_spellings: bool,
}

impl Labels {
    /// Keeps the labels that `mode` selects, as they are.
    pub fn new(mode: LabelMode) -> Self {
        Self { mode, ..Self::default() }
    }

    /// Replaces every match of `regex` by `text`, after the rules added before.
    /// In `text`, `$1` or `${name}` stands for a group and `$$` for a dollar sign.
    pub fn relabel(mut self, regex: &str, text: &str) -> Result<Self> {
        let regex = Regex::new(regex).map_err(|error| Error::Settings(format!("cannot relabel: {error}")))?;
        self.rules.push((Expression(regex), text.to_owned()));
        Ok(self)
    }

    /// Lower-cases labels after all rules.
    #[must_use]
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.ignore_case = ignore;
        self
    }

    /// The same rules with another map, whose labels are as those rules leave them.
    pub(crate) fn with_map(&self, map: BTreeMap<Text, Text>) -> Self {
        Self { mode: self.mode, rules: self.rules.clone(), ignore_case: self.ignore_case, map, maps_spellings: false }
    }

    /// Marks the map as one of similar spellings.
    pub(crate) fn mapping_spellings(self) -> Self {
        Self { maps_spellings: true, ..self }
    }

    /// Rewrites the labels of a pattern to search for. Those of a result have had their rules and their map.
    pub(crate) fn apply_to_pattern(&self, pattern: &mut Net) {
        if pattern.label_options.is_none() {
            return self.apply(pattern);
        }
        Self::new(self.mode).ignore_case(self.ignore_case).apply(pattern);
        // Other nets may have another leader for the same label.
        let of_places = pattern.places.iter_mut().map(|place| &mut place.label);
        for label in pattern.transitions.iter_mut().map(|transition| &mut transition.label).chain(of_places) {
            if let Some(leader) = self.map.get(label).filter(|_| self.maps_spellings) {
                label.clone_from(leader);
            }
        }
    }

    /// Rewrites every label of `net`.
    pub fn apply(&self, net: &mut Net) {
        for transition in &mut net.transitions {
            transition.label = self.of_transition(&transition.label);
        }
        for place in &mut net.places {
            place.label = self.of_place(&place.label);
        }
    }

    pub(crate) fn of_transition(&self, label: &str) -> Text {
        match self.mode {
            LabelMode::All | LabelMode::Transitions => self.rewrite(label),
            LabelMode::Places | LabelMode::None => Text::default(),
        }
    }

    pub(crate) fn of_place(&self, label: &str) -> Text {
        match self.mode {
            LabelMode::All | LabelMode::Places => self.rewrite(label),
            LabelMode::Transitions | LabelMode::None => Text::default(),
        }
    }

    /// A label in its normal form, and lower-cased if case is ignored.
    pub(crate) fn in_case(&self, label: &str) -> Text {
        if self.ignore_case { tidy(&label.to_lowercase()) } else { tidy(label) }
    }

    fn rewrite(&self, label: &str) -> Text {
        let mut label = tidy(label);
        if !self.rules.is_empty() || self.ignore_case {
            for (Expression(regex), text) in &self.rules {
                label = regex.replace_all(&label, text).into();
            }
            label = self.in_case(&label);
        }
        self.map.get(&label).cloned().unwrap_or(label)
    }
}

/// The normal form of a label: Unicode NFC, single spaces, trimmed ends.
#[inline(always)]
pub(crate) fn tidy(label: &str) -> Text {
    Text::new(tidy_if_needed(label))
}

/// Like [`tidy`], and copies only a label that may change.
#[inline(always)]
pub(crate) fn tidy_if_needed(label: &str) -> Cow<'_, str> {
    if label.is_empty() || is_tidy_ascii(label) { label.into() } else { tidy_in_full(label).into() }
}

/// Whether a label that is not empty is words of printable ASCII with one space between them.
#[inline]
fn is_tidy_ascii(label: &str) -> bool {
    let bytes = label.as_bytes();
    let is_bad = |(&byte, &next): (&u8, &u8)| !(b' '..=b'~').contains(&byte) | ((byte == b' ') & (next == b' '));
    let has_bad = |window: &[u8]| window.iter().zip(&window[1..]).fold(false, |any, pair| any | is_bad(pair));
    // Windows of a fixed length become vector instructions.
    let has_bad = match bytes.last_chunk::<9>() {
        Some(last) => bytes.array_windows::<9>().step_by(8).fold(has_bad(last), |any, window| any | has_bad(window)),
        None => has_bad(bytes),
    };
    !has_bad && bytes[0] != b' ' && bytes[bytes.len() - 1].is_ascii_graphic()
}

fn tidy_in_full(label: &str) -> String {
    let spaced = label.split_whitespace().collect::<Vec<_>>().join(" ");
    if spaced.is_ascii() { spaced } else { spaced.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_composed_and_spaced_once() {
        assert_eq!(tidy(" cafe\u{301}\r\n\t au\u{a0}lait "), "caf\u{e9} au lait");
        assert_eq!(["", " ", " a", "a ", "a  b", "a\tb", "a b"].map(tidy), ["", "", "a", "a", "a b", "a b", "a b"]);
    }

    #[test]
    fn a_flaw_is_seen_wherever_it_lies_in_a_label() {
        for length in 1..30 {
            for at in 0..=length {
                for flaw in ["", " ", "  ", "\t", "e\u{301}"] {
                    let label = ["x".repeat(at), flaw.into(), "y".repeat(length - at)].concat();
                    assert_eq!(tidy_if_needed(&label), tidy_in_full(&label), "{label:?}");
                }
            }
        }
    }

    #[test]
    fn rules_apply_in_order_to_every_match_and_before_case_is_dropped() {
        let labels = Labels::default().relabel(r"\(\d+\)", "").unwrap().relabel("Check (.)", "$1").unwrap();
        assert_eq!(labels.ignore_case(true).of_transition("Check Order (1) (22) NOW"), "order now");
    }

    #[test]
    fn ignored_labels_stay_empty_whatever_the_rules() {
        let labels = Labels::new(LabelMode::Transitions).relabel("^", "x").unwrap();
        assert_eq!((labels.of_place("p").as_str(), labels.of_transition("t").as_str()), ("", "xt"));
    }
}
