//! Small tools that know nothing of nets.

pub(crate) mod codec;
pub(crate) mod dedup;
pub(crate) mod encoding;
pub(crate) mod hash;
pub(crate) mod in_order;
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
