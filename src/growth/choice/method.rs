//! Whether to count a predicted tree, or to grow depth first over the whole collection.

use crate::Control;
use crate::filter::Reduced;

/// About what a pattern takes in a tree, with its code, its legs and its counts.
const BYTES_A_PATTERN: u64 = 1 << 10;
/// About what growth takes for each process net at a low threshold.
const BYTES_A_GROWN_NET: u64 = 4 << 10;

/// The nets of the first sample. A larger one gives a tree with less to spare, which is quicker to count.
pub(crate) fn sample_size(nets: u64, min_support: u64, control: &Control) -> u64 {
    let [fewest, most] = control.tuning().counting.hits;
    let hits = (min_support / 25).clamp(fewest, most);
    (u128::from(hits) * u128::from(nets)).div_ceil(min_support.into()).min(nets.into()) as u64
}

/// Whether the sample is small enough beside the collection to pay, and chunks can tell what is far from frequent.
pub(crate) fn counting_pays(nets: u64, min_support: u64, control: &Control) -> bool {
    let tuning = &control.tuning().counting;
    nets >= tuning.fewest_nets
        && min_support as f64 >= nets as f64 * tuning.least_share
        && sample_size(nets, min_support, control) as f64 <= nets as f64 * tuning.greatest_sample_share
}

/// Whether the filter leaves so few distinct nets of a sample that growth, which takes each of them once, has little to do.
pub(crate) fn filter_suffices(sample: &Reduced, nets: u64, control: &Control) -> bool {
    (sample.lone_nets() as f64) < nets as f64 * control.tuning().counting.least_lone_share
}

/// The size from which a tree costs more to count than to grow. The steps of a pattern take a fixed time to learn,
/// while growth spends on it in proportion to its support.
pub(crate) fn most_patterns_that_pay(min_support: u64, control: &Control) -> usize {
    (min_support as f64 * control.tuning().counting.patterns_a_net) as usize
}

/// Whether growth, which holds all nets at once, is likely to fit under the memory limit.
pub(crate) fn growth_fits(nets: u64, control: &Control) -> bool {
    nets.saturating_mul(BYTES_A_GROWN_NET) <= control.memory_share(1)
}

/// The size from which a tree is vast. It is less where growth `can_prune`, as counting cannot.
pub(crate) fn most_patterns(can_prune: bool, control: &Control) -> usize {
    let most = control.tuning().counting.most_patterns[usize::from(!can_prune)];
    (most as u64).min(control.memory_share(4 * BYTES_A_PATTERN)) as usize
}
