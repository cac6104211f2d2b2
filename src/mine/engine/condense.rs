//! Closed and maximal patterns, picked from a list of all frequent ones.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use foldhash::HashMap;
use rayon::prelude::*;

use super::standalone::Standalone;
use crate::code::{Code, Decoder, Traversal, TypeId};
use crate::growth::Selection;
use crate::util::hash::mix;
use crate::{Control, Result};

/// Keeps the patterns that are selected. A pattern within any larger one is also within one of a single transition more.
pub(super) fn condense(patterns: &mut Vec<Standalone>, selection: Selection, control: &Control) -> Result<()> {
    if selection == Selection::All {
        return Ok(());
    }
    // What a pattern must have in common with one that rules it out, but for one type.
    let of_type = |ty: TypeId| mix(!u64::from(ty.0));
    let key = |one: &Standalone| {
        let support = if selection == Selection::Closed { mix(one.support) } else { 0 };
        one.code.units().map(|unit| of_type(unit.ty)).fold(support, u64::wrapping_add)
    };
    let mut left_with_key = HashMap::<u64, AtomicUsize>::default();
    patterns.iter().for_each(|one| *left_with_key.entry(key(one)).or_default().get_mut() += 1);
    let by_code: HashMap<&Code, usize> = patterns.iter().map(|pattern| &pattern.code).zip(0..).collect();
    let is_selected: Vec<_> = patterns.iter().map(|_| AtomicBool::new(true)).collect();

    let scratch = <(Decoder, Traversal, Code)>::default;
    patterns.par_iter().try_for_each_init(scratch, |(decoder, traversal, smaller), large| {
        let graph = decoder.graph(&large.code);
        let own_key = key(large);
        for left_out in graph.nodes() {
            let left = left_with_key.get(&own_key.wrapping_sub(of_type(graph.ty(left_out))));
            if let Some(left) = left.filter(|left| left.load(Relaxed) > 0)
                && traversal.minimise_without(graph, left_out, smaller, control)?
                && let Some(&small) = by_code.get(smaller)
                && (selection == Selection::Maximal || patterns[small].support == large.support)
                && is_selected[small].swap(false, Relaxed)
            {
                left.fetch_sub(1, Relaxed);
            }
        }
        control.check()
    })?;
    drop(by_code);
    let mut is_selected = is_selected.into_iter();
    patterns.retain(|_| is_selected.next().is_some_and(AtomicBool::into_inner));
    Ok(())
}
