//! The small words of English, German and French that do not name anything.

use std::sync::LazyLock;

use foldhash::HashMap;

// Words are folded, and `|` joins the forms of one word.
const FILLERS: &str = "a|an the of for and|& is|are|was|were be|been|being has|have|had do|does|did if|whether|that \
    please der|die|das|den|dem des ein|eine|einen|einem|einer|eines fur|fuer und ist|sind wird|werden|wurde|wurden \
    ob bitte le|la|les un|une de|du";

const NEGATIONS: &str = "not no never non without nicht kein|keine|keinen|keinem|keiner|keines nie ohne pas sans";

/// Directions, comparisons and other words that give those after them a role.
const RELATIONS: &str = "to from in|into|im|ins on|onto out off up down over under above below before after until|till \
    since by with at via per between through against towards|toward than versus|vs or then \
    von|vom zu|zum|zur ans|am ab auf aus nach vor mit bei|beim bis uber|ueber unter durch gegen seit zwischen als oder \
    au|aux vers dans sur par avec avant apres ou";

const NUMBERS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety \
    eins zwei drei vier funf|fuenf sechs sieben acht neun zehn elf zwolf|zwoelf zwanzig dreissig vierzig \
    funfzig|fuenfzig sechzig siebzig achtzig neunzig";

/// What a small word does in a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    /// Nothing. Each filler has its own bit.
    Filler(u64),
    Negation,
    Relation,
    Number,
}

/// The first form of `word` and its function, if it is a small word.
pub(super) fn look_up(word: &str) -> Option<(&'static str, Function)> {
    static WORDS: LazyLock<HashMap<&str, (&str, Function)>> = LazyLock::new(|| {
        let fillers = FILLERS.split(' ').enumerate().map(|(bit, forms)| (forms, Function::Filler(1 << bit)));
        let others = [(NEGATIONS, Function::Negation), (RELATIONS, Function::Relation), (NUMBERS, Function::Number)];
        let others =
            others.into_iter().flat_map(|(list, function)| list.split(' ').map(move |forms| (forms, function)));
        let entries = fillers.chain(others).flat_map(|(forms, function)| {
            let first = forms.split_once('|').map_or(forms, |(first, _)| first);
            forms.split('|').map(move |form| (form, (first, function)))
        });
        entries.collect()
    });
    WORDS.get(word).copied()
}

/// Whether a set of fillers holds one that turns the order of words round: `status of order` is `order status`.
pub(super) fn has_genitive(fillers: u64) -> bool {
    static GENITIVES: LazyLock<u64> = LazyLock::new(|| bits(&["of", "for", "der", "des", "fur", "de"]));
    fillers & *GENITIVES != 0
}

/// The fillers around which the order of words is free.
pub(super) fn conjunctions() -> u64 {
    static CONJUNCTIONS: LazyLock<u64> = LazyLock::new(|| bits(&["and", "und"]));
    *CONJUNCTIONS
}

fn bits(fillers: &[&str]) -> u64 {
    fillers.iter().fold(0, |bits, word| match look_up(word) {
        Some((_, Function::Filler(bit))) => bits | bit,
        _ => bits,
    })
}

/// Whether a folded word suggests that its label is German.
pub(super) fn looks_german(word: &str) -> bool {
    const COMMON: [&str; 12] = ["der", "das", "den", "dem", "ein", "eine", "und", "ist", "nicht", "von", "zum", "zur"];
    let has_ending = ["en", "ung", "eln"].iter().any(|ending| word.ends_with(ending)) && !word.ends_with("een");
    COMMON.contains(&word) || (word.len() > 4 && has_ending)
}
