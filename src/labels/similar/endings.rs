//! Forms of one word. A stemmer proposes them, and their endings decide, for a stemmer
//! also joins `applicant` with `application` and `manager` with `manage`.

use rust_stemmers::{Algorithm, Stemmer};

use crate::net::Text;

#[derive(Clone, Copy)]
pub(super) enum Language {
    English,
    German,
}

/// How two forms of a word differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inflection {
    /// In number, person or case.
    Number,
    /// `check`, `checked`, `checking`
    Tense,
    /// `confirm`, `confirmation`
    Noun { is_first: bool },
}

/// Forms that the stemmer does not lead back to their verb.
const IRREGULAR: [(&str, &str); 16] = [
    ("added", "add"),
    ("adding", "add"),
    ("bought", "buy"),
    ("built", "build"),
    ("chosen", "choose"),
    ("drawn", "draw"),
    ("given", "give"),
    ("held", "hold"),
    ("made", "make"),
    ("paid", "pay"),
    ("resent", "resend"),
    ("sent", "send"),
    ("sold", "sell"),
    ("taken", "take"),
    ("withdrawn", "withdraw"),
    ("written", "write"),
];

impl Language {
    pub const ALL: [Self; 2] = [Self::English, Self::German];

    /// What all forms of `word` have in common.
    pub fn stem(self, word: &str) -> Text {
        if word.len() < 3 || !is_latin_word(word) {
            return word.into();
        }
        match self {
            Self::English => english_stem(word),
            Self::German => german_stem(word),
        }
    }

    /// How two different words of one stem differ, if they are forms of one word.
    pub fn inflection(self, first: &str, second: &str) -> Option<Inflection> {
        let (inflection, is_noun_of) = match self {
            Self::English => (english_inflection(first, second), is_english_noun_of as fn(&str, &str) -> bool),
            Self::German => (german_inflection(first, second), is_german_noun_of as _),
        };
        let is_first = is_noun_of(first, second);
        inflection.or((is_first != is_noun_of(second, first)).then_some(Inflection::Noun { is_first }))
    }

    /// Whether a word has the form of a verb, wherever it stands.
    pub fn shows_verb(self, word: &str) -> bool {
        match self {
            Self::English => word.ends_with("ed") || word.ends_with("ing"),
            Self::German => true,
        }
    }
}

/// As `pays`, `paid` and `zahlt` are. So may any word in a script that has no rules here.
pub(super) fn may_be_finite_verb(word: &str) -> bool {
    ["s", "ed", "t"].iter().any(|ending| word.ends_with(ending)) || irregular(word).is_some() || !word.is_ascii()
}

fn irregular(word: &str) -> Option<&'static str> {
    IRREGULAR.iter().find(|(form, _)| *form == word).map(|(_, verb)| *verb)
}

/// The stemmer keeps the ending of a noun if little would be left, or if the verb is spelt otherwise.
fn english_stem(word: &str) -> Text {
    const NOUNS: [(&str, &str); 5] = [
        ("ification", "ify"),
        ("istration", "ister"),
        ("creation", "create"),
        ("payment", "pay"),
        ("shipment", "ship"),
    ];
    let singular = word.strip_suffix('s').unwrap_or(word);
    let verb = NOUNS.iter().find_map(|(noun, verb)| Some([singular.strip_suffix(noun)?, verb].concat()));
    Stemmer::create(Algorithm::English).stem(verb.as_deref().or(irregular(word)).unwrap_or(word)).into()
}

fn english_inflection(first: &str, second: &str) -> Option<Inflection> {
    const NUMBER: [&str; 6] = ["", "e", "s", "es", "y", "ies"];
    const TENSE: [&str; 6] = ["d", "ed", "ied", "ing", "ings", "ying"];
    let is_irregular = irregular(first).or(irregular(second)).is_some();
    let [first, second] = [first, second].map(|word| irregular(word).unwrap_or(word));
    let (shared, _) = first.split_at(shared_len(first, second));
    let doubled = &shared[shared.len().saturating_sub(1)..];
    let endings = [first, second].map(|word| &word[shared.len()..]);
    let is_tense = |ending: &str| TENSE.contains(&ending) || matches!(ending.strip_prefix(doubled), Some("ed" | "ing"));
    if !endings.iter().all(|ending| NUMBER.contains(ending) || is_tense(ending)) {
        return None;
    }
    Some(if is_irregular || endings.into_iter().any(is_tense) { Inflection::Tense } else { Inflection::Number })
}

fn is_english_noun_of(noun: &str, verb: &str) -> bool {
    const ACTIONS: [&str; 5] = ["ion", "ment", "al", "ance", "ence"];
    const NO_VERBS: [&str; 13] =
        ["er", "or", "ee", "ant", "ist", "ism", "ity", "ive", "ble", "ful", "ous", "ness", "ally"];
    let ends_in = |word: &str, endings: &[&str]| {
        endings.iter().any(|ending| word.ends_with(ending) || word.trim_end_matches('s').ends_with(ending))
    };
    ends_in(noun, &ACTIONS) && (!ends_in(verb, &NO_VERBS) || verb.ends_with("ister"))
}

/// The stemmer leaves participles alone, so their `ge` and `t` come off first.
fn german_stem(word: &str) -> Text {
    let stemmer = Stemmer::create(Algorithm::German);
    let mut stem = Text::from(word.strip_prefix("ge").filter(|rest| rest.len() > 2).unwrap_or(word));
    loop {
        let bare = stem.strip_suffix(['t', 's']).or(stem.strip_suffix("ung")).filter(|bare| bare.len() > 2);
        let shorter = Text::from(stemmer.stem(bare.unwrap_or(&stem)));
        if shorter.len() == stem.len() {
            return stem;
        }
        stem = shorter;
    }
}

fn german_inflection(first: &str, second: &str) -> Option<Inflection> {
    let is_participle = |participle: &str, verb: &str| {
        let Some(root) = participle.strip_suffix('t') else { return false };
        let roots = [Some(root), root.strip_suffix('e')].into_iter().flatten();
        let mut roots = roots.flat_map(|root| [Some(root), root.strip_prefix("ge")]).flatten();
        roots.any(|root| matches!(verb.strip_prefix(root), Some("e" | "en" | "n")))
    };
    let is_declined = |word: &str, other: &str| match other.strip_prefix(word) {
        Some("e" | "en" | "s" | "es") => true,
        Some("n") => ["e", "er", "el"].iter().any(|ending| word.ends_with(ending)),
        // `er` is left out beside a bare word: `Lage` and `Lager`, `gross` and `grosser`.
        _ => word.strip_suffix("en").is_some_and(|root| matches!(other.strip_prefix(root), Some("es" | "em" | "er"))),
    };
    if is_declined(first, second) || is_declined(second, first) {
        return Some(Inflection::Number);
    }
    (is_participle(first, second) || is_participle(second, first)).then_some(Inflection::Tense)
}

fn is_german_noun_of(noun: &str, verb: &str) -> bool {
    noun.strip_suffix("ung").is_some_and(|root| matches!(verb.strip_prefix(root), Some("en" | "n")))
}

/// Whether a folded text is of the letters a to z, and too short to be a code.
pub(super) fn is_latin_word(text: &str) -> bool {
    text.len() <= 48 && text.bytes().all(|byte| byte.is_ascii_lowercase())
}

/// The length of the longest common beginning of two ASCII words.
pub(super) fn shared_len(first: &str, second: &str) -> usize {
    first.bytes().zip(second.bytes()).take_while(|(a, b)| a == b).count()
}
