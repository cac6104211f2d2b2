//! The symmetries of a pattern, found by matching it with itself.

use super::backtrack::{Backtracker, ImageOrder, Pruning};
use super::budget::{Budget, Exhausted};
use super::domains::Domains;
use crate::code::{Automorphisms, Code, Graph, Walk};
use crate::net::TransitionId;

impl ImageOrder {
    /// Each position must have the least image in its orbit under the automorphisms that fix all before it.
    /// `pattern` is the graph of `code`.
    pub fn of(code: &Code, pattern: &Graph, budget: &mut Budget<'_>) -> Result<Self, Exhausted> {
        let mut order = Self { after: vec![None; code.len()], followers: vec![0; code.len()] };
        let mut backtracker = Backtracker::default();
        let mut domains = Domains::default();
        let mut found = Automorphisms::default();
        let mut prefix: Vec<_> = pattern.nodes().collect();
        let mut walk = Walk::default();
        let mut joins = Vec::new();
        walk.replay(pattern, &prefix, code.units());
        // Deepest first, as what fixes a longer prefix fixes a shorter one too.
        for (position, unit) in (0..code.len() as u32).zip(code.units()).rev() {
            walk.leave();
            prefix.truncate(position as usize + 1);
            budget.spend(code.len() / 4)?;
            for other in (position + 1..code.len() as u32).filter(|&other| code.unit(other as usize).ty == unit.ty) {
                walk.joins(pattern, TransitionId(other), &mut joins);
                if joins == unit.joins && found.least_of_orbit(other) == other {
                    prefix[position as usize] = TransitionId(other);
                    let plain = Pruning {
                        forced: &prefix,
                        skips_twins: true,
                        tries: 8 * code.len() as u64,
                        ..Pruning::default()
                    };
                    let mut is_found = backtracker.search(code, pattern, plain, budget, |_| true)?;
                    if is_found.is_none() && domains.start(pattern, pattern, budget)? {
                        let filtered =
                            Pruning { forced: &prefix, domains: Some((&mut domains, pattern)), ..Pruning::default() };
                        is_found = backtracker.search(code, pattern, filtered, budget, |_| true)?;
                    }
                    if is_found == Some(true) {
                        found.add(&backtracker.image().iter().map(|node| node.0).collect::<Vec<_>>());
                    }
                }
            }
            for other in (position + 1..code.len() as u32).filter(|&other| found.least_of_orbit(other) == position) {
                order.followers[position as usize] += 1;
                order.after[other as usize].get_or_insert(position);
            }
        }
        Ok(order)
    }
}
