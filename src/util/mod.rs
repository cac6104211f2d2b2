//! Small tools that know nothing of nets.

pub(crate) mod codec;
pub(crate) mod dedup;
pub(crate) mod encoding;
pub(crate) mod hash;
pub(crate) mod in_order;
pub(crate) mod key_table;
pub(crate) mod mask;
pub(crate) mod per_thread;
pub(crate) mod prefetch;
pub(crate) mod slice_set;
pub(crate) mod spill;

/// Appends `item` if it `is_wanted`, where that is too random to branch on.
#[inline(always)]
pub(crate) fn push_if<T: Copy>(items: &mut Vec<T>, item: T, is_wanted: bool) {
    items.push(item);
    items.truncate(items.len() - usize::from(!is_wanted));
}

/// `Vec::retain` without a branch, for choices that are too random to predict.
#[inline]
pub(crate) fn keep_if<T: Copy>(items: &mut Vec<T>, keep: impl Fn(T) -> bool) {
    let mut kept = 0;
    for at in 0..items.len() {
        items[kept] = items[at];
        kept += usize::from(keep(items[at]));
    }
    items.truncate(kept);
}

/// Whether a terminal or a renderer would obey the character instead of showing it.
pub(crate) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}
