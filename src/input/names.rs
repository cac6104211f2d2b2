//! Tells nets of one name apart.
//!
//! This is done where names are listed, not while reading: reading would have to remember every
//! name, and could not see the nets that already lie in a reservoir.

use std::hash::Hash;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::Result;
use crate::net::{Net, Text};

/// Adds ` (1)`, ` (2)`, … to every name that occurs more than once, and returns the positions in order
/// of name. `net(i)` is the net of `names[i]`.
///
/// The numbers follow the nets' content, so they do not depend on the order of the inputs.
pub(crate) fn distinguish(names: &mut [Text], net: impl Fn(usize) -> Result<Net> + Sync) -> Result<Vec<usize>> {
    let mut order: Vec<_> = (0..names.len()).collect();
    order.par_sort_unstable_by_key(|&index| &names[index]);
    let is_free = |name: &Text| order.binary_search_by_key(&name, |&index| &names[index]).is_err();
    let number = |namesakes: &[usize]| {
        let by_content = namesakes.par_iter().map(|&index| Ok((digest(&net(index)?), index)));
        let mut by_content = by_content.collect::<Result<Vec<_>>>()?;
        by_content.par_sort_unstable();
        let numbered = (1u64..).map(|number| Text::from(format!("{} ({number})", names[namesakes[0]])));
        Ok(by_content.into_iter().map(|(_, index)| index).zip(numbered.filter(is_free)).collect::<Vec<_>>())
    };
    let groups = order.par_chunk_by(|&a, &b| names[a] == names[b]).filter(|group| group.len() > 1);
    let renamed = groups.map(number).collect::<Result<Vec<_>>>()?;
    if !renamed.is_empty() {
        renamed.into_iter().flatten().for_each(|(index, name)| names[index] = name);
        order.par_sort_unstable_by_key(|&index| &names[index]);
    }
    Ok(order)
}

fn digest(net: &Net) -> u128 {
    let mut hasher = Xxh3::new();
    net.places.iter().for_each(|place| (&place.id, &place.label, place.capacity).hash(&mut hasher));
    net.transitions.iter().for_each(|transition| (&transition.id, &transition.label).hash(&mut hasher));
    net.arcs.hash(&mut hasher);
    hasher.digest128()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names_of(nets: &[(&str, &str)]) -> Vec<Text> {
        let mut names: Vec<Text> = nets.iter().map(|&(name, _)| name.into()).collect();
        let order = distinguish(&mut names, |index| nets[index].1.parse()).unwrap();
        assert!(order.len() == names.len() && order.is_sorted_by(|&a, &b| names[a] < names[b]));
        names
    }

    #[test]
    fn namesakes_get_the_same_numbers_in_any_order() {
        let mut nets = [("x", "a(-p)"), ("y", "a(-p)"), ("x", "b(-p)"), ("x", "c(+p)")];
        let forward = names_of(&nets);
        nets.reverse();
        assert!(names_of(&nets).iter().rev().eq(&forward));
        assert_eq!(forward[1], "y");
    }

    #[test]
    fn a_number_that_another_net_bears_is_left_out() {
        assert_eq!(names_of(&[("x", "a(-p)"), ("x", "a(-p)"), ("x (1)", "a(-p)")]), ["x (2)", "x (3)", "x (1)"]);
    }
}
