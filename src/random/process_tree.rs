//! Process trees, and the workflow nets that they stand for.

use super::{NetRng, numbered};
use crate::net::{ArcKind, Net, PlaceId, Text};

/// A block with one entry and one exit.
#[derive(Clone, Debug)]
pub(super) enum ProcessTree<Leaf> {
    Leaf(Leaf),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Parallel(Vec<Self>),
    /// May be left out.
    Optional(Box<Self>),
    /// Runs once or more.
    Loop(Box<Self>),
}

impl<Leaf> ProcessTree<Leaf> {
    /// A tree with that many leaves, drawn from the root down.
    pub fn draw(leaves: usize, rng: &mut NetRng, leaf: &impl Fn(&mut NetRng) -> Leaf) -> Self {
        let tree = if leaves == 1 {
            Self::Leaf(leaf(rng))
        } else {
            let mut shares = vec![1; leaves.min(1 + rng.up_to(2))];
            for _ in shares.len()..leaves {
                let child = rng.below(shares.len() as u32);
                shares[child as usize] += 1;
            }
            let children = shares.into_iter().map(|leaves| Self::draw(leaves, rng, leaf)).collect();
            match rng.below(8) {
                0 => Self::Parallel(children),
                1 | 2 => Self::Choice(children),
                _ => Self::Sequence(children),
            }
        };
        match rng.below(24) {
            0 => Self::Loop(Box::new(tree)),
            1 => Self::Optional(Box::new(tree)),
            _ => tree,
        }
    }

    /// Adds the tree to `net` between two places. `add_leaf` does the same for a leaf.
    pub fn add_to(
        &self,
        net: &mut Net,
        [entry, exit]: [PlaceId; 2],
        add_leaf: &mut impl FnMut(&Leaf, &mut Net, [PlaceId; 2]),
    ) {
        match self {
            Self::Leaf(leaf) => add_leaf(leaf, net, [entry, exit]),
            Self::Sequence(steps) => {
                let mut from = entry;
                for (position, step) in steps.iter().enumerate() {
                    let to = if position + 1 == steps.len() { exit } else { add_place(net) };
                    step.add_to(net, [from, to], add_leaf);
                    from = to;
                }
            }
            Self::Choice(branches) => branches.iter().for_each(|branch| branch.add_to(net, [entry, exit], add_leaf)),
            Self::Parallel(branches) => {
                let mut places = || branches.iter().map(|_| add_place(net)).collect::<Vec<_>>();
                let (entries, exits) = (places(), places());
                add_transition(net, Text::default(), &[entry], &entries);
                for (position, branch) in branches.iter().enumerate() {
                    branch.add_to(net, [entries[position], exits[position]], add_leaf);
                }
                add_transition(net, Text::default(), &exits, &[exit]);
            }
            Self::Optional(body) => {
                body.add_to(net, [entry, exit], add_leaf);
                add_transition(net, Text::default(), &[entry], &[exit]);
            }
            // With places of its own, or the way back could lead into a sibling's branch.
            Self::Loop(body) => {
                let [start, end] = [add_place(net), add_place(net)];
                body.add_to(net, [start, end], add_leaf);
                for [from, to] in [[entry, start], [end, start], [end, exit]] {
                    add_transition(net, Text::default(), &[from], &[to]);
                }
            }
        }
    }
}

pub(super) fn add_place(net: &mut Net) -> PlaceId {
    net.add_place(numbered("p", net.places.len() as u64), "", None)
}

pub(super) fn add_transition(net: &mut Net, label: Text, inputs: &[PlaceId], outputs: &[PlaceId]) {
    let transition = net.add_transition(numbered("t", net.transitions.len() as u64), label);
    let first_arc = net.arcs.len();
    inputs.iter().for_each(|&place| net.add_arc(transition, place, ArcKind::Input, 1));
    outputs.iter().for_each(|&place| net.add_arc(transition, place, ArcKind::Output, 1));
    // The order that a reservoir gives back.
    net.arcs[first_arc..].sort_unstable();
}
