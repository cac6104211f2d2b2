//! Whether to count a predicted tree, or to grow depth first over the whole collection.

use crate::Control;
use crate::counting::Allowance;
use crate::run::shares::Share;

/// About what a pattern takes in a tree, with its code, its legs and its counts.
const BYTES_A_PATTERN: u64 = 1 << 10;
/// About what growth takes for each process net at a low threshold.
const BYTES_A_GROWN_NET: u64 = 4 << 10;

/// Counts that are kept may cost half as much again as growth, which allows a tree of so many times the size.
const KEPT_PATTERNS_FACTOR: f64 = 4.0;
/// They are also kept where all of it takes a fraction of a second: so many patterns, and embeddings in all nets.
const CHEAP_PATTERNS: usize = 1 << 12;
const CHEAP_WORK: u64 = 1 << 21;

/// What counts are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Only for being quicker than growth.
    Speed,
    /// For later runs.
    Keeping,
    /// For a cluster, which cannot share growth out.
    Sharing,
    /// For sparing growth the roots of the commonest types.
    Commonest,
}

/// How far a predicted tree may go before growth is the better method. None if no tree is worth predicting.
/// A tree must be smaller where growth `can_prune`, as counting cannot.
pub(super) fn allowance(
    nets: u64,
    min_support: u64,
    purpose: Purpose,
    can_prune: bool,
    control: &Control,
) -> Option<Allowance> {
    let tuning = &control.tuning().counting;
    let pays = sample_pays(nets, min_support, control);
    // The steps of a pattern take a fixed time to learn, while growth spends on it in proportion to its support.
    let break_even = min_support as f64 * tuning.patterns_a_net;
    let is_optional = matches!(purpose, Purpose::Speed | Purpose::Commonest);
    let worthwhile = match purpose {
        _ if is_optional && !pays => return None,
        _ if !growth_fits(nets, control) => usize::MAX,
        Purpose::Speed | Purpose::Commonest => break_even as usize,
        Purpose::Keeping => CHEAP_PATTERNS.max((KEPT_PATTERNS_FACTOR * break_even) as usize),
        Purpose::Sharing => usize::MAX,
    };
    let must_be_cheap = purpose == Purpose::Keeping && !pays && growth_fits(nets, control);
    let affordable = (control.memory_share(Share::Tree) / BYTES_A_PATTERN) as usize;
    Some(Allowance {
        patterns: tuning.most_patterns[usize::from(!can_prune)].min(affordable).min(worthwhile),
        work_a_net: if must_be_cheap { CHEAP_WORK as f64 / nets as f64 } else { f64::INFINITY },
        least_lone_share: if is_optional { tuning.least_lone_share } else { 0.0 },
    })
}

/// The nets of the first sample. A larger one gives a tree with less to spare, which is quicker to count.
pub(super) fn sample_size(nets: u64, min_support: u64, control: &Control) -> u64 {
    let [fewest, most] = control.tuning().counting.hits;
    let hits = (min_support / 25).clamp(fewest, most);
    (u128::from(hits) * u128::from(nets)).div_ceil(min_support.into()).min(nets.into()) as u64
}

/// Whether the sample is small enough beside the collection to pay, and chunks can tell what is far from frequent.
fn sample_pays(nets: u64, min_support: u64, control: &Control) -> bool {
    let tuning = &control.tuning().counting;
    nets >= tuning.fewest_nets
        && min_support as f64 >= nets as f64 * tuning.least_share
        && sample_size(nets, min_support, control) as f64 <= nets as f64 * tuning.greatest_sample_share
}

/// Whether growth, which holds all nets at once, is likely to fit under the memory limit.
fn growth_fits(nets: u64, control: &Control) -> bool {
    nets.saturating_mul(BYTES_A_GROWN_NET) <= control.memory_share(Share::Growth)
}
