//! A one-line notation for small nets.

use std::str::FromStr;

use super::{ArcKind, Net, PlaceId};
use crate::{Error, Result};

const SIGNS: [(&str, ArcKind); 5] = [
    ("--", ArcKind::Inhibitor),
    ("-", ArcKind::Input),
    ("+", ArcKind::Output),
    ("!", ArcKind::Reset),
    ("?", ArcKind::Read),
];

/// Reads a list of transitions, each with its places: `assemble(-2*wheel/4,+bike) ride(-bike)`.
///
/// The signs are `-` (input), `+` (output), `--` (inhibitor), `!` (reset) and `?` (read).
/// `2*` is a weight and `/4` a capacity. Places of one name are one place. A `#` and what
/// follows it tells places apart without being part of the label, so `#1` has no label.
/// Transitions get the ids `t0`, `t1`, … and places `p0`, `p1`, ….
impl FromStr for Net {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut net = Net::default();
        let mut names = Vec::new();
        for tagging in text.split_inclusive(')').map(str::trim).filter(|tagging| !tagging.is_empty()) {
            add_tagging(&mut net, &mut names, tagging).ok_or_else(|| Error::Invalid {
                file: "net notation".into(),
                line: None,
                cause: format!("{tagging:?} is not of the form label(-input,+output)"),
            })?;
        }
        net.merge_parallel_arcs();
        Ok(net)
    }
}

fn add_tagging<'a>(net: &mut Net, names: &mut Vec<&'a str>, tagging: &'a str) -> Option<()> {
    let positive = |number: &str| number.parse::<u64>().ok().filter(|&number| number > 0);
    let (label, arcs) = tagging.strip_suffix(')')?.split_once('(')?;
    let transition = net.add_transition(format!("t{}", net.transitions.len()), label);
    for arc in arcs.split_terminator(',').map(str::trim) {
        let (rest, kind) = SIGNS.iter().find_map(|&(sign, kind)| Some((arc.strip_prefix(sign)?, kind)))?;
        let (weight, rest) = rest.split_once('*').unwrap_or(("1", rest));
        let (name, capacity) = match rest.split_once('/') {
            Some((name, capacity)) => (name, Some(positive(capacity)?)),
            None => (rest, None),
        };
        let index = names.iter().position(|&known| known == name).unwrap_or(names.len());
        if index == names.len() {
            names.push(name);
            net.add_place(format!("p{index}"), name.split('#').next()?, None);
        }
        net.places[index].capacity = capacity.or(net.places[index].capacity);
        net.add_arc(transition, PlaceId(index as u32), kind, positive(weight)?);
    }
    Some(())
}
