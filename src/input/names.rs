//! Tells nets of one name apart.
//!
//! This is done where names are listed, not while reading: reading would have to remember every
//! name, and could not see the nets that already lie in a reservoir.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::Xxh3;

use crate::Result;
use crate::net::{Net, Text};

/// Adds ` (1)`, ` (2)`, … to every name that occurs more than once. `net(i)` is the net of `names[i]`.
///
/// The numbers follow the nets' content, so they do not depend on the order of the inputs.
pub(crate) fn distinguish(names: &mut [Text], net: impl Fn(usize) -> Result<Net>) -> Result<()> {
    let mut counts: HashMap<&str, usize> = HashMap::default();
    for name in names.iter() {
        *counts.entry(name).or_default() += 1;
    }
    let mut namesakes = Vec::new();
    for (index, name) in names.iter().enumerate().filter(|(_, name)| counts[name.as_str()] > 1) {
        namesakes.push((name.clone(), digest(&net(index)?), index));
    }
    if namesakes.is_empty() {
        return Ok(());
    }
    namesakes.sort_unstable();
    let taken: HashSet<Text> = counts.into_keys().map(Text::from).collect();
    for group in namesakes.chunk_by(|a, b| a.0 == b.0) {
        let numbered = (1u64..).map(|number| Text::from(format!("{} ({number})", group[0].0)));
        for (&(_, _, index), name) in group.iter().zip(numbered.filter(|name| !taken.contains(name))) {
            names[index] = name;
        }
    }
    Ok(())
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
        distinguish(&mut names, |index| nets[index].1.parse()).unwrap();
        names
    }

    #[test]
    fn namesakes_get_the_same_numbers_in_any_order() {
        let mut nets = [("x", "a(-p)"), ("y", "a(-p)"), ("x", "b(-p)"), ("x", "c(+p)")];
        let forward = names_of(&nets);
        nets.reverse();
        assert!(names_of(&nets).iter().rev().eq(&forward));
        assert_eq!(forward[1], "y");
        assert_eq!(forward.iter().collect::<HashSet<_>>().len(), 4);
    }

    #[test]
    fn a_number_that_another_net_bears_is_left_out() {
        assert_eq!(names_of(&[("x", "a(-p)"), ("x", "a(-p)"), ("x (1)", "a(-p)")]), ["x (2)", "x (3)", "x (1)"]);
    }
}
