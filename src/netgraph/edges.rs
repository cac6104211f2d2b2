//! Counts the edges of a net graph without listing them.

use std::cmp::Reverse;

use crate::net::Net;
use crate::{Control, Result};

/// The number of pairs of transitions that share a place.
pub(crate) fn count_edges(net: &Net, control: &Control) -> Result<u64> {
    if net.transitions.len() <= u128::BITS as usize { Ok(count_by_masks(net)) } else { count_by_prefixes(net, control) }
}

fn count_by_masks(net: &Net) -> u64 {
    let mut users = vec![0u128; net.places.len()];
    for arc in &net.arcs {
        users[arc.place.index()] |= 1 << arc.transition.0;
    }
    let mut neighbours = vec![0u128; net.transitions.len()];
    for arc in &net.arcs {
        neighbours[arc.transition.index()] |= users[arc.place.index()];
    }
    neighbours.iter().map(|mask| u64::from(mask.count_ones().saturating_sub(1))).sum::<u64>() / 2
}

/// A transition's neighbours are the union of its places' users. With the busiest places first and
/// the transitions sorted by their places, the union over a common prefix is built only once. So
/// a hub costs its degree and not the square of it.
fn count_by_prefixes(net: &Net, control: &Control) -> Result<u64> {
    let mut users = vec![Vec::new(); net.places.len()];
    for (transition, place, _) in net.roles() {
        users[place.index()].push(transition.index());
    }
    users.sort_unstable_by_key(|users| Reverse(users.len()));
    let mut taggings = vec![Vec::new(); net.transitions.len()];
    for (place, users) in users.iter().enumerate() {
        users.iter().for_each(|&transition| taggings[transition].push(place));
    }
    taggings.sort_unstable();

    let mut is_reached = vec![false; net.transitions.len()];
    let mut reached = Vec::new();
    // The places of the last transition, each with how many transitions were reached before it.
    let mut path: Vec<(usize, usize)> = Vec::new();
    let mut ends = 0;
    for tagging in &taggings {
        control.check()?;
        let common = path.iter().zip(tagging).take_while(|((known, _), place)| known == *place).count();
        if let Some(&(_, kept)) = path.get(common) {
            reached.drain(kept..).for_each(|transition: usize| is_reached[transition] = false);
            path.truncate(common);
        }
        for &place in &tagging[common..] {
            path.push((place, reached.len()));
            reached.extend(users[place].iter().filter(|&&user| !std::mem::replace(&mut is_reached[user], true)));
        }
        ends += reached.len().saturating_sub(1) as u64;
    }
    Ok(ends / 2)
}
