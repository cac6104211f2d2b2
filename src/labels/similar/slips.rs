//! One slip of the keys: a letter missed, added or changed, or two swapped.

use std::sync::LazyLock;

use foldhash::HashSet;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::endings::{is_latin_word, shared_len};

/// The fewest letters in the right spelling. Shorter words have too many real neighbours.
const LEAST_LETTERS: usize = 7;

/// Parts of words that are one key apart and mean something else, often the opposite.
const CONTRASTS: [[&str; 2]; 12] = [
    ["ab", "an"],
    ["abs", "ads"],
    ["auf", "aus"],
    ["ver", "vor"],
    ["up", "un"],
    ["pre", "pro"],
    ["micro", "macro"],
    ["ate", "ite"],
    ["ase", "ose"],
    ["ane", "ene"],
    ["ant", "ate"],
    ["ism", "ist"],
];

/// All pairs of `words` that are one slip apart, by position, in both orders and sorted.
///
/// Two such words are equal once each has lost one letter or none, so only those are compared.
pub(super) fn pairs(words: &[(u32, &str)]) -> Vec<(u32, u32)> {
    let candidates = words.par_iter().filter(|(_, word)| may_hold_slip(word));
    let mut shortened: Vec<_> = candidates
        .flat_map_iter(|entry| [entry.1, root(entry.1)].into_iter().flat_map(deletions).map(move |hash| (hash, entry)))
        .collect();
    shortened.par_sort_unstable_by_key(|&(hash, &(position, _))| (hash, position));
    shortened.dedup();
    let mut pairs: Vec<_> = (shortened.par_chunk_by(|a, b| a.0 == b.0))
        .flat_map_iter(|alike| {
            let pairs =
                (1..alike.len()).flat_map(move |at| alike[..at].iter().map(move |other| (alike[at].1, other.1)));
            pairs.filter(|(a, b)| is_slip(a.1, b.1)).flat_map(|(a, b)| [(a.0, b.0), (b.0, a.0)])
        })
        .collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

fn may_hold_slip(word: &str) -> bool {
    word.len() >= LEAST_LETTERS - 1 && is_latin_word(word)
}

fn deletions(word: &str) -> impl Iterator<Item = u64> {
    let without = |at: usize| xxh3_64(&[&word.as_bytes()[..at], &word.as_bytes()[at + 1..]].concat());
    (0..word.len()).map(without).chain([xxh3_64(word.as_bytes())])
}

/// A word without a plain English ending.
fn root(word: &str) -> &str {
    let endings = ["ing", "ed", "es", "e", "s"];
    endings.iter().find_map(|ending| word.strip_suffix(ending)).filter(|_| !word.ends_with("ss")).unwrap_or(word)
}

fn is_slip(first: &str, second: &str) -> bool {
    let roots = [first, second].map(root);
    let is_other_word = |first, second| names_person(first, second) || is_contrast(first, second);
    if are_both_words(roots) || is_other_word(first, second) || is_other_word(second, first) {
        return false;
    }
    let longest = |[a, b]: [&str; 2]| a.len().max(b.len());
    // The `e` of `receive` counts.
    let has_silent_e = [first, second].iter().any(|word| word.ends_with('e') && word.len() >= LEAST_LETTERS);
    let has_long_root = longest(roots) >= LEAST_LETTERS || has_silent_e;
    // Roots that part at their last letter are mostly other words: `assistance` and `assistant`.
    let part_early = shared_len(roots[0], roots[1]) + 1 < longest(roots);
    if has_long_root && part_early && edit(roots[0], roots[1]).is_some() {
        return true;
    }
    let is_in_short_root = !has_long_root && first[roots[0].len()..] == second[roots[1].len()..];
    longest([first, second]) >= LEAST_LETTERS
        && edit(first, second).is_some_and(|edit| match edit {
            // An ending does not make a short word safe: `packing` and `picking`, `paying` and `playing`.
            Edit::Changed => !is_in_short_root,
            Edit::Missed => !is_in_short_root || longest(roots) >= 5,
            Edit::Swapped | Edit::Doubled => true,
        })
}

enum Edit {
    Changed,
    /// Or added, which is the same seen from the other word.
    Missed,
    Swapped,
    Doubled,
}

fn edit(first: &str, second: &str) -> Option<Edit> {
    let (short, long) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    let at = shared_len(short, long);
    if strsim::osa_distance(short, long) != 1 {
        return None;
    }
    let edit = match short.len() == long.len() {
        true if short[at + 1..] == long[at + 1..] => Edit::Changed,
        true => Edit::Swapped,
        false if long[..at].ends_with(&long[at..=at]) => Edit::Doubled,
        false => Edit::Missed,
    };
    // Another first letter is mostly another word: `review` and `preview`, `typical` and `atypical`.
    (at > 0 || matches!(edit, Edit::Swapped)).then_some(edit)
}

/// Whether the first letter in which two words differ is the one that tells contrasting parts apart.
fn is_contrast(first: &str, second: &str) -> bool {
    CONTRASTS.iter().any(|[part, other]| {
        let start = shared_len(first, second).checked_sub(shared_len(part, other));
        start.is_some_and(|start| first[start..].starts_with(part) && second[start..].starts_with(other))
    })
}

/// `employer` beside `employee`, `employed` or `employe`.
fn names_person(person: &str, other: &str) -> bool {
    let [person, other] = [person, other].map(|word| word.strip_suffix('s').unwrap_or(word));
    let verb = person.strip_suffix("er").or(person.strip_suffix("ee"));
    verb.is_some_and(|verb| matches!(other.strip_prefix(verb), Some("" | "e" | "ed" | "ee" | "en")))
}

/// Whether both are known to be words in their own right.
fn are_both_words(roots: [&str; 2]) -> bool {
    static KNOWN: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let lines = include_str!("near_words.txt").lines().filter(|line| !line.starts_with('#'));
        lines.flat_map(str::split_whitespace).map(root).collect()
    });
    roots.iter().all(|root| KNOWN.contains(root))
}
