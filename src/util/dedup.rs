//! `Vec::dedup` for the top of a stack.

/// Drops the repeats among `items[first..]`, which are sorted.
#[inline]
pub(crate) fn dedup_from<T: Copy + PartialEq>(items: &mut Vec<T>, first: usize) {
    let mut kept = first + 1;
    for at in first + 1..items.len() {
        items[kept] = items[at];
        kept += usize::from(items[at] != items[kept - 1]);
    }
    items.truncate(kept);
}
