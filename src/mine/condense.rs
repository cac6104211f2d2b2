//! Closed and maximal patterns picked from a complete list, for miners that cannot prune.

use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashMap;
use rayon::prelude::*;

use super::standalone::Standalone;
use crate::code::{Code, Traversal};
use crate::growth::Selection;
use crate::{Control, Result};

/// Says which of `patterns` are selected. `larger` must hold every frequent pattern of one
/// transition more: a pattern within any larger one is also within one of those.
pub(super) fn condense(
    patterns: &[Standalone],
    larger: &[Standalone],
    selection: Selection,
    control: &Control,
) -> Result<Vec<bool>> {
    let selected: Vec<_> = patterns.iter().map(|_| AtomicBool::new(true)).collect();
    if selection != Selection::All {
        let by_code: HashMap<&Code, usize> = patterns.iter().map(|pattern| &pattern.code).zip(0..).collect();
        larger.par_iter().try_for_each_init(<(Traversal, Code)>::default, |(traversal, code), large| {
            for left_out in large.graph.nodes() {
                let mut rest: Vec<_> = large.graph.nodes().filter(|&node| node != left_out).collect();
                if traversal.minimise(&large.graph, &mut rest, |ty| ty, code)
                    && let Some(&small) = by_code.get(code)
                    && (selection == Selection::Maximal || patterns[small].support == large.support)
                {
                    selected[small].store(false, Ordering::Relaxed);
                }
            }
            control.check()
        })?;
    }
    Ok(selected.into_iter().map(AtomicBool::into_inner).collect())
}
