//! Whether to count a predicted tree, or to grow depth first over the whole collection.

use crate::Control;

/// About what a pattern takes in a tree, with its code, its legs and its counts.
const BYTES_A_PATTERN: u64 = 1 << 10;

/// The nets of the first sample. A larger one gives a tree with less to spare, which is quicker to count.
pub(crate) fn sample_size(nets: u64, min_support: u64, control: &Control) -> u64 {
    let [fewest, most] = control.tuning().counting.hits;
    let hits = (min_support / 25).clamp(fewest, most);
    (u128::from(hits) * u128::from(nets)).div_ceil(min_support.into()).min(nets.into()) as u64
}

/// Whether a sample of this size is small enough beside the collection to pay.
pub(crate) fn counting_pays(nets: u64, sample_size: u64, control: &Control) -> bool {
    let tuning = &control.tuning().counting;
    nets >= tuning.fewest_nets && sample_size as f64 <= nets as f64 * tuning.greatest_sample_share
}

/// The size from which a tree is vast. It is less where growth `can_prune`, as counting cannot.
pub(crate) fn most_patterns(can_prune: bool, control: &Control) -> usize {
    let most = control.tuning().counting.most_patterns[usize::from(!can_prune)];
    (most as u64).min(control.memory_share(4 * BYTES_A_PATTERN)) as usize
}
