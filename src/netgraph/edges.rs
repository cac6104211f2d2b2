//! Counts the edges of a net graph without listing them.

use std::cmp::Reverse;

use crate::net::Structure;
use crate::util::mask::Mask;
use crate::{Control, Result};

/// Scratch space: a mask of the transitions of each place, and then of the neighbours of each transition.
#[derive(Default)]
pub(crate) struct EdgeCounter {
    narrow: Vec<Mask<1>>,
    wide: Vec<Mask<2>>,
}

impl EdgeCounter {
    /// The number of pairs of transitions that share a place.
    pub fn count(&mut self, net: &Structure, control: &Control) -> Result<u64> {
        match net.transition_count() {
            0..=64 => Ok(count_by_masks(net, &mut self.narrow)),
            65..=128 => Ok(count_by_masks(net, &mut self.wide)),
            _ => count_by_prefixes(net, control),
        }
    }
}

fn count_by_masks<const W: usize>(net: &Structure, masks: &mut Vec<Mask<W>>) -> u64 {
    masks.clear();
    masks.resize(net.place_count() + net.transition_count(), Mask::EMPTY);
    let (users, neighbours) = masks.split_at_mut(net.place_count());
    for one in &net.incidences {
        users[one.place as usize].insert_if(one.transition as usize, true);
    }
    for one in &net.incidences {
        let own = &mut neighbours[one.transition as usize];
        *own = *own | users[one.place as usize];
    }
    neighbours.iter().map(|&mask| u64::from(mask.count().saturating_sub(1))).sum::<u64>() / 2
}

/// A transition's neighbours are the union of its places' users. With the busiest places first and
/// the transitions sorted by their places, the union over a common prefix is built only once. So
/// a hub costs its degree and not the square of it.
fn count_by_prefixes(net: &Structure, control: &Control) -> Result<u64> {
    let mut users = vec![Vec::new(); net.place_count()];
    for one in &net.incidences {
        users[one.place as usize].push(one.transition as usize);
    }
    users.sort_unstable_by_key(|users| Reverse(users.len()));
    let mut taggings = vec![Vec::new(); net.transition_count()];
    for (place, users) in users.iter().enumerate() {
        users.iter().for_each(|&transition| taggings[transition].push(place));
    }
    taggings.sort_unstable();

    let mut is_reached = vec![false; net.transition_count()];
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
