//! Asking the nets themselves whether one pattern is closed or maximal, for a run that was stopped.

use foldhash::HashSet;

use crate::code::{Code, Decoder, Unit, Walk};
use crate::database::Database;
use crate::matcher::{Budget, Exhausted, ImageOrder, Matcher};

/// Whether some pattern of one more transition contains this one and has `support`.
pub(super) fn has_extension(
    code: &Code,
    support: u64,
    database: &Database,
    budget: &mut Budget<'_>,
) -> Result<bool, Exhausted> {
    let mut matcher = Matcher::default();
    let mut holders = Vec::new();
    for id in database.ids() {
        holders.extend(matcher.find(code, database.graph(id), budget)?.then_some(id));
    }
    let order = ImageOrder::of(code, Decoder::default().graph(code), budget)?;
    let mut walk = Walk::default();
    let mut joins = Vec::new();
    let mut tried = HashSet::default();
    let mut left: u64 = holders.iter().map(|&id| database.group(id).weight).sum();
    // Each extension is met in the first graph that holds it.
    for (first, &id) in holders.iter().enumerate() {
        if left < support {
            break;
        }
        let graph = database.graph(id);
        let mut extensions = Vec::new();
        matcher.occurrences(code, &order, graph, u64::MAX, budget, |embedding| {
            walk.replay(graph, embedding, code.units());
            for touch in walk.places().flat_map(|place| graph.touches(place)) {
                if !embedding.contains(&touch.node) {
                    walk.joins(graph, touch.node, &mut joins);
                    let unit = (graph.ty(touch.node), joins.clone());
                    extensions.extend(tried.insert(unit.clone()).then_some(unit));
                }
            }
        })?;
        let mut larger = code.clone();
        for (ty, joins) in extensions {
            larger.assign(code, Unit { ty, joins: &joins });
            let mut possible = left;
            for &other in &holders[first + 1..] {
                if possible >= support && !matcher.find(&larger, database.graph(other), budget)? {
                    possible -= database.group(other).weight;
                }
            }
            if possible >= support {
                return Ok(true);
            }
        }
        left -= database.group(id).weight;
    }
    Ok(false)
}
